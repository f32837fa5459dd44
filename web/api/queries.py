"""Price queries, for the buyer and for a supplier."""

from datetime import datetime
from decimal import Decimal
from typing import Annotated

from fastapi import APIRouter
from fastapi import Query as InTheAddress
from pydantic import Field

from auctions.hosting.bidding import queries
from auctions.hosting.bidding.offers import amount_of, lots_in
from auctions.hosting.bidding.outliers import FAR, Against, Outlier
from auctions.storage.paging import page_of
from auctions.storage.tables.queries import Answer, Query
from web.api.conventions import Listing, Paging, Token, listing
from web.api.offers import Names
from web.api.schemas import Money, Sent, Shown, Text, _up_to
from web.http.context import CurrentRequest

router = APIRouter(tags=["Price queries"])

Lots = Annotated[Names, Field(description="One for a quote, and several for a package.")]
Round = Annotated[int, Field(ge=1, le=10**9, description="The round that left the offer so.")]


class PriceGap(Shown):
    against: Against = Field(description="The rivals' median, the baseline or a package's parts.")
    usual: Money
    ratio: float


class OutlyingPrice(Shown):
    supplier: str
    lots: list[str]
    amount: Money
    gaps: list[PriceGap]


class QueriedOffer(Sent):
    supplier: Text
    lots: Lots


class NewQueries(Sent):
    round: Round
    offers: Annotated[list[QueriedOffer], *_up_to(queries.MOST_AT_ONCE)]
    note: Text = Field("", description="Each of these suppliers reads it.")


class OwnQuery(Shown):
    round: int
    lots: list[str]
    amount: Money
    note: str
    asked_at: datetime
    answer: Answer | None
    comment: str
    answered_at: datetime | None
    released: bool = Field(description="In the next round, the offer may rise or be withdrawn.")


class PriceQuery(OwnQuery):
    supplier: str


class NewReply(Sent):
    round: Round
    lots: Lots
    answer: Answer
    comment: Text = Field("", description="A mistake needs one.")


class NewReplies(Sent):
    answers: Annotated[list[NewReply], *_up_to(queries.MOST_AT_ONCE)]


@router.get("/auctions/{auction_id}/outliers")
def list_outliers(
    ctx: CurrentRequest,
    token: Token,
    auction_id: str,
    window: Paging,
    far: Annotated[Decimal, InTheAddress(gt=1, le=1000, decimal_places=3)] = FAR,
) -> Listing[OutlyingPrice]:
    """The last closed round's prices that are `far` times a usual figure, or that over `far`, and
    have not been queried. The worst come first."""
    with ctx.host.as_organiser(token, auction_id) as access:
        return listing(page_of(queries.unasked(access, far), window), _outlier)


@router.get("/auctions/{auction_id}/queries")
def list_queries(
    ctx: CurrentRequest, token: Token, auction_id: str, window: Paging
) -> Listing[PriceQuery]:
    """The prices that were queried, with the suppliers' answers."""
    with ctx.host.as_organiser(token, auction_id) as access:
        return listing(page_of(queries.queries_of(access), window), _query)


@router.post("/auctions/{auction_id}/queries", status_code=201)
def query_prices(
    ctx: CurrentRequest, token: Token, auction_id: str, sent: NewQueries
) -> list[PriceQuery]:
    """Ask suppliers to confirm any of their prices. One that is not confirmed when the next round
    opens may rise or be withdrawn in it, even if `may_raise` is false."""
    picked = [(offer.supplier, offer.lots) for offer in sent.offers]
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        return [_query(query) for query in queries.ask(access, sent.round, picked, sent.note)]


@router.get("/bidders/{bidder_id}/queries")
def list_own_queries(
    ctx: CurrentRequest, token: Token, bidder_id: str, window: Paging
) -> Listing[OwnQuery]:
    """Your prices that the buyer asks you to confirm."""
    with ctx.host.as_bidder(token, bidder_id) as access:
        return listing(page_of(queries.queries_of(access), window), OwnQuery.model_validate)


@router.post("/bidders/{bidder_id}/queries", status_code=204)
def answer_queries(ctx: CurrentRequest, token: Token, bidder_id: str, sent: NewReplies) -> None:
    """Confirm prices, or say that they are mistakes. An answer is final, and changes no offer."""
    replies = [
        queries.Reply(f"answers.{n}", reply.round, reply.lots, reply.answer, reply.comment)
        for n, reply in enumerate(sent.answers)
    ]
    with ctx.host.as_bidder(token, bidder_id, write=True) as access:
        queries.answer(access, replies)


def _outlier(found: Outlier) -> OutlyingPrice:
    return OutlyingPrice(
        supplier=found.offer.supplier,
        lots=[*lots_in(found.offer)],
        amount=amount_of(found.offer),
        gaps=[PriceGap.model_validate(gap) for gap in found.gaps],
    )


def _query(query: Query) -> PriceQuery:
    return PriceQuery(**dict(OwnQuery.model_validate(query)), supplier=query.bidder.name)
