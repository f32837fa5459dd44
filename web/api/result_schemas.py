"""The API's bodies for a result. Fields may be added here, but never removed or changed."""

from typing import Literal

from pydantic import Field

from mechanisms.model.outcome import StatusKind
from web.api.schemas import ONLY_IN_A_GROUP, Gap, Money, Optimal, Shown


class Winner(Shown):
    bidder: str
    lots: list[str]
    bid: Money
    price: Money
    group: str = ONLY_IN_A_GROUP


class Entry(Shown):
    bidder: str
    lots: list[str]
    bid: Money
    odds: float
    ranges: list[tuple[int, int]] = Field(description="Half-open ranges of tickets.")
    group: str = ONLY_IN_A_GROUP


class Draw(Shown):
    tickets: int
    drawn: int


class TiedBid(Shown):
    bidder: str
    lots: list[str]
    bid: Money = Field(validation_alias="amount")
    group: str = ONLY_IN_A_GROUP


class Tie(Shown):
    won: list[TiedBid] = Field(description="In a lottery, these hold tickets.")
    lost: list[TiedBid]


class Alternative(Shown):
    mechanism: str
    sold: int = Field(description="Units of lots.")
    bid_total: Money
    welfare: Money
    revenue: Money | None = Field(description="Null if its prices were not worked out.")
    best: bool = Field(description="Whether it is proved that no allocation has more welfare.")


class Result(Shown):
    mechanism: str
    revenue: Money
    bid_total: Money
    welfare: Money = Field(description="`bid_total` less the reserves of the lots sold.")
    expected_welfare: float
    lp_bound: float
    seed: str | None
    lottery: Draw | None
    unsold: dict[str, int]
    ties: list[Tie] = Field(description="Where other winners, or odds, would have been as good.")
    tie_rule: str | None = Field(description="What broke them.")
    ties_by_rule: bool = Field(description="False if time ran out, or a tie was too large.")
    optimal: Optimal
    gap: Gap
    savings: Money | None = Field(description="In a procurement: the ceilings, less what is paid.")
    alternative: Alternative | None = Field(description="After a lottery: another mechanism's.")


class BidResult(Shown):
    lots: list[str]
    bid: Money
    fate: StatusKind
    price: Money | None
    shortfall: Money | None = Field(description="How far it was from its reserve, or `needed`.")
    needed: Money | None = Field(description="Beyond this it would have won, other bids unchanged.")
    precision: Literal["exact", "at_least", "rough"] | None = Field(
        description="With `at_least`, it is known only that nothing short of `needed` would do."
    )
    limit: str = Field(description="The limit that kept it out, if one did.")
    odds: float
    ranges: list[tuple[int, int]]
    group: str = ONLY_IN_A_GROUP
    tied: bool = Field(description="Whether the committed seed decided a tie that it was in.")


class Certificate(Shown):
    served: float = Field(description="The share of their odds that a tight lottery gave them.")
    max_gain: Money = Field(description="The most that a lie could have gained, in expectation.")


class OwnResult(Shown):
    owes: Money
    odds: float
    tickets: int | None
    drawn: int | None
    bids: list[BidResult]
    certificate: Certificate | None
    disqualified: str | None = Field(description="The reason, if none of your bids counted.")
    can_work_out: bool = Field(description="Whether a longer search can make amounts exact.")
    optimal: Optimal
    gap: Gap
