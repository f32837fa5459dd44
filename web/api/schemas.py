"""The API's bodies. Fields may be added here, but never removed or changed."""

from collections.abc import Callable
from datetime import datetime
from decimal import Decimal
from itertools import islice
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    ValidationError,
    WrapValidator,
    create_model,
    model_validator,
)
from pydantic_core import PydanticCustomError

from auctions.hosting.setup.jobs import JobName
from auctions.records.format import Access, Source
from auctions.storage.tables import Delivery, State
from mechanisms.model import bidbook
from mechanisms.model.rules import RULES

Text = Annotated[str, Field(max_length=4000)]
Money = Annotated[Decimal, PlainSerializer(lambda amount: f"{amount:f}", return_type=str)]
Columns = Annotated[dict[str, str], BeforeValidator(lambda pairs: dict(pairs))]
Amount = Annotated[
    Decimal,
    Field(ge=0, le=10**15, max_digits=20, description='Best sent as a string, such as `"12.50"`.'),
]
RecordAccess = Annotated[
    Access,
    Field(description="Who may have the record. It holds every counted bid, under a pseudonym."),
]
Deadline = Annotated[
    Text,
    Field(
        description="ISO 8601; without an offset, in the auction's time zone.",
        examples=["2099-03-01T17:00"],
    ),
]
FormatName = Literal["sealed", "tender", "ascending"]
Optimal = Annotated[
    bool, Field(description="False if the rules accepted the best found at the time limit.")
]
Gap = Annotated[
    Money | None,
    Field(description="If not `optimal`: the most that other winners could add to the welfare."),
]
_Body = TypeVar("_Body", bound=BaseModel)
ONLY_IN_A_GROUP: Any = Field("", exclude_if=lambda group: not group)
_CHECKED_TOGETHER = 100
_MOST_UNKNOWN_FIELDS = 10


def _up_to(most: int) -> list[Any]:
    """What bounds a list. Checking ends with the first hundred items that have a fault."""

    def checked(items: Any, check: Callable[[Any], list[Any]]) -> list[Any]:
        if not isinstance(items, list) or len(items) <= _CHECKED_TOGETHER:
            return check(items)
        if len(items) > most:
            raise PydanticCustomError("too_long", f"List should have at most {most} items")
        good = []
        for start in range(0, len(items), _CHECKED_TOGETHER):
            try:
                good += check(items[start : start + _CHECKED_TOGETHER])
            except ValidationError:
                return check(items[: start + _CHECKED_TOGETHER])  # For the faults' true places.
        return good

    return [Field(max_length=most), WrapValidator(checked)]


