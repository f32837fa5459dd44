"""Could a bidder have done better by lying? Their counted bids stand for their true values.

Every point is a whole clearing by the auction's own mechanism. A lottery's odds are known exactly,
so nothing is sampled.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from auctions.clearing.explanation import money
from mechanisms.model.bidbook import Bid, BidBook, BidKey, with_counts
from mechanisms.model.context import Context, Progress, silent
from mechanisms.model.limit_set import UnmetLimitsError
from mechanisms.model.rules import Rules
from mechanisms.registry import Mechanism
from mechanisms.wording.quoting import quote
from solvers.packing.ranges import size

_Sheet = Mapping[BidKey, int]
_CHARTED = [100, 50, 200, 0, 150, 80, 120, 30, 90, 110, 70, 60, 40, 20, 10, 175, 135, 95, 105]
"""Percentages of the true values, in an order that leaves a fair chart if time runs out."""
_ONE_BID_FACTORS = [Fraction(n, 100) for n in (0, 50, 80, 95, 125, 200)]
_MOST_SINGLED_OUT = 4
_HALVINGS = 12


@dataclass(frozen=True)
class Incentives:
    """`curve` pairs a factor on all of the bidder's bids with the expected utility that it gives.

    `gain` is what `best_lie` would have added to `honest`; 0 if no lie beat it by more than the
    rounding of prices. `complete` is false if the time limit ended the search.
    """

    bidder: str
    honest: float
    curve: tuple[tuple[float, float], ...]
    gain: float
    best_lie: str | None
    best_bids: tuple[Bid, ...]
    tried: int
    complete: bool
    decimals: int

    @property
    def finding(self) -> str:
        """The outcome of the search, in a sentence or two."""
        honest, gain = (f"{amount:,.{self.decimals}f}" for amount in (self.honest, self.gain))
        found = (
            f"The best lie found, {self.best_lie}, would have gained {gain} more."
            if self.best_lie
            else f"None of the {self.tried:,} lies tried would have done better."
        )
        hurried = "" if self.complete else " The time limit ended the search early."
        return f"Bidding honestly, {self.bidder} could expect to gain {honest}. {found}{hurried}"

    def to_dict(self) -> dict[str, Any]:
        """As `lotwise audit --json` prints it."""
        return {
            "bidder": self.bidder,
            "honest": self.honest,
            "curve": [{"factor": factor, "utility": utility} for factor, utility in self.curve],
            "gain": self.gain,
            "best_lie": self.best_lie,
            "best_bids": [{"lots": [*b.lots], "amount": f"{b.amount:f}"} for b in self.best_bids],
            "tried": self.tried,
            "complete": self.complete,
        }


class OutOfTimeError(Exception):
    """The time limit came before a clearing had finished."""


def incentives(
    book: BidBook,
    rules: Rules,
    mechanism: Mechanism,
    bidder: str,
    seconds_left: Callable[[], float],
    progress: Progress = silent,
) -> Incentives:
    """Scale all of a bidder's bids together, then each of their largest alone.

    Raises `OutOfTimeError` if not even the honest bids could be cleared in time.
    """
    search = _Search(book, rules, mechanism, bidder, seconds_left)
    honest, curve, complete = search.attempt(search.values, ""), {}, True
    try:
        for done, percent in enumerate(_CHARTED):
            progress("Trying other bids", done, len(_CHARTED))
            curve[Fraction(percent, 100)] = search.scaled(Fraction(percent, 100))
        search.close_in(curve)
        for done, (sheet, lie) in enumerate(lies := list(search.about_one_bid())):
            progress("Trying one bid at a time", done, len(lies))
            search.attempt(sheet, lie)
    except OutOfTimeError:
        complete = False
    best, sheet, lie = max(search.tried.values(), key=lambda found: found[0])
    # Each of two sets of prices is rounded by up to half a unit, on each bid that wins.
    pays = best - honest > min(
        rules.max_wins * len({rules.group_of(*key[1:]) for key in search.values}),
        len(search.values),
    )
    return Incentives(
        bidder=bidder,
        honest=book.unit.approximate(honest),
        curve=tuple(
            (float(factor), book.unit.approximate(utility))
            for factor, utility in sorted(({Fraction(1): honest} | curve).items())
        ),
        gain=book.unit.approximate(best - honest) if pays else 0.0,
        best_lie=lie if pays else None,
        best_bids=search.bids(sheet) if pays else (),
        tried=len(search.tried) - 1,
        complete=complete,
        decimals=book.unit.decimals,
    )


class _Search:
    """The sheets tried so far for one bidder, each with its utility in units and its name."""

    def __init__(
        self,
        book: BidBook,
        rules: Rules,
        mechanism: Mechanism,
        bidder: str,
        seconds_left: Callable[[], float],
    ) -> None:
        self.book, self.rules, self.mechanism, self.bidder = book, rules, mechanism, bidder
        self.values = {b.key: book.unit.count(b.amount) for b in book.bids if b.bidder == bidder}
        self.others = tuple(bid for bid in book.bids if bid.bidder != bidder)
        self.tried: dict[tuple[int, ...], tuple[Fraction, _Sheet, str]] = {}
        self.context = Context(
            draw=lambda _: 0, seconds_left=seconds_left, all_prices=True, only_for=bidder
        )

    def bids(self, sheet: _Sheet) -> tuple[Bid, ...]:
        amount = self.book.unit.amount
        # A sheet's 0 stands for no bid, except for a supplier who did ask for nothing.
        made = (key for key, n in sheet.items() if n or not self.values[key])
        return tuple(Bid(key[0], key[1], amount(sheet[key]), "", key[2]) for key in made)

    def attempt(self, sheet: _Sheet, lie: str) -> Fraction:
        if (key := tuple(sheet.values())) not in self.tried:
            if self.tried and self.context.seconds_left() <= 0:
                raise OutOfTimeError
            self.tried[key] = self._utility(sheet), sheet, lie
        return self.tried[key][0]

    def scaled(self, factor: Fraction) -> Fraction:
        sheet = {key: round(value * factor) for key, value in self.values.items()}
        return self.attempt(sheet, f"bidding {100 * float(factor):.5g}% of every value")

    def close_in(self, curve: dict[Fraction, Fraction]) -> None:
        """Where shading pays, its best is at a cliff between two of the charted points."""
        step = Fraction(1, 20)
        for _ in range(_HALVINGS):
            peak = max(sorted(curve), key=curve.__getitem__)
            if curve[peak] - curve[Fraction(1)] <= 1:
                return
            for factor in (max(peak - step, Fraction(0)), peak + step):
                curve[factor] = self.scaled(factor)
            step /= 2

    def about_one_bid(self) -> Iterator[tuple[_Sheet, str]]:
        if len(self.values) < 2:
            return
        unit = self.book.unit
        largest = sorted(self.values, key=self.values.__getitem__, reverse=True)
        for key in largest[:_MOST_SINGLED_OUT]:
            bundle, value = quote(" + ".join(with_counts(key[1]))), self.values[key]
            yield {**dict.fromkeys(self.values, 0), key: value}, f"bidding only on {bundle}"
            for amount in (round(value * factor) for factor in _ONE_BID_FACTORS):
                change = f"bidding {money(unit.amount(amount))}" if amount else "not bidding"
                yield {**self.values, key: amount}, f"{change} on {bundle}"

    def _utility(self, sheet: _Sheet) -> Fraction:
        book = replace(self.book, bids=self.others + self.bids(sheet), currency_unit=self.book.unit)
        try:
            outcome = self.mechanism.run(book, self.rules, self.context)
        except UnmetLimitsError:
            return Fraction(0)
        if not outcome.optimal:
            raise OutOfTimeError
        if lottery := outcome.lottery:
            chances = [
                (e.key, e.price or Decimal(0), Fraction(size(e.ranges), lottery.tickets))
                for e in lottery.entries
            ]
        else:
            chances = [(w.key, w.price, Fraction(1)) for w in outcome.winners]
        return Fraction(
            sum(
                odds * book.sign * (self.values[key] - book.unit.count(price))
                for key, price, odds in chances
                if key in self.values
            )
        )
