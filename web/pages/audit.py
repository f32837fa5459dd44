"""Audits: of an upload, for anyone; and of a finished auction, for whoever may have its record."""

from functools import partial
from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from auctions.audit.record import Audit, audit
from auctions.audit.review import review
from auctions.files.loading import Upload
from auctions.hosting.bidding import documents
from auctions.hosting.setup import fields
from auctions.records.canonical import canonical
from mechanisms.model.errors import InputError
from mechanisms.model.rules import MOST_WINS
from web.http.context import Visit, Visiting
from web.http.forms import Form, Posted, refused
from web.pages.bidder.bid import seat_context

router = APIRouter()

_SEARCH_SECONDS = 20


@router.get("/audit")
def audit_page(visit: Visiting) -> Response:
    return _audit_page(visit, Form(), audit=None)


@router.post("/audit")
def audit_upload(visit: Visiting, form: Posted) -> Response:
    try:
        found = _audit(
            visit,
            form.required_file("record"),
            receipt=form.uploads("receipt"),
            key=form["key"].strip() or None,
            bidder=form["bidder"].strip() or None,
            solve_again=bool(form["solve_again"]),
        )
    except InputError as error:
        return _audit_page(visit, form, audit=None, **refused(error))
    return _audit_page(visit, form, audit=found)


@router.get("/review")
def review_page(visit: Visiting) -> Response:
    return visit.render("audit/review.html", form=Form(), review=None)


@router.post("/review")
def review_upload(visit: Visiting, form: Posted) -> Response:
    try:
        most = fields.read_one("max_wins", fields.whole_number(1, MOST_WINS), form["max_wins"])
        work = partial(
            review,
            form.required_file("bids"),
            form.required_file("winners"),
            lots=next(iter(form.uploads("lots")), None),
            max_wins=most,
            decimal=form.decimal,
            time_limit=_SEARCH_SECONDS,
        )
        found = visit.errand(work)
    except InputError as error:
        return visit.render("audit/review.html", form=form, review=None, **refused(error))
    return visit.render("audit/review.html", form=form, review=found)


@router.get("/auctions/{auction_id}/audit")
def organisers_audit(
    visit: Visiting, auction_id: str, bidder: str = "", solve_again: bool = False
) -> Response:
    with visit.house.desk(visit.session, auction_id) as desk:
        record, names = Upload("record", documents.record(desk)), documents.pseudonyms(desk)
    found = _audit(visit, record, bidder=bidder or None, solve_again=solve_again)
    return visit.render(
        "organiser/audit.html", auction=desk.auction, now=desk.now, audit=found, names=names
    )


@router.get("/bid/{bidder_id}/audit")
def bidders_audit(
    visit: Visiting, bidder_id: str, bidder: str = "", solve_again: bool = False
) -> Response:
    with visit.house.seat(visit.bidder_key, bidder_id) as seat:
        record, context = Upload("record", documents.record(seat)), seat_context(visit, seat)
        receipt = Upload("receipt", canonical(documents.receipt(seat, visit.house.signer)))
    found = _audit(visit, record, receipt=receipt, bidder=bidder or None, solve_again=solve_again)
    return visit.render("bidder/audit.html", audit=found, **context)


def _audit(visit: Visit, record: Upload, **options: Any) -> Audit:
    own_key = visit.house.signer.key
    return visit.errand(
        partial(audit, record, time_limit=_SEARCH_SECONDS, _own_key=own_key, **options)
    )


def _audit_page(visit: Visit, form: Form, **context: Any) -> Response:
    return visit.render("audit/record.html", form=form, own_key=visit.house.signer.key, **context)
