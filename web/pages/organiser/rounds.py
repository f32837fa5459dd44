"""A tender's rounds: who has quoted, how well the lots are covered, and the next round's form."""

import hashlib
from collections import Counter
from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from auctions.hosting.bidding import coverage, next_round, rounds
from auctions.hosting.scenarios.listing import scenarios
from auctions.hosting.setup.drafts import in_a_week
from auctions.storage.paging import page_of
from web.http.context import CurrentRequest, RequestContext, redirect
from web.http.forms import CORRECTABLE, Form, PageNumber, Posted, refused, window
from web.rendering.environment import clock_value

router = APIRouter(prefix="/auctions/{auction_id}/rounds")


@router.get("")
def rounds_page(
    ctx: CurrentRequest, auction_id: str, number: int | None = None, page: PageNumber = 1
) -> Response:
    return _page(ctx, auction_id, Form(), number, page)


@router.post("")
def open_next_round(ctx: CurrentRequest, auction_id: str, form: Posted) -> Response:
    # Insisting holds only for the shortlist that was warned of.
    shortlist = form.all("shortlist")
    mark = hashlib.sha256(ascii(sorted(shortlist)).encode()).hexdigest()[:16]
    insists = form["despite_gaps"] == mark
    try:
        with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
            next_round.open_next(access, dict(form.fields), shortlist, despite_gaps=insists)
    except CORRECTABLE as error:
        has_gaps = isinstance(error, next_round.ShortlistGapsError) and mark
        return _page(ctx, auction_id, form, has_gaps=has_gaps, **refused(error))
    return redirect(f"/auctions/{auction_id}/rounds?done=round")


def _page(
    ctx: RequestContext,
    auction_id: str,
    form: Form,
    number: int | None = None,
    page: int = 1,
    **context: Any,
) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        auction, held = access.auction, rounds.all_of(access)
        number = auction.round if number is None else number
        figures = coverage.of_round(access, number) if held else None
        ticked, still_in, solved = set(form.all("shortlist")), None, []
        if number == auction.round and next_round.can_open(access):
            candidates = next_round.candidates(access)
            still_in = {each.id: each.id in ticked or not form.fields for each in candidates}
            solved = [s.result for s in scenarios(access) if s.is_current and s.result]
        usual = vars(rounds.showing(access)) | {
            "deadline": clock_value(in_a_week(access.now, auction.time_zone), auction.time_zone)
        }
        return ctx.render(
            "organiser/rounds.html",
            auction=auction,
            now=access.now,
            held=[(each, rounds.showing_in(each)) for each in held],
            number=number,
            figures=figures,
            lots=page_of((figures and figures.lots) or (), window(page, 25)),
            still_in=still_in,
            solved=len(solved),
            wins=Counter(name for result in solved for name in result.winners),
            typed=usual | dict(form.fields),
            **{"has_gaps": False} | context,
        )
