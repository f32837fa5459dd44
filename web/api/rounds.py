"""A tender's workbook and its rounds."""

from datetime import datetime
from decimal import Decimal

from fastapi import APIRouter
from pydantic import Field

from auctions.files.loading import Upload
from auctions.files.tables.amounts import DecimalMark
from auctions.hosting.bidding import coverage, next_round, rounds
from auctions.hosting.people import importing
from auctions.hosting.people.invitations import MOST_BIDDERS
from auctions.storage.paging import page_of
from auctions.storage.tables.rounds import Round as RoundRow
from mechanisms.model.tender_settings import Feedback, Light, Showing
from web.api import schemas
from web.api.auctions import as_typed, show_auction
from web.api.conventions import TAKES_BYTES, Bytes, Listing, Paging, Token, listing
from web.api.schemas import Amount, Deadline, Money, Sent, Shown, Text
from web.http.context import CurrentRequest

router = APIRouter(tags=["Rounds"])


class NewRound(Sent):
    deadline: Deadline
    shortlist: list[Text] | None = Field(
        None,
        max_length=MOST_BIDDERS,
        fail_fast=True,
        description="The ids of those who go on; the rest are out for good. Left out, all go on.",
    )
    feedback: Feedback = Field("none", description="What they see of the last round, by lot.")
    green: Amount = Field(Showing.green, description="Up to this % above the lowest quote.")
    amber: Amount = Field(Showing.amber, description="The same. Beyond it a light is red.")
    number: int | None = Field(None, description="If given, no other round than this is opened.")
    despite_gaps: bool = Field(
        False, description="Accept a shortlist that leaves lots uncovered, or a fixed rule unmet."
    )


class Imported(Shown):
    reading: str
    warnings: list[str]


class RoundShowing(Shown):
    feedback: Feedback = Field(description="What suppliers see in it of the round before.")
    green: Money | None
    amber: Money | None


class Round(RoundShowing):
    number: int
    opened_at: datetime
    closed_at: datetime | None = Field(description="Null until its log is sealed.")


class Participation(Shown):
    id: str
    name: str
    has_saved: bool = Field(description="In this round. Otherwise their last offers carry over.")
    quotes: int
    packages: int
    discounts: int
    lowest_on: int | None = Field(description="The lots on which no quote is lower than theirs.")
    alone_on: int | None = Field(description="The lots that nobody else offers.")
    above_lowest: Money | None = Field(description="In percent, on their median lot.")


class Coverage(Shown):
    name: str
    quantity: int
    offered: int = Field(description="How many of those units some offer covers.")
    suppliers: int
    lowest: Money | None = Field(description="The lowest quote, before discounts.")
    baseline: Money | None


class OwnFeedback(RoundShowing):
    round: int
    shortlisted: bool
    lots: dict[str, int | Light] = Field(description="A rank or a light for each lot you quoted.")


@router.post("/auctions/{auction_id}/import", openapi_extra=TAKES_BYTES)
def import_workbook(
    ctx: CurrentRequest,
    token: Token,
    auction_id: str,
    content: Bytes,
    replace: bool = False,
    decimal: DecimalMark | None = None,
) -> Imported:
    """Add a workbook's lots, suppliers and rules to a tender's draft. Its quotes are not taken.

    `replace` removes the earlier lots, and the earlier limits if the workbook has rules.
    """
    with ctx.host.as_organiser(token, auction_id) as access:
        invited = importing.suppliers_of(access)
    given = importing.read(Upload("workbook", content), access.auction.currency, decimal, invited)
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        return Imported.model_validate(importing.take(access, given, replacing=replace))


@router.get("/auctions/{auction_id}/rounds")
def list_rounds(
    ctx: CurrentRequest, token: Token, auction_id: str, window: Paging
) -> Listing[Round]:
    """A tender's rounds so far."""
    with ctx.host.as_organiser(token, auction_id) as access:
        return listing(page_of(rounds.all_of(access), window), _round)


@router.post("/auctions/{auction_id}/rounds", status_code=201)
def open_round(
    ctx: CurrentRequest, token: Token, auction_id: str, sent: NewRound
) -> schemas.Auction:
    """Open the next round. The offers of those on the shortlist carry over."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        next_round.open_next(access, as_typed(sent), sent.shortlist, despite_gaps=sent.despite_gaps)
        return show_auction(access)


@router.get("/auctions/{auction_id}/rounds/{number}/suppliers")
def list_participation(
    ctx: CurrentRequest, token: Token, auction_id: str, number: int, window: Paging
) -> Listing[Participation]:
    """How much each supplier offered in a round. While it is open, there are only the counts."""
    with ctx.host.as_organiser(token, auction_id) as access:
        found = coverage.of_round(access, number).suppliers
        return listing(page_of(found, window), Participation.model_validate)


@router.get("/auctions/{auction_id}/rounds/{number}/lots")
def list_coverage(
    ctx: CurrentRequest, token: Token, auction_id: str, number: int, window: Paging
) -> Listing[Coverage]:
    """How well each lot was covered as a round closed, the worst first."""
    with ctx.host.as_organiser(token, auction_id) as access:
        return listing(page_of(coverage.of_lots(access, number), window), Coverage.model_validate)


@router.get("/bidders/{bidder_id}/feedback")
def get_feedback(ctx: CurrentRequest, token: Token, bidder_id: str) -> OwnFeedback:
    """What the buyer shows this supplier of the round before the present one."""
    with ctx.host.as_bidder(token, bidder_id) as access:
        return OwnFeedback.model_validate(
            {
                "lots": rounds.feedback(access),
                "round": access.auction.round,
                "shortlisted": rounds.counts(access.bidder),
                **_showing(rounds.showing(access)),
            }
        )


def _round(held: RoundRow) -> Round:
    times = {"number": held.number, "opened_at": held.opened_at, "closed_at": held.closed_at}
    return Round.model_validate(times | _showing(rounds.showing_in(held)))


def _showing(showing: Showing) -> dict[str, str | Decimal | None]:
    return vars(showing) | ({} if showing.feedback == "light" else {"green": None, "amber": None})
