"""An auction's limits on what may be won."""

from decimal import Decimal
from typing import Annotated

from fastapi import APIRouter
from pydantic import Field

from auctions.files.bids.limit_table import MOST_LIMITS
from auctions.files.findings import Findings
from auctions.files.tables.table import Row, Table
from auctions.hosting.setup import limits
from auctions.storage.paging import page_of
from mechanisms.model.limits import Limit as Stated
from mechanisms.model.limits import Measure
from web.api.conventions import Listing, Paging, Token, listing
from web.api.schemas import Sent, Shown, Text
from web.http.context import CurrentRequest

router = APIRouter(tags=["Limits"])

_Scope = Annotated[
    str | Annotated[list[Text], Field(max_length=10_000, fail_fast=True)],
    Field(description="Empty for all together; `each`; names; or, for lots, `column=value`."),
]
_Bound = Annotated[Text | Decimal, Field(description='A number, or a share such as `"40%"`.')]


class NewLimit(Sent):
    rule: Text = Field("", description="Your name for it, which bidders never see.")
    measure: Measure = Field(examples=["units"])
    bidders: _Scope = Field("", examples=["each"])
    lots: _Scope = Field("", examples=[""])
    at_least: _Bound = Field("", examples=[""])
    at_most: _Bound = Field("", examples=["2"])
    scenario: Text = Field("", description="In a tender. Without one, it holds in all.")
    penalty: Text | Decimal = Field("", description="In a tender: the cost of each unit of breach.")
    adjust: Text | Decimal = Field("", description="In a tender: rank these as so many % dearer.")


class NewLimits(Sent):
    limits: list[NewLimit] = Field(max_length=MOST_LIMITS, fail_fast=True)


class LimitSentence(Shown):
    sentence: str


class Limit(LimitSentence):
    rule: str
    measure: Measure
    bidders: str
    lots: str
    at_least: str
    at_most: str
    scenario: str
    penalty: str
    adjust: str


@router.get("/auctions/{auction_id}/limits")
def list_limits(
    ctx: CurrentRequest, token: Token, auction_id: str, window: Paging
) -> Listing[Limit]:
    """An auction's limits, each with what it says."""
    with ctx.host.as_organiser(token, auction_id) as access:
        currency = access.auction.currency
        said = Stated.tender_sentence if access.auction.is_tender else Stated.sentence
        return listing(
            page_of(access.auction.rules.limits, window),
            lambda limit: Limit.model_validate(
                limits.as_typed(limit) | {"sentence": said(limit, currency)}
            ),
        )


@router.put("/auctions/{auction_id}/limits", status_code=204)
def set_limits(ctx: CurrentRequest, token: Token, auction_id: str, sent: NewLimits) -> None:
    """Replace all of a draft's limits. The bidders and lots that they name must be there."""
    rows = [
        Row(number, [tuple(cell) if isinstance(cell, list) else cell for _, cell in limit])
        for number, limit in enumerate(sent.limits, 1)
    ]
    table = Table("limits", list(NewLimit.model_fields), rows, "entry")
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        limits.set_limits(access, table, Findings(), decimal="point")


@router.get("/bidders/{bidder_id}/limits")
def list_own_limits(
    ctx: CurrentRequest, token: Token, bidder_id: str, window: Paging
) -> Listing[LimitSentence]:
    """The limits as this bidder reads them. They name no other bidder."""
    with ctx.host.as_bidder(token, bidder_id) as access:
        said = page_of(limits.announced(access), window)
        return listing(said, lambda sentence: LimitSentence(sentence=sentence))
