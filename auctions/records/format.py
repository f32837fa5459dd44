"""The record and the receipt, which `docs/record.md` specifies.

People keep these files, so nothing here may change. A new field needs a new version, and a file is
written in the lowest version that holds it.
"""

from collections.abc import Sequence
from functools import cache
from typing import Annotated, Any, Final, Literal, NotRequired

from pydantic import ConfigDict, Field, TypeAdapter, with_config
from typing_extensions import TypedDict

from auctions.records.limits import Limit

RECORD: Final = "lotwise-record"
RECEIPT: Final = "lotwise-receipt"
VERSION: Final = 3
MULTIPLIER_DIGITS: Final = 15
MOST_TREE_CHARACTERS: Final = 100_000_000
MOST_TREE_WORK: Final = 10**11
"""A tree's nodes, times the entries and rows of its program."""
MOST_CUT_ENTRIES: Final = 10**8
TYPED_NUMBER = r"^[0-9]{1,40}([.,][0-9]{1,40}){0,10}$"

Access = Literal["organiser", "bidders", "public"]
Source = Literal["none", "drand", "typed"]
LinkChange = Literal["reissued", "revoked"]

Hash = Annotated[str, Field(pattern=r"^[0-9a-f]{64}$")]
Signature = Annotated[str, Field(pattern=r"^[0-9a-f]{128}$")]
Time = Annotated[str, Field(pattern=r"^[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9:]{8}\.[0-9]{6}Z$")]
Money = Annotated[str, Field(pattern=r"^(0|[1-9][0-9]{0,29})(\.[0-9]{1,20})?$")]
Pseudonym = Annotated[str, Field(pattern=r"^bidder-[1-9][0-9]{0,8}$")]
Count = Annotated[int, Field(ge=0, le=2**53 - 1)]
Positive = Annotated[int, Field(ge=1, le=2**53 - 1)]
Index = Annotated[str, Field(pattern=r"^(0|[1-9][0-9]{0,8})$")]
Whole = Annotated[str, Field(pattern=r"^(0|[1-9][0-9]{0,79})$")]
Ratio = Annotated[str, Field(pattern=r"^(0|[1-9][0-9]{0,15}(/[1-9][0-9]{0,15})?)$")]
Digits = Annotated[int, Field(ge=0, le=60)]
Version = Annotated[int, Field(ge=1, le=VERSION)]
Multiplier = Annotated[str, Field(pattern=r"^(0|[1-9][0-9]{0,199})$")]
Node = Annotated[str, Field(pattern=r"^-?[0-9]{1,9}( [0-9]{1,19})*$")]

_exact = with_config(ConfigDict(strict=True, extra="forbid"))


@_exact
class Lot(TypedDict):
    name: str
    description: str
    supply: Count
    reserve: Money
    category: NotRequired[str]
    cap: NotRequired[Count]
    details: NotRequired[list[Annotated[list[str], Field(min_length=2, max_length=2)]]]


@_exact
class Rules(TypedDict):
    mechanism: str
    max_bundle: Positive
    max_wins: Positive
    decimals: Annotated[int, Field(ge=0, le=20)]
    max_units: NotRequired[Positive]
    max_bids: NotRequired[Positive]
    at_time_limit: NotRequired[Literal["continue", "accept"]]
    limits: NotRequired[list[Limit]]
    or_groups: NotRequired[bool]
    separate_bids: NotRequired[bool]
    procurement: NotRequired[bool]
    scale: NotRequired[Annotated[str, Field(pattern=r"^[1-9][0-9]{0,4}(\.[0-9]{1,3})?$")]]


@_exact
class Document(TypedDict):
    """A file that bidders were given, about one lot or the whole auction."""

    name: str
    lot: str | None
    sha256: Hash


