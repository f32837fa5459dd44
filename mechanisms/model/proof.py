"""What a mechanism hands over so that its outcome can be checked without solving anything."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from mechanisms.model.bidbook import BidKey
from solvers.packing.ranges import Ranges

Holder = tuple[Literal["lot", "category"], str]
"""Something that bids compete for."""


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
    for_revenue: float
    for_distance: float


@dataclass(frozen=True)
class CoreProof:
    """Why the prices are no higher, and the prices of lots that bound what any group offers."""

    offers: Sequence[RivalOffer]
    shift: float
    prices: Mapping[Holder, int]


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
