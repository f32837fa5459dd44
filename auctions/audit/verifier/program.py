"""The integer program that a search tree is about, built from the bids alone."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from auctions.audit.verifier.book import Book
from auctions.audit.verifier.claims import FalseClaimError
from auctions.records import format as fmt

_MOST_UNITS = 2**31 - 1


class Program:
    """Columns with weights, which use units of rows; all numbered as `docs/record.md` says.

    With the winners' `gains` it is the program of rival offers, in which each of them may stay out.
    In the arrays, the columns are sorted longest first and the rows are packed: see `column_at`
    and `row_at`.
    """

    def __init__(self, book: Book, gains: Mapping[str, int], cuts: Sequence[fmt.Cut]) -> None:
        self.book = book
        self._uses: dict[int, dict[int, int]] = {}
        self._weights: dict[int, int] = {}
        self._capacities = dict(enumerate(book.supplies))
        self._owners: dict[str, int] = {}
        for number, bid in enumerate(book.bids):
            row = self._owners.setdefault(bid.owner, len(book.names) + number)
            self._capacities[row] = book.rules["max_wins"]
            if bid.can_win:
                uses = dict.fromkeys((row, *bid.uses), 1)
                self._uses[number] = (
                    uses if len(uses) > len(bid.uses) else Counter((row, *bid.uses))
                )
                self._weights[number] = bid.weight
        self._add_staying_out(gains)
        self._add_cuts(cuts)
        self._lay_out()

    def of_bidder(self, bidder: str) -> tuple[list[int], list[int]]:
        """Where a bidder's own columns and rows are, in the arrays."""
        rows = [self.row_at[self._owners[owner]] for owner in self.book.owners.get(bidder, ())]
        return self._columns_of.get(bidder, []), rows

    def _add_staying_out(self, gains: Mapping[str, int]) -> None:
        """It clashes with each of the winner's bids, and those clash no more than they did."""
        book, columns = self.book, dict[str, int]()
        for number, bid in enumerate(book.bids):
            if gains.get(bid.bidder, 0) <= 0:
                continue
            column = columns.setdefault(bid.bidder, len(book.bids) + number)
            self._weights[column], staying_out = (
                gains[bid.bidder],
                self._uses.setdefault(column, {}),
            )
            if bid.can_win and book.rules["max_wins"] == 1:
                staying_out[self._owners[bid.owner]] = 1
            elif bid.can_win:
                link = len(book.names) + len(book.bids) + number
                staying_out[link] = self._uses[number][link] = self._capacities[link] = 1

    def _add_cuts(self, cuts: Sequence[fmt.Cut]) -> None:
        """Half of any sum of true rows, rounded down, is true of whole solutions."""
        rows: dict[int, dict[int, int]] = {row: {} for row in self._capacities}
        for column, uses in self._uses.items() if cuts else ():
            for row, units in uses.items():
                rows[row][column] = units
        entries = 0
        for row, cut in enumerate(cuts, len(self.book.names) + 2 * len(self.book.bids)):
            if not (set(cut["rows"]) <= rows.keys() and set(cut["bids"]) <= self._uses.keys()):
                raise FalseClaimError(
                    "A cut in the proof rests on a row or a bid that is not there."
                )
            entries += sum(len(rows[summed]) for summed in cut["rows"])
            capacity = sum(map(self._capacities.__getitem__, cut["rows"])) + len(cut["bids"])
            if entries > fmt.MOST_CUT_ENTRIES or capacity > _MOST_UNITS**2:
                raise FalseClaimError("The proof's cuts are larger than the format allows.")
            total = Counter(cut["bids"])
            for summed in cut["rows"]:
                total.update(rows[summed])
            rows[row] = {column: units // 2 for column, units in total.items() if units > 1}
            self._capacities[row] = capacity // 2
            for column, units in rows[row].items():
                self._uses[column][row] = min(units, _MOST_UNITS)

    def _lay_out(self) -> None:
        """`layers[p]` has the row and units of the p-th entry of each column that is so long."""
        order = sorted(self._uses, key=lambda column: -len(self._uses[column]))
        self.column_at = {column: place for place, column in enumerate(order)}
        self.row_at = {row: place for place, row in enumerate(self._capacities)}
        self.weights = [self._weights[column] for column in order]
        self.divisor = math.gcd(*self.weights) or 1
        self._columns_of: dict[str, list[int]] = {}
        for place, column in enumerate(order):
            if column < len(self.book.bids):
                self._columns_of.setdefault(self.book.bids[column].bidder, []).append(place)
        columns = [self._uses[column] for column in order]
        rows = np.array([self.row_at[row] for uses in columns for row in uses], np.int64)
        units = np.array([n for uses in columns for n in uses.values()], np.int64)
        lengths = np.array(list(map(len, columns)), np.int64)
        starts = np.cumsum(lengths) - lengths
        places = [starts[lengths > p] + p for p in range(lengths.max(initial=0))]
        self.layers: list[tuple[Any, Any]] = [(rows[at], units[at]) for at in places]
        self.entries = len(rows)
        demand = np.zeros(len(self.row_at), np.int64)
        np.add.at(demand, rows, units)
        self.capacities = np.minimum(demand, list(self._capacities.values())).astype(np.int64)
