"""The page on which a draft is set up: its terms and rules, and its first lots and bidders."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from auctions.hosting.people import importing, invitations, setting_up
from auctions.hosting.people.importing import Taken
from auctions.hosting.setup import ascending, cautions, drafts, measures, open_rules, terms
from auctions.hosting.setup.jobs import job_of
from auctions.hosting.setup.lots import lots_of
from auctions.hosting.setup.templates import are_samples
from auctions.storage.tables import Auction
from mechanisms import registry
from mechanisms.advice import EXACT_BIDS, scale_for
from mechanisms.model.bidbook import Lot
from mechanisms.model.errors import InputError
from web.http.context import CurrentRequest, RequestContext, redirect
from web.http.forms import Form, Posted, refused
from web.pages.organiser import readings
from web.pages.organiser.auction import show_overview
from web.pages.organiser.lots import lots_source
from web.rendering.environment import clock_value

router = APIRouter(prefix="/auctions/{auction_id}/rules")


@router.get("")
def rules_page(ctx: CurrentRequest, auction_id: str) -> Response:
    return _page(ctx, auction_id, {})


@router.post("")
def save_rules(ctx: CurrentRequest, auction_id: str, form: Posted) -> Response:
    typed = dict(form.fields)
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        auction = access.auction
    try:
        if form["action"] == "advise":
            return _page(ctx, auction_id, typed, asked=True)
        taken = (_save_tender if auction.is_tender else _save_auction)(ctx, auction, form)
    except InputError as error:
        return _page(ctx, auction_id, typed, **refused(error))
    if taken is None:
        return redirect(f"/auctions/{auction_id}/lots?done=rules")
    if taken.warnings:
        return show_overview(ctx, auction_id, reading=taken.reading, warnings=taken.warnings)
    return redirect(f"/auctions/{auction_id}?{readings.as_query(ctx, auction_id, taken.reading)}")


def _save_auction(ctx: RequestContext, auction: Auction, form: Form) -> Taken | None:
    set_up = setting_up.read(auction, dict(form.fields) | {"format": auction.format}, form.decimal)
    with ctx.host.as_organiser(ctx.session, auction.id, write=True) as access:
        setting_up.save(access, set_up)
    found = set_up.findings
    return Taken(" ".join(found.reading), tuple(found.warnings)) if set_up.lots else None


def _save_tender(ctx: RequestContext, auction: Auction, form: Form) -> Taken | None:
    with ctx.host.as_organiser(ctx.session, auction.id) as access:
        invited = importing.suppliers_of(access)
    new, given = terms.read_terms(dict(form.fields) | {"format": "tender"}), None
    invited = {name: () for _, name, _ in invitations.read_people(form["bidders"])} | dict(invited)
    if source := lots_source(form):
        given = importing.read(source, new.currency, form.decimal, invited)
    with ctx.host.as_organiser(ctx.session, auction.id, write=True) as access:
        return importing.set_up(access, new, given, form["bidders"])


def _page(
    ctx: RequestContext, auction_id: str, typed: dict[str, str], asked: bool = False, **context: Any
) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        if (auction := access.auction).state != "draft":
            return ctx.render("organiser/rules.html", auction=auction, now=access.now, **context)
        lots, (_, bidders) = lots_of(access), invitations.turnout(access)
    saved = _as_typed(auction)
    shown = saved | typed
    job = job_of(auction, shown["procurement"].lower() == "true")
    try:
        is_sealed = auction.format == "sealed"
        advice = terms.advice_for(shown, lots, job, auction.rules) if is_sealed else None
    except InputError:
        if asked:
            raise
        advice = terms.advice_for(saved, lots, job, auction.rules)
    if asked and advice:
        shown |= {"mechanism": advice.mechanism, "scale": str(advice.scale or shown["scale"])}
    return ctx.render(
        "organiser/rules.html",
        auction=auction,
        now=access.now,
        purpose=job,
        typed=shown,
        advice=advice,
        asked=asked,
        held_back=_held_back(shown, lots),
        measures=measures.columns(lots) if auction.is_ascending else [],
        suited_increment=ascending.suited_increment(lots, auction.paid_in),
        lot_count=len(lots),
        has_samples=are_samples(lots),
        bidder_count=bidders,
        currencies=terms.currencies(),
        time_zones=terms.time_zones(),
        **context,
    )


def _as_typed(auction: Auction) -> dict[str, str]:
    rules = auction.rules
    saved = vars(drafts.terms_of(auction)) | vars(rules) | open_rules.as_blanks(rules)
    saved |= ascending.as_typed(auction) if auction.is_ascending else auction.settings
    texts = {name: "" if value is None else str(value) for name, value in saved.items()}
    least = 5 * EXACT_BIDS if rules.mechanism == registry.TIGHT else 0
    return texts | {
        "deadline": clock_value(auction.deadline, auction.time_zone),
        "expected_bids": str(max(job_of(auction).expected_bids, least)),
        "scale": str(rules.scale or scale_for(terms.rules_under(registry.TIGHT, texts))),
        "pasted": "",
        "decimal": "",
        "bidders": "",
    }


def _held_back(typed: Mapping[str, str], lots: Sequence[Lot]) -> dict[str, str]:
    """What each lottery would leave over, if the rules can be read."""
    with suppress(InputError):
        lotteries = "lottery", registry.TIGHT
        return {
            name: cautions.held_back(terms.rules_under(name, typed), lots) for name in lotteries
        }
    return {}
