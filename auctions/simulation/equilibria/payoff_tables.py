"""A role's odds and payment at every point of a lattice of bids, from the real mechanism.

The bidder's own bids are multiples of a step. A rival's bid stands for a whole cell, at its middle;
or for "next to nothing", where bid functions often have an atom. Of rivals who want the same
bundle, only the highest can matter to a winner of that bundle, and only the highest two to anyone
else.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from auctions.simulation.markets.single_minded import Role, SingleMinded
from auctions.simulation.playing import CONTEXT
from auctions.simulation.scenario import Point
from mechanisms import registry
from mechanisms.model.bidbook import Bid, BidBook
from mechanisms.model.errors import InputError
from solvers.model.hypergraph import Floats
from solvers.model.jobs import Jobs

_FINEST, _COARSEST = 160, 6
_JOB = 40
ME = "me"
_FOR_ME = replace(CONTEXT, only_for=ME)


@dataclass(frozen=True)
class Rivals:
    """`count` rivals of one role and bundle, of whom the highest `shown` are in the table."""

    role: Role
    lots: tuple[str, ...]
    count: int
    shown: int


@dataclass(frozen=True)
class Lattice:
    """The points at which a role's bids for a `bundle` are cleared. `step` is in units of money."""

    point: Point
    role: Role
    bundle: int
    rivals: Sequence[Rivals]
    step: int

    @classmethod
    def within(cls, point: Point, role: Role, bundle: int, clearings: int) -> "Lattice":
        """The finest that needs no more than so many clearings."""
        assert isinstance(point.market, SingleMinded)
        rivals = []
        for other in point.market.cast:
            for n, lots in enumerate(other.bundles):
                is_own = other.name == role.name and n == bundle
                if count := other.count - is_own:
                    shown = min(count, 1 if is_own else 2)
                    rivals.append(Rivals(other, tuple(sorted({*lots})), count, shown))
        for cells in range(_FINEST, _COARSEST - 1, -1):
            step = 2 * int(_reach(point, role) / point.market.empty_book.unit_size / cells / 2)
            lattice = cls(point, role, bundle, rivals, step)
            sizes = (math.comb(lattice.cells(r.role) + r.shown, r.shown) for r in rivals)
            # A bid that loses ends its row, which saves about half.
            if (needed := math.prod(sizes) * (cells + 1) // 2) <= clearings:
                return lattice
        cause = (
            f"even a coarse table for {role.name} takes {needed:,}. Raise it, or use fewer roles."
        )
        raise InputError.at("equilibrium.clearings", cause)

    @property
    def width(self) -> float:
        """The step, as money."""
        return self.step * self.point.market.empty_book.unit_size

    def cells(self, role: Role) -> int:
        """How many cover a role's bids."""
        return math.ceil(_reach(self.point, role) / self.width - 1e-9)

    def profiles(self) -> Iterator[tuple[tuple[int, ...], ...]]:
        """The rivals' cells, highest first among those alike. Cell 0 is next to nothing."""
        return product(*(self.tuples(rivals) for rivals in self.rivals))

    def tuples(self, rivals: Rivals) -> list[tuple[int, ...]]:
        """The cells that some alike rivals can be in."""
        cells = range(self.cells(rivals.role) + 1)
        return [t for t in product(cells, repeat=rivals.shown) if t[0] >= t[-1]]

    def tabulate(self, jobs: Jobs) -> Iterator[Floats]:
        """For one batch of profiles after another: by profile, odds and payment, and own bid."""
        profiles = list(self.profiles())
        return jobs(_rows, self, (profiles[n : n + _JOB] for n in range(0, len(profiles), _JOB)))

    @property
    def batches(self) -> int:
        """How many `tabulate` yields."""
        return -(-math.prod(len(self.tuples(rivals)) for rivals in self.rivals) // _JOB)


def odds_and_payment(point: Point, book: BidBook) -> tuple[float, float]:
    """Those of the bid by `ME`. The payment is an expectation."""
    for chance in registry.find(point.mechanism).chances(book, point.rules, _FOR_ME):
        if chance.key[0] == ME:
            return chance.odds, chance.odds * float(chance.price)
    return 0.0, 0.0


def _reach(point: Point, role: Role) -> float:
    """The most that a role may bid. No strategic one needs much more than all its rivals have."""
    assert isinstance(point.market, SingleMinded)
    assert point.equilibrium
    rivals = (
        sum(each.high * each.count * len(each.bundles) for each in point.market.cast) - role.high
    )
    if role.name in point.equilibrium.honest or not rivals:
        return role.high
    return min(role.high, 1.1 * rivals)


def _rows(lattice: Lattice, profiles: list[tuple[tuple[int, ...], ...]]) -> Floats:
    point, step = lattice.point, lattice.step
    empty = point.market.empty_book
    amount = empty.unit.amount
    own = tuple(sorted({*lattice.role.bundles[lattice.bundle]}))
    rows = np.zeros((len(profiles), 2, lattice.cells(lattice.role) + 1))

    def cleared(others: tuple[Bid, ...], units: int) -> tuple[float, float]:
        book = BidBook(empty.lots, (*others, Bid(ME, own, amount(units))), (), empty.unit)
        return odds_and_payment(point, book)

    for row, profile in zip(rows, profiles, strict=True):
        others = tuple(
            Bid(f"rival {n} {m}", rivals.lots, amount(max(cell * step - step // 2, 2)))
            for n, (rivals, cells) in enumerate(zip(lattice.rivals, profile, strict=True))
            for m, cell in enumerate(cells)
        )
        top = row.shape[1] - 1
        for k in range(top, -1, -1):
            row[:, k] = cleared(others, k * step + 3)
            if k < top and abs(row[0, k] - row[0, k + 1]) > 1e-9:
                # The odds jump hereabouts. If that is at a tie, it counts half for each side.
                row[:, k + 1] = (row[:, k + 1] + cleared(others, (k + 1) * step - 3)) / 2
            if not row[0, k]:
                break
        else:
            # No bid is just below 0, so there the rivals rise instead: large bundles the most.
            raised = (replace(b, amount=b.amount + amount(4 * len(b.lots) ** 2)) for b in others)
            row[:, 0] = (row[:, 0] + cleared(tuple(raised), 3)) / 2
    return rows
