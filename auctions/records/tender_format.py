"""Version 4: the record and the receipts of a tender, which `docs/tender-record.md` specifies.

As in the earlier versions, nothing here may change.
"""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import Annotated, Any, Final, Literal, NotRequired

from pydantic import ConfigDict, Field, TypeAdapter, with_config
from typing_extensions import TypedDict

from auctions.records import format as fmt
from auctions.records.format import Count, Hash, Positive, Pseudonym

VERSION: Final = 4

Money = Annotated[str, Field(pattern=r"^(0|[1-9][0-9]{0,39})(\.[0-9]{1,40})?$")]
Number = Annotated[str, Field(pattern=r"^-?(0|[1-9][0-9]{0,39})(\.[0-9]{1,40})?$")]
Level = Annotated[str, Field(pattern=r"^(0|[1-9][0-9]{0,39})(\.[0-9]{1,40})?%?$")]
Names = Annotated[list[str], Field(fail_fast=True)]

_exact = with_config(ConfigDict(strict=True, extra="forbid"))


@_exact
class Quote(TypedDict):
    """The `amount` is for a unit."""

    kind: Literal["quote"]
    lots: Annotated[list[str], Field(min_length=1, max_length=1)]
    amount: Money
    capacity: NotRequired[Count]


@_exact
class Package(TypedDict):
    kind: Literal["package"]
    lots: Annotated[list[str], Field(min_length=1, fail_fast=True)]
    amount: Money


@_exact
class Discount(TypedDict):
    """The `amount` is in percent. With no `lots`, it is on all."""

    kind: Literal["discount"]
    lots: Names
    amount: Money
    at_least: Count


Offer = Annotated[Quote | Package | Discount, Field(discriminator="kind")]


@_exact
class Sheet(TypedDict):
    bidder: Pseudonym
    bids: Annotated[list[Offer], Field(fail_fast=True)]
    word: str
    salt: Hash


@_exact
class Column(TypedDict):
    """The lots that have one of these `values` under a `heading` of their details."""

    heading: str
    values: Names


@_exact
class Rule(TypedDict):
    """Without `bidders` or `lots`, it is about all together; with an empty list, about none."""

    rule: str
    measure: Literal["winners", "lots", "units", "spend"]
    fixed: bool
    scenario: NotRequired[str]
    bidders: NotRequired[Literal["each"] | list[Pseudonym]]
    lots: NotRequired[Literal["each"] | Names | Column]
    at_least: NotRequired[Level]
    at_most: NotRequired[Level]
    penalty: NotRequired[Money]
    adjust: NotRequired[Number]


@_exact
class Rules(TypedDict):
    mechanism: Literal["tender"]
    decimals: Annotated[int, Field(ge=0, le=20)]
    may_raise: bool
    limits: Annotated[list[Rule], Field(fail_fast=True)]


class Opening(fmt.Link):
    """The settings, the rules that are fixed before bidding, the lots and the hash of the seed."""

    kind: Literal["opening"]
    rules: Rules
    lots: list[fmt.Lot]
    seed_hash: Hash
    hosting: fmt.Hosting | None


@_exact
class Showing(TypedDict):
    feedback: Literal["none", "rank", "light"]
    green: Money
    amber: Money


class Round(fmt.Link):
    """Bidding opened again. An entry follows for each bidder, so that no receipt lists rivals."""

    kind: Literal["round"]
    number: Positive
    deadline: fmt.Time
    showing: Showing


class Shortlisting(fmt.Link):
    """A bidder goes on to this round, and was shown this of the last."""

    kind: Literal["shortlisting"]
    bidder: Pseudonym
    shown_hash: Hash
    released: NotRequired[list[Names]]


class Exclusion(fmt.Link):
    """A bidder is left off the shortlist, for good."""

    kind: Literal["exclusion"]
    bidder: Pseudonym


class Approval(fmt.Link):
    """The buyer approved an award."""

    kind: Literal["approval"]
    award_hash: Hash


class Decline(fmt.Link):
    """A supplier turned their award down, and is left out of every later one."""

    kind: Literal["decline"]
    bidder: Pseudonym
    by: NotRequired[Literal["buyer"]]


Entry = Annotated[
    Opening
    | fmt.Submission
    | fmt.NewLink
    | fmt.Extension
    | fmt.Amendment
    | fmt.Acceptance
    | fmt.Disqualification
    | fmt.Closing
    | Round
    | Shortlisting
    | Exclusion
    | Approval
    | Decline,
    Field(discriminator="kind"),
]


@_exact
class Kept(TypedDict):
    bidder: Pseudonym
    lot: str
    quantity: Positive


class Line(Kept):
    cost: Money
    discount: NotRequired[Money]
    package: NotRequired[Names]


@_exact
class Award(TypedDict):
    """An approved scenario, and what it came to."""

    scenario: str
    limits: Annotated[list[Rule], Field(fail_fast=True)]
    kept: Annotated[list[Kept], Field(fail_fast=True)]
    lines: Annotated[list[Line], Field(fail_fast=True)]
    status: Literal["optimal", "within_gap", "stopped"]
    cost: Money
    score: Number
    bound: Number | None


@_exact
class Signed(TypedDict):
    version: Literal[4]
    key: Hash
    signature: fmt.Signature


class Record(Signed):
    """All that is needed to audit one tender."""

    format: Literal["lotwise-record"]
    log: Annotated[list[Entry], Field(min_length=3, fail_fast=True)]
    sheets: Annotated[list[Sheet], Field(fail_fast=True)]
    awards: Annotated[list[Award], Field(min_length=1, fail_fast=True)]
    seed: str


class Receipt(Signed):
    """The host's word that these entries are in the log that began with `opening_hash`."""

    format: Literal["lotwise-receipt"]
    opening_hash: Hash
    entries: Annotated[list[Entry], Field(min_length=1, fail_fast=True)]
    sheet: Sheet | None


RECORDS, RECEIPTS = TypeAdapter(Record), TypeAdapter(Receipt)


def is_needed(entries: Iterable[Mapping[str, Any]], sheet: Mapping[str, Any] | None) -> bool:
    """Whether no earlier version holds these."""
    has_offers = bool(sheet and any("kind" in bid for bid in sheet["bids"]))
    return has_offers or any(
        entry["kind"] in ("round", "shortlisting", "exclusion", "approval", "decline")
        or "may_raise" in entry.get("rules", ())
        for entry in entries
    )


@cache
def json_schema() -> dict[str, Any]:
    """A JSON Schema that accepts a record or a receipt of this version."""
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": f"A Lotwise record or receipt of a tender, version {VERSION}",
        **TypeAdapter(Record | Receipt).json_schema(),
    }
