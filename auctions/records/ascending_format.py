"""Version 5: the record and the receipts of an ascending auction, which
`docs/ascending-record.md` specifies.

As in the earlier versions, nothing here may change.
"""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import Annotated, Any, Final, Literal, NotRequired

from pydantic import ConfigDict, Field, TypeAdapter, with_config
from typing_extensions import TypedDict

from auctions.records import format as fmt
from auctions.records.format import Hash, Money, Positive, Pseudonym, Time

VERSION: Final = 5
KINDS: Final = ("bid", "void", "pause", "resumption", "increment", "outage")
"""The kinds of entry that no earlier version has."""

_exact = with_config(ConfigDict(strict=True, extra="forbid"))


@_exact
class Rules(TypedDict):
    """`soft_close` is in seconds."""

    mechanism: Literal["ascending"]
    decimals: Annotated[int, Field(ge=0, le=20)]
    procurement: bool
    alternatives: bool
    increment: Money
    soft_close: Annotated[int, Field(ge=0, le=10**8)]
    shares: bool


class Opening(fmt.Link):
    """The settings and the lots, before any bid."""

    kind: Literal["opening"]
    rules: Rules
    lots: list[fmt.Lot]
    hosting: fmt.Hosting | None


class Bid(fmt.Link):
    """A bid was accepted. They are numbered from 1."""

    kind: Literal["bid"]
    number: Positive
    bidder: Pseudonym
    lots: Annotated[list[str], Field(min_length=1, fail_fast=True)]
    amount: Money
    arrived: NotRequired[Time]
    by: NotRequired[Literal["clerk"]]


class Void(fmt.Link):
    """From here on, the bid of this number counts as never made."""

    kind: Literal["void"]
    number: Positive
    reason: str


class Pause(fmt.Link):
    """No bid is taken, and the clock stands still."""

    kind: Literal["pause"]


class Resumption(fmt.Link):
    """The pause is over, and this is the end."""

    kind: Literal["resumption"]
    deadline: Time


class Increment(fmt.Link):
    """Later bids must beat their level by this much."""

    kind: Literal["increment"]
    increment: Money


class Outage(fmt.Link):
    """The host took no bids from `since` until this entry, so the end was put back."""

    kind: Literal["outage"]
    since: Time
    deadline: Time


class Acceptance(fmt.Acceptance):
    """A bidder accepted the terms, or the clerk says that they did."""

    by: NotRequired[Literal["clerk"]]


Entry = Annotated[
    Opening
    | Bid
    | Void
    | Pause
    | Resumption
    | Increment
    | Outage
    | fmt.NewLink
    | fmt.Extension
    | fmt.Amendment
    | Acceptance
    | fmt.Disqualification
    | fmt.Closing,
    Field(discriminator="kind"),
]


@_exact
class Proof(TypedDict):
    """That no set of bids is better: prices by the lot's number, and perhaps search trees."""

    price_digits: fmt.Digits
    prices: dict[fmt.Index, fmt.Whole]
    trees: list[fmt.Tree]


@_exact
class Signed(TypedDict):
    version: Literal[5]
    key: Hash
    signature: fmt.Signature


class Record(Signed):
    """All that is needed to audit one ascending auction."""

    format: Literal["lotwise-record"]
    log: Annotated[list[Entry], Field(min_length=2, fail_fast=True)]
    proof: Proof
    result: fmt.Result


class Receipt(Signed):
    """The host's word that these entries are in the log that began with `opening_hash`."""

    format: Literal["lotwise-receipt"]
    opening_hash: Hash
    entries: Annotated[list[Entry], Field(min_length=1, fail_fast=True)]
    sheet: None


RECORDS, RECEIPTS = TypeAdapter(Record), TypeAdapter(Receipt)


def is_needed(entries: Iterable[Mapping[str, Any]]) -> bool:
    """Whether no earlier version holds these."""
    return any(
        e["kind"] in KINDS or e.get("by") == "clerk" or "increment" in e.get("rules", ())
        for e in entries
    )


@cache
def json_schema() -> dict[str, Any]:
    """A JSON Schema that accepts a record or a receipt of this version."""
    return fmt.schema_of(Record | Receipt, f"of an ascending auction, version {VERSION}")
