"""The integer program that search trees are about, built from the bids alone."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from auctions.audit.verifier.book import Book
from auctions.audit.verifier.claims import FalseClaimError
from auctions.records import format as fmt

_MOST_UNITS = 2**31 - 1


class Program:
    """Columns with weights, which use units of rows; all numbered as `docs/record.md` says.

    With the winners' `gains` it is the program of rival offers, in which each of them may stay out.
    """

    def __init__(self, book: Book, gains: Mapping[str, int]) -> None:
        self.book, self.capacities = book, dict(enumerate(book.supplies))
        self.uses: dict[int, dict[int, int]] = {}
        self.weights: dict[int, int] = {}
        self.owners: dict[str, int] = {}
        self.first_cut = len(book.names) + 2 * len(book.bids)
        for number, bid in enumerate(book.bids):
            row = self.owners.setdefault(bid.owner, len(book.names) + number)
            self.capacities[row] = book.rules["max_wins"]
            if bid.can_win:
                uses = self.uses[number] = {row: 1}
                for lot in bid.uses:
                    uses[lot] = uses.get(lot, 0) + 1
                self.weights[number] = bid.weight
        self._add_staying_out(gains)

    def _add_staying_out(self, gains: Mapping[str, int]) -> None:
        """It clashes with each of the winner's bids, and those clash no more than they did."""
        book, columns = self.book, dict[str, int]()
        for number, bid in enumerate(book.bids if gains else ()):
            if gains.get(bid.bidder, 0) <= 0:
                continue
            column = columns.setdefault(bid.bidder, len(book.bids) + number)
            self.weights[column], staying_out = gains[bid.bidder], self.uses.setdefault(column, {})
            if bid.can_win and book.rules["max_wins"] == 1:
                staying_out[self.owners[bid.owner]] = 1
            elif bid.can_win:
                link = len(book.names) + len(book.bids) + number
                staying_out[link] = self.uses[number][link] = self.capacities[link] = 1


class Matrix:
    """Some of a program's columns, with cuts, in arrays: the longest column first.

    `rows[p]` and `units[p]` hold the p-th entry of each column that is so long.
    """

    def __init__(self, program: Program, columns: Sequence[int], cuts: Sequence[fmt.Cut]) -> None:
        if not program.uses.keys() >= set(columns):
            raise FalseClaimError("The proof's tree is about a bid that cannot win.")
        self._program = program
        self._uses = {c: dict(program.uses[c]) if cuts else program.uses[c] for c in columns}
        used = dict.fromkeys(chain.from_iterable(self._uses.values()))
        self._capacities = {row: program.capacities[row] for row in used}
        self._add_cuts(cuts)
        order = sorted(self._uses, key=lambda column: -len(self._uses[column]))
        self.column_at = {column: place for place, column in enumerate(order)}
        self.row_at = {row: place for place, row in enumerate(self._capacities)}
        self.weights = [program.weights[column] for column in order]
        self.divisor = math.gcd(*self.weights)
        self._lay_out([self._uses[column] for column in order])

    def askers(self, questions: Sequence[str | None]) -> tuple[Any, Any]:
        """For each column and each row, the question in which its bidder is absent, or −1."""
        book, numbers = self._program.book, {bidder: n for n, bidder in enumerate(questions)}
        bidders = [book.bids[c].bidder if c < len(book.bids) else "" for c in self.column_at]
        rows = np.full(len(self.row_at), -1)
        for bidder, number in numbers.items():
            for owner in book.owners.get(bidder or "", ()):
                if (row := self._program.owners[owner]) in self.row_at:
                    rows[self.row_at[row]] = number
        return np.array([numbers.get(bidder, -1) for bidder in bidders], np.int64), rows

    def _add_cuts(self, cuts: Sequence[fmt.Cut]) -> None:
        """Half of any sum of true rows, rounded down, is true of whole solutions."""
        rows: defaultdict[int, dict[int, int]] = defaultdict(dict)
        for column, uses in self._uses.items() if cuts else ():
            for row, units in uses.items():
                rows[row][column] = units
        entries, capacities = 0, self._capacities
        for row, cut in enumerate(cuts, self._program.first_cut):
            if not (capacities.keys() >= {*cut["rows"]} and self._uses.keys() >= {*cut["bids"]}):
                raise FalseClaimError("A cut in the proof rests on something that is not there.")
            entries += sum(len(rows[summed]) for summed in cut["rows"])
            capacity = sum(map(capacities.__getitem__, cut["rows"])) + len(cut["bids"])
            if entries > fmt.MOST_CUT_ENTRIES or capacity > _MOST_UNITS**2:
                raise FalseClaimError("The proof's cuts are larger than the format allows.")
            total = Counter(cut["bids"])
            for summed in cut["rows"]:
                total.update(rows[summed])
            rows[row] = {c: min(units // 2, _MOST_UNITS) for c, units in total.items() if units > 1}
            capacities[row] = capacity // 2
            for column, units in rows[row].items():
                self._uses[column][row] = units

    def _lay_out(self, columns: Sequence[Mapping[int, int]]) -> None:
        rows = np.fromiter(map(self.row_at.__getitem__, chain.from_iterable(columns)), np.int64)
        units = np.fromiter(chain.from_iterable(uses.values() for uses in columns), np.int64)
        lengths = np.fromiter(map(len, columns), np.int64)
        starts = np.cumsum(lengths) - lengths
        places = [starts[lengths > p] + p for p in range(lengths.max(initial=0))]
        self.rows, self.units = [rows[at] for at in places], [units[at] for at in places]
        self.size = len(rows) + len(self.row_at)
        demand = np.zeros(len(self.row_at), np.int64)
        np.add.at(demand, rows, units)
        self.capacities = np.minimum(demand, np.array([*self._capacities.values()], np.int64))
