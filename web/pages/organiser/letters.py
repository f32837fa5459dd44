"""What an organiser sends to bidders: the terms of payment, letters, invoices and notices."""

from typing import Any, Literal

from fastapi import APIRouter
from starlette.responses import Response

from auctions.files.export import as_csv
from auctions.hosting.access.host import bidder_in
from auctions.hosting.letters import invoices, letters, named_bids
from auctions.hosting.people import notifying
from auctions.hosting.setup import payment
from auctions.hosting.setup.charges import charges_of
from auctions.storage.paging import page_of
from mechanisms.model.errors import InputError
from web.http.context import CurrentRequest, RequestContext, download, redirect
from web.http.forms import PageNumber, Posted, refused, window

router = APIRouter(prefix="/auctions/{auction_id}")

_PRINTED_AT_ONCE = 500
"""A browser takes minutes to lay out thousands of sheets."""


@router.get("/payment")
def payment_page(ctx: CurrentRequest, auction_id: str) -> Response:
    return _payment(ctx, auction_id, {})


@router.post("/payment")
def save_payment(ctx: CurrentRequest, auction_id: str, form: Posted) -> Response:
    try:
        with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
            payment.set_payment(access, dict(form.fields))
            page = "letters" if letters.are_out(access) else "payment"
    except InputError as error:
        return _payment(ctx, auction_id, dict(form.fields), **refused(error))
    return redirect(f"/auctions/{auction_id}/{page}?done=payment")


@router.get("/letters")
def letters_page(ctx: CurrentRequest, auction_id: str, page: PageNumber = 1) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        found = letters.letters_of(access) if (are_out := letters.are_out(access)) else []
        return ctx.render(
            "organiser/letters.html",
            auction=access.auction,
            now=access.now,
            letters=page_of(found, window(page)),
            are_out=are_out,
            tally=letters.tally(found, access.auction),
            sender=payment.letterhead_of(access),
        )


@router.post("/invoices")
def issue_invoices(ctx: CurrentRequest, auction_id: str, form: Posted) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
        issued = invoices.issue(access, form["bidder"], replace=bool(form["replace"]))
    page = f"letters/{form['bidder']}" if form["bidder"] else "letters"
    return redirect(f"/auctions/{auction_id}/{page}{'?done=issued' if issued else ''}")


@router.get("/invoices.csv")
def invoices_csv(ctx: CurrentRequest, auction_id: str) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        rows = invoices.register(access)
    return download(as_csv(rows), access.auction.title, "invoices", "csv")


@router.get("/letters/print")
def print_letters(
    ctx: CurrentRequest,
    auction_id: str,
    to: Literal["all", "winners", "others"] = "all",
    page: PageNumber = 1,
) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        found = letters.letters_of(access)
    shown = [n for n in found if to == "all" or (n.kind == "award") == (to == "winners")]
    return ctx.render(
        "organiser/letters_to_print.html",
        auction=access.auction,
        now=access.now,
        letters=page_of(shown, window(page, _PRINTED_AT_ONCE)),
    )


@router.get("/letters/{bidder_id}")
def letter_page(ctx: CurrentRequest, auction_id: str, bidder_id: str, number: str = "") -> Response:
    return _letter(ctx, auction_id, bidder_id, number=number)


@router.post("/letters/{bidder_id}")
def save_address(ctx: CurrentRequest, auction_id: str, bidder_id: str, form: Posted) -> Response:
    try:
        with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
            bidder = bidder_in(access, bidder_id)
            letters.set_address(access, bidder, form["address"], form["tax_number"])
    except InputError as error:
        return _letter(ctx, auction_id, bidder_id, typed=form, **refused(error))
    return redirect(f"/auctions/{auction_id}/letters/{bidder_id}?done=address")


@router.get("/bids.{kind}")
def export_bids(
    ctx: CurrentRequest,
    auction_id: str,
    kind: named_bids.Format,
    table: named_bids.Table = "bids",
) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        outcome = named_bids.unsealed(access)
    return download(named_bids.export(outcome, kind, table), access.auction.title, table, kind)


@router.get("/notices")
def notices_page(ctx: CurrentRequest, auction_id: str, page: PageNumber = 1) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        return ctx.render(
            "organiser/notices.html",
            auction=access.auction,
            now=access.now,
            mail=notifying.overview(access),
            troubled=notifying.deliveries(access, window(page), troubled=True),
            can_email=bool(ctx.host.settings.smtp_host),
        )


@router.post("/notices")
def switch_notices(ctx: CurrentRequest, auction_id: str, form: Posted) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
        notifying.switch(access, enabled := form["enabled"] == "true")
    return redirect(f"/auctions/{auction_id}/notices?done={'on' if enabled else 'off'}")


@router.post("/notices/retry")
def retry_notices(ctx: CurrentRequest, auction_id: str) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
        notifying.retry(access)
    return redirect(f"/auctions/{auction_id}/notices?done=retrying")


def _payment(
    ctx: RequestContext, auction_id: str, typed: dict[str, str], **context: Any
) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        return ctx.render(
            "organiser/payment.html",
            auction=access.auction,
            now=access.now,
            values=vars(charges_of(access.auction)) | vars(payment.letterhead_of(access)) | typed,
            usual_series=invoices.usual_series(access.auction),
            **context,
        )


def _letter(ctx: RequestContext, auction_id: str, bidder_id: str, **context: Any) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        letter = letters.letter_to(access, bidder_id)
    return ctx.render(
        "organiser/letter.html", auction=access.auction, now=access.now, letter=letter, **context
    )
