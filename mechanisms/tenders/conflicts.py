"""Why a scenario has no award: the fewest rules that cannot hold together, and what would help."""

import math
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import islice
from typing import Literal

from mechanisms.model.limits import Bound, Limit
from mechanisms.model.tender import KEPT, Tender
from mechanisms.model.tender_result import Remedy
from mechanisms.tenders.scoring import Scored
from mechanisms.tenders.search import Search, solve
from solvers.model.clocks import part_of

_MOST_CHECKS = 100
_MOST_STEPS = 20_000
"""For showing that no conflict is smaller, which can take exponentially many."""
_MOST_REMEDIES = 6
_PATIENCE = 15
"""The seconds that one check gets, or a twentieth of those left if that is more."""
_End = Literal["at_least", "at_most"]
_ENDS: tuple[_End, ...] = ("at_least", "at_most")


@dataclass(frozen=True)
class Conflict:
    """Rules that cannot hold together, and how much more than that was `proved`."""

    rules: tuple[str, ...]
    proved: Literal["smallest", "irreducible", "infeasible"]


class _UnsettledError(Exception):
    """The time or the steps ran out."""


class Infeasible:
    """A scenario that is known to have no award. `Tender.kept` counts as one of its rules."""

    def __init__(self, tender: Tender, limits: Sequence[Limit], search: Search) -> None:
        hard = (m for m in limits if m.penalty is None and (m.at_least or m.at_most))
        self._limits = [replace(limit, adjust=None) for limit in hard]
        self._tender, self._afresh = tender, replace(tender, kept={}) if tender.kept else tender
        self._search = Search(seconds_left=search.seconds_left, gap=1)
        self._rules = [*dict.fromkeys(m.rule for m in self._limits), *[KEPT] * bool(tender.kept)]
        self._broken: list[frozenset[str]] = []
        """What each award that was found breaks. Every conflict has a rule from each of these."""
        self._too_hard: set[frozenset[str]] = set()
        self._checks = self._steps = 0

    def conflict(self) -> Conflict:
        """Leave out each rule that the rest can do without, and then look for a smaller set."""
        rules = set(self._rules)
        proved: Literal["smallest", "irreducible", "infeasible"] = "infeasible"
        with suppress(_UnsettledError):
            self._reduce(rules)
            proved, self._checks = "irreducible", 0
            smaller = (self._conflict_from(frozenset(), size) for size in range(1, len(rules)))
            rules = set(next(filter(None, smaller), rules))
            proved = "smallest"
        return Conflict(tuple(rule for rule in self._rules if rule in rules), proved)

    def remedies(self, conflict: Conflict) -> tuple[Remedy, ...]:
        """For each bound in it that could end it alone, how far it must move."""
        ends = (
            (limit, end, bound)
            for limit in self._limits
            for end in _ENDS
            if limit.rule in conflict.rules and (bound := getattr(limit, end))
        )
        found = (self._remedy(conflict, *end) for end in islice(ends, _MOST_REMEDIES))
        return tuple(filter(None, found))

    def short_lots(self, conflict: Conflict) -> tuple[str, ...]:
        """Lots that could be covered, but are not by an award that meets these rules and covers
        about as much as it can."""
        tender, limits = self._under(conflict.rules)
        dear = Decimal(_most_spend(tender) + 1)
        lots = tuple(replace(lot, reserve=lot.reserve or dear) for lot in tender.lots)
        search = replace(_for_a_part(self._search, 1 / 4), gap=0.01)
        best = solve(replace(tender, lots=lots), limits, search).best
        free = best and solve(self._afresh, (), self._search).best
        if not best or not free:
            return ()
        short = (lot for lot, units in best.unbought.items() if units > free.unbought.get(lot, 0))
        return tuple(lot for lot in short if not tender.lot[lot].reserve)

    def _reduce(self, rules: set[str]) -> None:
        """Blocks of rules go first, so that few checks are needed where few of many conflict. A
        block whose check takes too long stays."""
        size, is_settled = len(rules), True
        while size > 1:
            size, order, is_settled = math.ceil(size / 2), sorted(rules), True
            for first in range(0, len(order), size):
                rest = rules - set(order[first : first + size])
                try:
                    rules &= rules if self._holds(rest) else rest
                except _UnsettledError:
                    is_settled = False
        if not is_settled:
            raise _UnsettledError

    def _conflict_from(self, rules: frozenset[str], size: int) -> frozenset[str] | None:
        """One of at most this size that has these rules, as a hitting set of what awards break."""
        self._steps += 1
        if self._steps > _MOST_STEPS or self._checks > _MOST_CHECKS:
            raise _UnsettledError
        if not self._holds(rules):
            return rules
        if len(rules) == size:
            return None
        missed = min((broken for broken in self._broken if not broken & rules), key=len)
        found = (self._conflict_from(rules | {rule}, size) for rule in sorted(missed))
        return next(filter(None, found), None)

    def _holds(self, rules: set[str] | frozenset[str]) -> bool:
        if any(not broken & rules for broken in self._broken):
            return True
        if rules in self._too_hard:
            raise _UnsettledError
        self._checks += 1
        self._too_hard.add(frozenset(rules))
        found = _award(*self._under(rules), _for_a_part(self._search, 1 / 20, _PATIENCE))
        self._too_hard.remove(frozenset(rules))
        if found:
            broken = Scored(self._tender, self._limits, found.choice).broken
            self._broken.append(frozenset(broken) - rules)
        return found is not None

    def _remedy(self, conflict: Conflict, limit: Limit, end: _End, bound: Bound) -> Remedy | None:
        """By bisection on whole numbers: under all the rules if that can be enough, and else under
        those of the conflict. A check that takes long is passed over, as if it had failed."""
        unsettled = set[int]()

        def holds(rules: Collection[str], value: int) -> bool:
            tender, limits = self._under(rules)
            moved = Bound(Decimal(value), bound.is_share)
            new = replace(limit, **{end: moved})  # type: ignore[arg-type]
            search = _for_a_part(self._search, 1 / 4)
            with suppress(_UnsettledError):
                return bool(_award(tender, [new if m is limit else m for m in limits], search))
            unsettled.add(value)
            return False

        if end == "at_least":
            good, bad = 0, math.ceil(bound.value)
        else:
            good, bad = 100 if bound.is_share else self._most(limit), math.floor(bound.value)
        choices = dict.fromkeys([tuple(self._rules), conflict.rules])
        if not (rules := next((rules for rules in choices if holds(rules, good)), None)):
            return None
        while abs(good - bad) > 1:
            middle = (good + bad) // 2
            good, bad = (middle, bad) if holds(rules, middle) else (good, middle)
        to, is_enough = str(Bound(Decimal(good), bound.is_share)), len(rules) == len(self._rules)
        return Remedy(limit.rule, end, str(bound), to, is_enough, bad not in unsettled)

    def _most(self, limit: Limit) -> int:
        tender = self._tender
        counts = {"winners": len(tender.suppliers), "lots": len(tender.lots)}
        counts |= {"units": sum(lot.supply for lot in tender.lots), "spend": _most_spend(tender)}
        return counts[limit.measure]

    def _under(self, rules: Collection[str]) -> tuple[Tender, list[Limit]]:
        limits = [limit for limit in self._limits if limit.rule in rules]
        return self._tender if KEPT in rules else self._afresh, limits


def _award(tender: Tender, limits: Sequence[Limit], search: Search) -> Scored | None:
    if search.seconds_left() <= 0:
        raise _UnsettledError
    solved = solve(tender, limits, search)
    if not solved.best and solved.status != "infeasible":
        raise _UnsettledError
    return solved.best


def _for_a_part(search: Search, part: float, at_least: float = 0) -> Search:
    return replace(search, seconds_left=part_of(search.seconds_left, part, at_least))


def _most_spend(tender: Tender) -> int:
    """No award costs more, with its unbought units at their ceilings."""
    dearest = {lot.name: lot.reserve for lot in tender.lots}
    for quote in tender.quotes:
        dearest[quote.lot] = max(dearest[quote.lot], quote.price)
    alone = sum(price * tender.lot[lot].supply for lot, price in dearest.items())
    return math.ceil(alone + sum(package.ask for package in tender.packages))
