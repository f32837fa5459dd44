"""What a mechanism hands over so that its outcome can be checked without solving anything."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from solvers.packing.ranges import Ranges

BidKey = tuple[str, tuple[str, ...]]
"""A bidder and a bundle, which identify a bid."""


@dataclass(frozen=True)
class Plan:
    """A lottery before its draw: the tickets that each bid holds."""

    tickets: int
    ranges: Mapping[BidKey, Ranges]


@dataclass(frozen=True)
class Solution:
    """Shares of bids that fit together, and prices of lots that bound what any shares are worth.

    Both are whole multiples of the proof's powers of ten. Prices are in units, above reserve.
    """

    shares: Mapping[BidKey, int]
    prices: Mapping[str, int]


@dataclass(frozen=True, kw_only=True)
class Proof:
    """The optimum, and for each winning bidder what changes in it without them."""

    alpha: Fraction | None
    """What a lottery divided the shares by."""
    share_digits: int
    price_digits: int
    optimum: Solution
    without: Mapping[str, Solution]
