"""Audits: of an upload, for anyone; and of a finished auction, for whoever may have its record."""

from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from auctions.audit.record import Audit
from auctions.files.loading import Upload
from auctions.hosting.bidding import documents
from auctions.records.canonical import canonical
from mechanisms.model.errors import InputError
from mechanisms.model.rules import Rules
from web.http.context import CurrentRequest, RequestContext
from web.http.forms import Form, Posted, refused
from web.jobs import audits
from web.pages.bidder.frame import bidder_frame

router = APIRouter()


@router.get("/audit")
def audit_page(ctx: CurrentRequest) -> Response:
    return _audit_page(ctx, Form(), audit=None)


@router.post("/audit")
def audit_upload(ctx: CurrentRequest, form: Posted) -> Response:
    try:
        found = _audit(
            ctx,
            form.required_file("record"),
            receipt=form.uploads("receipt"),
            key=form["key"].strip() or None,
            bidder=form["bidder"].strip() or None,
            proof_only=bool(form["proof_only"]),
        )
    except InputError as error:
        return _audit_page(ctx, form, audit=None, **refused(error))
    return _audit_page(ctx, form, audit=found)


@router.get("/review")
def review_page(ctx: CurrentRequest) -> Response:
    return ctx.render("audit/review.html", form=Form(), review=None)


@router.post("/review")
def review_upload(ctx: CurrentRequest, form: Posted) -> Response:
    try:
        rules = Rules.from_keywords({"max_wins": form["max_wins"]})
        job = audits.reviewing(
            form.required_file("bids"),
            form.required_file("winners"),
            rules,
            lots=next(iter(form.uploads("lots")), None),
            decimal=form.decimal,
        )
        found = ctx.run(job)
    except InputError as error:
        return ctx.render("audit/review.html", form=form, review=None, **refused(error))
    return ctx.render("audit/review.html", form=form, review=found)


@router.get("/auctions/{auction_id}/audit")
def organisers_audit(ctx: CurrentRequest, auction_id: str, bidder: str = "") -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        record, names = Upload("record", documents.record(access)), documents.pseudonyms(access)
    found = _audit(ctx, record, bidder=bidder or None)
    return ctx.render(
        "organiser/audit.html", auction=access.auction, now=access.now, audit=found, names=names
    )


@router.get("/bid/{bidder_id}/audit")
def bidders_audit(ctx: CurrentRequest, bidder_id: str, bidder: str = "") -> Response:
    with ctx.host.as_bidder(ctx.bidder_key, bidder_id) as access:
        record, context = Upload("record", documents.record(access)), bidder_frame(ctx, access)
        receipt = Upload("receipt", canonical(documents.receipt(access, ctx.host.signer)))
    found = _audit(ctx, record, receipt=receipt, bidder=bidder or None)
    return ctx.render("bidder/audit.html", audit=found, **context)


def _audit(ctx: RequestContext, record: Upload, **options: Any) -> Audit:
    return ctx.run(audits.auditing(record, ctx.host.signer.key, **options))


def _audit_page(ctx: RequestContext, form: Form, **context: Any) -> Response:
    return ctx.render("audit/record.html", form=form, own_key=ctx.host.signer.key, **context)
