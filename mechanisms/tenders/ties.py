"""Awards that score just the same: which of them wins, and where they differ."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import replace

from mechanisms.model.bidbook import reading_order
from mechanisms.model.tender import Quote
from mechanisms.model.tender_result import TiedLot
from mechanisms.tenders.program import TenderProgram
from mechanisms.tenders.scoring import Scored
from solvers.exact.mixed import cheapest
from solvers.model.mixed import Mixed, Sum, added, times

_MOST_NEAR_MISSES = 20
_BLUR = 1e-12


class Ties:
    """Of the awards that score no more than `best`, the one that leaves least unbought, and then
    has the least sum of units times luck. That with the greatest sum shows who lost by it.

    Unless it looks `everywhere`, only a quote at the same price as a winning one can come in.
    """

    def __init__(
        self,
        program: TenderProgram,
        best: Scored,
        seconds_left: Callable[[], float],
        *,
        everywhere: bool,
    ) -> None:
        self.best, self.is_settled = best, everywhere
        self._program, self._clock = program, seconds_left
        self._free = None if everywhere else _level_quotes(best)

    def broken_by(self, luck: Callable[[str, str], float]) -> tuple[TiedLot, ...]:
        """Afterwards `best` is the winner."""
        if self._is_alone() if self._free is None else not self._free:
            return ()
        program, lots = self._program, self.best.tender.lot
        mixed = self._as_cheap()
        unbought = {column: 1.0 for lot, column in program.unbought.items() if lots[lot].reserve}
        if self._left_out():
            self.best = self._least(mixed, unbought)
        mixed.require(unbought, upper=self._left_out())
        lucks = added(times(luck(*key), units) for key, units in program.units.items())
        self.best = self._least(mixed, lucks)
        rival = self._least(mixed, times(-1, lucks))
        return _differences(self.best, rival) if rival.score == self.best.score else ()

    def _is_alone(self) -> bool:
        """Usually it is, and a search that is guided by the costs shows that soonest."""
        mixed, score = self._program.mixed.copy(), float(self.best.score)
        self._program.cut_off(self.best.choice, mixed)
        above = score + _BLUR * abs(score) + 10.0**-self.best.tender.unit.decimals / 2
        return cheapest(mixed, self._clock, known=above).bound >= (score + above) / 2

    def _left_out(self) -> int:
        lots = self.best.tender.lot
        return sum(units for lot, units in self.best.unbought.items() if lots[lot].reserve)

    def _as_cheap(self) -> Mixed:
        mixed, score = self._program.mixed.copy(), float(self.best.score)
        costs = {column: cost for column, cost in enumerate(mixed.costs) if cost}
        mixed.require(costs, upper=score + _BLUR * abs(score))
        for offer, (column, step) in self._program.columns.items():
            if self._free is not None and offer not in self._free:
                mixed.most[column] = taken = self.best.choice.get(offer, 0) // step
                if taken:
                    mixed.require({column: 1}, lower=taken)
        return mixed

    def _least(self, mixed: Mixed, aim: Sum) -> Scored:
        """An award that only the solver's tolerance lets in is cut off."""
        mixed.costs = [0] * len(mixed.costs)
        mixed.charge(aim)
        for _ in range(_MOST_NEAR_MISSES):
            found = cheapest(mixed, self._clock, plainly=True)
            if found.x is None or self._clock() <= 0 or math.isinf(found.bound):
                break
            other = replace(self.best, choice=self._program.choice(found.x))
            if self._program.allows(other) and other.score <= self.best.score:
                return other
            self._program.cut_off(other.choice, mixed)
        self.is_settled = False
        return self.best


def _level_quotes(best: Scored) -> set[Quote]:
    """The winning quotes that another matches, and those others."""
    level = {(o.lot, o.price): list[Quote]() for o in best.choice if isinstance(o, Quote)}
    for quote in best.tender.quotes:
        level.get((quote.lot, quote.price), []).append(quote)
    return {quote for quotes in level.values() if quotes[1:] for quote in quotes}


def _differences(best: Scored, rival: Scored) -> tuple[TiedLot, ...]:
    more = defaultdict[str, dict[str, int]](lambda: defaultdict(int))
    for scored, sign in ((best, 1), (rival, -1)):
        for line in scored.lines:
            more[line.lot][line.supplier] += sign * line.units

    def those(units: Mapping[str, int], sign: int) -> tuple[str, ...]:
        return tuple(sorted((name for name in units if sign * units[name] > 0), key=reading_order))

    moved = (lot for lot in best.tender.lot if any(more[lot].values()))
    return tuple(TiedLot(lot, those(more[lot], 1), those(more[lot], -1)) for lot in moved)