@_exact
class Hosting(TypedDict):
    """What only an auction that took its own bids has."""

    auction: str
    title: str
    description: str
    currency: Annotated[str, Field(pattern=r"^[A-Z]{3}$")]
    deadline: Time
    record_access: Access
    draw_source: Source
    draw_note: str
    draw_wait_minutes: Annotated[int, Field(ge=1, le=1_000_000)]
    ties: NotRequired[Literal["seed"]]
    terms: NotRequired[str]
    documents: NotRequired[list[Document]]
    premium: NotRequired[Money]
    tax: NotRequired[Money]
    tax_on: NotRequired[Literal["both", "price", "premium"]]


@_exact
class Link(TypedDict):
    index: Count
    previous: Hash | None
    at: Time


class Opening(Link):
    """The rules, the lots and the hash of the seed, before any bid."""

    kind: Literal["opening"]
    rules: Rules
    lots: list[Lot]
    seed_hash: Hash
    hosting: Hosting | None


class Submission(Link):
    """A sheet was accepted. It replaces the bidder's earlier ones."""

    kind: Literal["sheet"]
    bidder: Pseudonym
    version: Positive
    sheet_hash: Hash
    arrived: NotRequired[Time]


class NewLink(Link):
    """The organiser ended a bidder's link, and perhaps issued another."""

    kind: Literal["link"]
    bidder: Pseudonym
    change: LinkChange


class Extension(Link):
    """The deadline was moved later."""

    kind: Literal["extension"]
    deadline: Time


class Amendment(Link):
    """Each of these `lots` replaces the one of its name, or else is added."""

    kind: Literal["amendment"]
    note: str
    lots: list[Lot]
    added: list[Document]
    removed: list[Document]
    terms: NotRequired[str]


class Acceptance(Link):
    """A bidder accepted the terms."""

    kind: Literal["acceptance"]
    bidder: Pseudonym
    terms_hash: Hash


class Disqualification(Link):
    """None of this bidder's sheets counts."""

    kind: Literal["disqualification"]
    bidder: Pseudonym
    reason: str


class Closing(Link):
    """Bidding ended. This entry's hash seals the log."""

    kind: Literal["closing"]


class Commitment(Link):
    """The lottery was fixed."""

    kind: Literal["lottery"]
    lottery_hash: Hash


Entry = Annotated[
    Opening
    | Submission
    | NewLink
    | Extension
    | Amendment
    | Acceptance
    | Disqualification
    | Closing
    | Commitment,
    Field(discriminator="kind"),
]


@_exact
class Bid(TypedDict):
    lots: list[str]
    amount: Money
    group: NotRequired[str]


@_exact
class Sheet(TypedDict):
    bidder: Pseudonym
    bids: list[Bid]
    word: str
    salt: Hash


@_exact
class Lottery(TypedDict):
    """`holdings` gives half-open ranges of tickets for each bid, by the bid's number."""

    tickets: Positive
    holdings: dict[Index, list[Annotated[list[Count], Field(min_length=2, max_length=2)]]]
    served: NotRequired[dict[Pseudonym, Ratio]]


@_exact
class Draw(TypedDict):
    seed: str
    public_value: str | None
    ticket: Count


@_exact
class Tie(TypedDict):
    won: list[Count]
    lost: list[Count]


@_exact
class Ties(TypedDict):
    """The seed that broke ties, and the bids that tied, by their numbers."""

    seed: str
    by_rule: bool
    found: Annotated[list[Tie], Field(fail_fast=True)]


@_exact
class Solution(TypedDict):
    """Shares by the bid's number, and prices by the lot's."""

    shares: dict[Index, Whole]
    prices: dict[Index, Whole]


@_exact
class RivalOffer(TypedDict):
    bids: list[Count]
    for_revenue: Multiplier
    for_distance: Multiplier


@_exact
class Core(TypedDict):
    offers: list[RivalOffer]
    shift: Multiplier
    prices: dict[Index, Whole]
    digits: NotRequired[Digits]


@_exact
class Cut(TypedDict):
    rows: list[Count]
    bids: list[Count]


