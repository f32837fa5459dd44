"""What a mechanism hands over so that its outcome can be checked without solving anything."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Literal

from mechanisms.model.bidbook import BidKey
from mechanisms.model.limit_set import LimitCase
from solvers.packing.ranges import Ranges

if TYPE_CHECKING:
    from solvers.exact.tree import Tree

Holder = tuple[Literal["lot", "category"], str] | tuple[Literal["limit"], LimitCase]
"""Something that bids compete for."""
Row = Holder | tuple[Literal["owner"], BidKey] | tuple[Literal["link"], BidKey]
"""Or the limit on the wins of a bid's owner; or what keeps a bid from its bidder's staying out."""


@dataclass(frozen=True)
class Plan:
    """A lottery before its draw: the tickets that each bid holds."""

    tickets: int
    ranges: Mapping[BidKey, Ranges]
    served: Mapping[str, Fraction] | None = None
    """In a tight lottery, the factor on all the odds of each bidder who has a share of the LP."""


@dataclass(frozen=True)
class Solution:
    """Shares of bids that fit together, and prices of lots that bound what any shares are worth.

    Both are whole multiples of the proof's powers of ten. Prices are in units, above reserve.
    """

    shares: Mapping[BidKey, int]
    prices: Mapping[Holder, int]


@dataclass(frozen=True)
class RivalOffer:
    """Bids that fit together, which core prices must match; and this constraint's multipliers in
    the program of least revenue, and in that of least distance."""

    bids: Sequence[BidKey]
    for_revenue: Fraction
    for_distance: Fraction


@dataclass(frozen=True)
class CoreProof:
    """Why the prices are no higher, and the prices of lots that bound what any group offers."""

    offers: Sequence[RivalOffer]
    shift: int
    prices: Mapping[Holder, int]


@dataclass(frozen=True)
class Searched:
    """A search tree, and what its numbers stand for. An edge that is a name is that winner's
    staying out of a rival offer, and a question is the bidder who is absent, if any."""

    tree: "Tree"
    edges: Sequence[BidKey | str]
    rows: Sequence[Row]
    questions: Sequence[str | None]
    of_offers: bool


@dataclass(frozen=True, kw_only=True)
class Proof:
    """The optimum, and for each winning bidder what changes in it without them."""

    alpha: Fraction | None
    """What a lottery divided the shares by."""
    share_digits: int
    price_digits: int
    optimum: Solution
    without: Mapping[str, Solution]
    served: Mapping[str, Fraction] | None = None
    core: CoreProof | None = None
    order: Sequence[BidKey] | None = None
    """The order in which a greedy mechanism took the bids."""
    searches: Sequence[Searched] = field(default=(), compare=False)
    repeatable: bool = False
    """Whether bidders were thinned by a search that an audit can repeat."""