class Sent(BaseModel):
    """A misspelt field is an error, not a silent default."""

    model_config = ConfigDict(extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _with_few_unknown_fields(cls, sent: Any) -> Any:
        """Each makes an error, so only the first few are looked at."""
        if not isinstance(sent, dict) or len(sent) <= _MOST_UNKNOWN_FIELDS:
            return sent
        known = cls.model_fields
        unknown = islice((name for name in sent if name not in known), _MOST_UNKNOWN_FIELDS)
        return {name: sent[name] for name in (*known, *unknown) if name in sent}


class Shown(BaseModel):
    model_config = ConfigDict(from_attributes=True)


def _with_rules(body: type[_Body]) -> type[_Body]:
    """The same body, with a field for each rule."""
    is_sent, added = issubclass(body, Sent), dict[str, Any]()
    types: dict[type, Any] = {str: Text, Decimal: Amount} if is_sent else {Decimal: float}
    for name, rule in RULES.items():
        holds = types.get(rule.kind.holds, rule.kind.holds)
        about = Field(rule.default if is_sent else ..., description=rule.meaning)
        added[name] = holds | None if rule.default is None else holds, about
    return create_model(body.__name__, __base__=body, __module__=__name__, **added)


class Credentials(Sent):
    email: Text
    password: Text


class Joining(Credentials):
    token: Text = Field(description="From a joining link.")


class Secret(Shown):
    token: str


class JoiningLink(Secret):
    link: str


class Mechanism(Shown):
    name: str
    title: str
    summary: str
    trade_off: str
    truthful: bool
    guarantee: str
    takes: list[str] = Field(description="The richer rules that it can be used with.")


class Template(Shown):
    name: str
    title: str
    blurb: str
    job: JobName
    mechanism: str = Field(description="The one that is recommended for its job.")


@_with_rules
class NewTerms(Sent):
    title: Text = Field(examples=["Spring pitches"])
    deadline: Deadline
    description: Text = ""
    currency: Text = "EUR"
    time_zone: Text = "UTC"
    record_access: RecordAccess = "organiser"
    draw_source: Source = Field("none", description="The public random value for a lottery.")
    draw_note: Text = Field("", description="Where a `typed` number will come from.")
    draw_wait_minutes: int = Field(5, description="How long after the close `drand`'s round is.")
    reusable_invitations: bool | None = Field(
        None,
        description="Whether a spent invitation works again after the result. Left out, it is "
        "true for a new auction, and otherwise stays as it is.",
    )
    job: JobName | None = Field(
        None, description="It chooses the pages' words and advice. Left out, it stays as it is."
    )
    format: FormatName | None = Field(
        None, description="Left out, a new auction is `sealed`. It cannot be changed."
    )
    may_raise: bool | None = Field(
        None,
        description="In a tender: whether an offer may get worse once its round has closed. Left "
        "out, it is true for a new one, and otherwise stays as it is.",
    )
    increment: Amount | None = Field(
        None,
        description="In an ascending auction, as are the next five; each stays as it is if left "
        "out. Until it is given, it is about 2% of the middle reserve.",
    )
    soft_close: int | None = Field(
        None, description="Seconds, at first 120. A bid so near the end moves it to so long after."
    )
    alternatives: bool | None = Field(None, description="At most one bid of each bidder wins.")
    shows_shares: bool | None = Field(None, description="Bidders see their share of a shortfall.")
    public_board: bool | None = Field(None, description="Anyone may see the board.")
    measure: Text | None = Field(None, description="One of the lots' `details`, such as acres.")


class FromTemplate(Sent):
    template: Text = Field(examples=["market-stalls"])
    time_zone: Text = "UTC"
    record_access: RecordAccess = "organiser"
    format: FormatName = Field(
        "sealed",
        description="`tender` suits `tender` and `freight-lanes`. With `ascending`, each lot is "
        "one unit, and `land` has a map.",
    )


class Extension(Sent):
    deadline: Deadline


class Cancellation(Sent):
    reason: Text = ""


class PublicValue(Sent):
    value: Text = Field(description="A number, or the drand round's signature in hexadecimal.")


class PublicKey(Shown):
    key: str = Field(description="Ed25519, in hexadecimal.")


class Wait(Shown):
    source: Source
    lottery_hash: str | None
    round: int | None = Field(description="The drand round.")
    due: datetime | None = Field(description="When that round comes into existence.")
    unreachable: bool = Field(description="The round is due, and could not be fetched.")


class Notice(Shown):
    at: datetime
    text: str


class Progress(Shown):
    stage: str
    done: int
    total: int


@_with_rules
class AuctionSummary(Shown):
    id: str
    state: State
    title: str
    description: str
    currency: str
    deadline: datetime
    time_zone: str
    record_access: Access
    draw_source: Source
    draw_note: str
    draw_wait_minutes: int
    reusable_invitations: bool
    job: JobName | None = Field(description="What it was set up to do, if that was said.")
    format: FormatName
    round: int = Field(description="The one that is open, or else the last.")
    may_raise: bool | None = Field(None, description="Null unless it is a tender.")
    increment: Money | None = Field(
        None, description="Null, as are the next five, unless ascending."
    )
    soft_close: int | None = None
    alternatives: bool | None = None
    shows_shares: bool | None = None
    public_board: bool | None = None
    measure: str | None = None


class Auction(AuctionSummary):
    notices: list[Notice]
    auditors: list[str] = Field(description="They can read every bid after the result.")
    progress: Progress | None
    waiting_for: Wait | None = Field(description="The public value that the draw is waiting for.")
    error: str | None = Field(description="Why the clearing failed; shown to the organiser only.")
    stopped: bool = Field(description="The state is `failed` because the organiser stopped it.")


class NewLot(Sent):
    name: Text = Field(examples=["Corner"])
    description: Text = ""
    supply: int = 1
    reserve: Amount = Field(Decimal(0), description="In a procurement, the ceiling.")
    category: Text = ""
    cap: int | None = Field(None, description="The most winning bids with lots of this category.")
    details: dict[Text, Text] = Field(
        {}, max_length=40, description="Free columns, which bidders see."
    )
    baseline: Amount | None = Field(None, description="In a tender, the last price of a unit.")
    private: dict[Text, Text] = Field(
        {}, max_length=40, description="In a tender, free columns that suppliers never see."
    )


class NewLots(Sent):
    lots: Annotated[list[NewLot], *_up_to(10_000)]


class Lot(Shown):
    name: str
    description: str
    supply: int
    reserve: Money
    category: str
    cap: int | None
    details: Columns
    # No lot has attributes of these aliases, so only `for_its_organiser` can fill them.
    baseline: Money | None = Field(
        None,
        validation_alias="own_baseline",
        exclude_if=lambda amount: amount is None,
        description="For a tender's buyer only.",
    )
    private: Columns = Field(
        {},
        validation_alias="own_private",
        exclude_if=lambda columns: not columns,
        description="For a tender's buyer only.",
    )

    @classmethod
    def for_its_organiser(cls, lot: bidbook.Lot) -> Self:
        own = {"baseline": lot.baseline, "private": dict(lot.private)}
        return cls.model_validate(lot).model_copy(update=own)


class NewBidder(Sent):
    name: Text = Field(examples=["Bakery"])
    email: Text = ""
    details: dict[Text, Text] = Field(
        {}, max_length=40, description="In a tender, free columns by which a limit may pick them."
    )


class NewBidders(Sent):
    bidders: Annotated[list[NewBidder], *_up_to(5_000)]


class Bidder(Shown):
    id: str
    name: str
    email: str
    revoked: bool
    has_bid: bool
    accepted_at: datetime | None
    emailed_at: datetime | None
    email_state: Delivery | None = Field(default=None, description="Of their latest invitation.")
    email_note: str = Field(default="", description="Why it is waiting, or has failed.")
    pseudonym: str | None = Field(default=None, description="Their name in the record.")
    disqualified: str | None = Field(
        default=None, description="The reason, if none of their bids count."
    )
    details: Columns = Field(default={}, description="In a tender, their free columns.")
    last_round: int | None = Field(default=None, description="If a shortlist left them out.")
    link: str | None = Field(default=None, description="While the invitation can be accepted.")
    token: str | None = Field(default=None, description="The invitation's token, as in `link`.")


class Emailed(Shown):
    sent: int
    waiting: int = Field(default=0, description="Still in the outbox, which keeps trying.")


class Acceptance(Sent):
    token: Text = Field(description="From an invitation.")


class BidderKey(Secret):
    bidder_id: str


class Seat(Shown):
    id: str
    name: str
    auction: Auction


class NewBid(Sent):
    lots: list[Text] = Field(
        max_length=10_000,
        fail_fast=True,
        examples=[["Corner"]],
        description="Repeat a lot for several units.",
    )
    amount: Amount
    group: Text = ""


class NewSheet(Sent):
    version: int = Field(ge=0, le=10**9, description="The version this replaces; 0 for the first.")
    bids: Annotated[list[NewBid], *_up_to(10_000)] = Field(
        description="All the bids. None withdraws them."
    )
    word: Text | None = Field(None, description="Mixed into the draw. Left out, the last is kept.")


class Bid(Shown):
    lots: list[str]
    amount: Money
    warnings: list[str]
    group: str = ONLY_IN_A_GROUP
    per_unit: Money | None = Field(
        None,
        exclude_if=lambda amount: amount is None,
        description="Where a lot is repeated: `amount`, the total, over all the units, rounded.",
    )


class Sheet(Shown):
    version: int
    received_at: datetime | None
    sealed: bool = Field(description="Made under an earlier invitation: counted, but not shown.")
    bids: list[Bid]
    word: str
    receipt: dict[str, Any] | None = Field(description="Signed. Keep it, for the audit.")