@_exact
class Tree(TypedDict):
    """Each node is its split, its two children, and a price for each of the `rows`."""

    about: Literal["allocations", "offers"]
    questions: Annotated[list[Pseudonym | None], Field(min_length=1)]
    step: Annotated[str, Field(pattern=r"^[1-9][0-9]{0,49}$")]
    scale: Positive
    bids: NotRequired[list[Count]]
    cuts: list[Cut]
    rows: list[Count]
    nodes: Annotated[list[Node], Field(min_length=1, fail_fast=True)]


@_exact
class Proof(TypedDict):
    """Each solution in `without` lists only what differs from `optimum`."""

    alpha: Annotated[str, Field(pattern=r"^[1-9][0-9]{0,15}(/[1-9][0-9]{0,15})?$")] | None
    share_digits: Digits
    price_digits: Digits
    optimum: Solution
    without: dict[Pseudonym, Solution]
    core: NotRequired[Core]
    order: NotRequired[list[Count]]
    trees: NotRequired[list[Tree]]


@_exact
class Winner(TypedDict):
    bidder: Pseudonym
    lots: list[str]
    bid: Money
    price: Money
    group: NotRequired[str]


@_exact
class Result(TypedDict):
    winners: list[Winner]
    revenue: Money
    bid_total: Money
    welfare: Money
    optimal: bool


@_exact
class Signed(TypedDict):
    version: Version
    key: Hash
    signature: Signature


class Record(Signed):
    """All that is needed to audit one auction."""

    format: Literal["lotwise-record"]
    log: Annotated[list[Entry], Field(min_length=2, fail_fast=True)]
    sheets: Annotated[list[Sheet], Field(fail_fast=True)]
    lottery: Lottery | None
    draw: Draw | None
    proof: Proof | None
    result: Result
    ties: NotRequired[Ties]


class Receipt(Signed):
    """The host's word that these entries are in the log that began with `opening_hash`."""

    format: Literal["lotwise-receipt"]
    opening_hash: Hash
    entries: Annotated[list[Entry], Field(min_length=1, fail_fast=True)]
    sheet: Sheet | None


RECORDS, RECEIPTS = TypeAdapter(Record), TypeAdapter(Receipt)
_NEW_IN_3 = {"link", "amendment", "acceptance", "disqualification"}
_NEW_IN_3 |= {
    "limits",
    "separate_bids",
    "details",
    "terms",
    "documents",
    "premium",
    "tax",
    "tax_on",
}


def version_of(entries: Sequence[Entry], proof: Proof | None = None) -> int:
    """The lowest version that has all of these fields."""
    if any(entry["kind"] in _NEW_IN_3 or "arrived" in entry for entry in entries):
        return 3
    openings = (entry for entry in entries if entry["kind"] == "opening")
    parts = (part for e in openings for part in (e["rules"], e["hosting"] or (), *e["lots"]))
    fields = {name for part in parts for name in part}
    if fields & _NEW_IN_3:
        return 3
    fields |= {*proof, *proof.get("core", ())} if proof else set()
    return 2 if fields & {"max_bids", "at_time_limit", "ties", "trees", "digits"} else 1


@cache
def json_schema() -> dict[str, Any]:
    """A JSON Schema that accepts a record or a receipt."""
    return schema_of(Record | Receipt, f"up to version {VERSION}")


def schema_of(documents: Any, which: str) -> dict[str, Any]:
    """The JSON Schema of some version's types."""
    schema = TypeAdapter(documents).json_schema()
    _close_maps(schema)
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": f"A Lotwise record or receipt, {which}",
        **schema,
    }


def _close_maps(schema: dict[str, Any]) -> None:
    """pydantic refuses a key that misses its pattern, but leaves that out of the schema."""
    if "patternProperties" in schema:
        schema["additionalProperties"] = False
    for part in schema.values():
        if isinstance(part, dict):
            _close_maps(part)
