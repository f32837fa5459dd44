"""A recorded scenario as a mixed integer program.

It is made from the verifier's reading of the record, and shares nothing with the program that made
the award. Every award that scores no more than the recorded one is a solution here, at no more
than its score. So a floor under this program is a floor under the scenario.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction

from auctions.audit.verifier.claims import NotCheckableError
from auctions.audit.verifier.tenders.market import Key, Ladder, Market, Source
from auctions.audit.verifier.tenders.scoring import Level, Rule, Scored
from solvers.model.hypergraph import Floats
from solvers.model.mixed import Mixed, Sum, added, times

_MOST_UNITS = 10**9
_MOST_ROWS = 3_000_000
_WIDEST = 10**4
"""A cost of more times the score than this would blur the others, in floating point."""


class Program:
    """Columns for the offers, the discounts that they reach, and what stays unbought."""

    def __init__(self, recorded: Scored) -> None:
        self.scenario, self.mixed = recorded.scenario, Mixed()
        self.market, rules = self.scenario.market, self.scenario.rules
        if max(self.market.wanted.values(), default=0) > _MOST_UNITS:
            raise NotCheckableError("Its quantities are too large to solve with.")
        self.units, self.spend = (defaultdict[Key, dict[int, float]](dict) for _ in range(2))
        self.unbought: dict[str, int] = {}
        self._columns: dict[Source, tuple[int, int]] = {}
        self._flags: dict[frozenset[Key], Sum] = {}
        self._own = defaultdict[str, list[Key]](list)
        self._has_floors = any(map(_rewards_more, rules))
        has_bonus = any(factor < 0 for factor in self.scenario.factors.values())
        self._add_offers(math.inf if has_bonus else recorded.score)
        self._cover(recorded.short)
        for rule in (rule for rule in rules if rule.measure == "winners"):
            self._add_rule(rule)
        must_take = has_bonus or any(r.measure == "spend" and _rewards_more(r) for r in rules)
        for ladder in self.market.ladders:
            self._add_discounts(ladder, must_take=must_take)
        for rule in (rule for rule in rules if rule.measure != "winners"):
            self._add_rule(rule)
        for key, spend in self.spend.items():
            self.mixed.charge(spend, float(self.scenario.factors.get(key, 1)))
        for key, units in self.scenario.kept.items():
            self.mixed.require(self.units.get(key, {}), lower=units)
        widest = _WIDEST * float(abs(recorded.score) + 1)
        if min(self.mixed.costs, default=0) < -widest:
            raise NotCheckableError("Its prices lie too far apart to solve with.")
        self.mixed.costs = [min(cost, widest) for cost in self.mixed.costs]

    def scored(self, x: Floats) -> Scored:
        """A solution, to be judged in exact arithmetic."""
        taken = {
            source: round(x[column]) * step for source, (column, step) in self._columns.items()
        }
        return Scored(self.scenario, {source: n for source, n in taken.items() if n})

    def _add_offers(self, score: Fraction | float) -> None:
        """Where one supplier must give all of a lot, a quote is for all of it or cannot win."""
        market = self.market
        whole = {lot for rule in self.scenario.rules for lot in _single_sourced(rule, market)}
        whole -= {*market.ceilings, *market.lacking}
        for source in market.sources:
            market.tick()
            lot = next(iter(source.units))
            step = market.wanted[lot] if lot in whole and not source.package else 1
            least = step * sum(self.scenario.least(source, lot) for lot in source.units)
            if step <= source.most and least <= score:
                self._columns[source] = (column := self.mixed.column(source.most // step)), step
                for lot, units in source.units.items():
                    self.units[source.supplier, lot][column] = step * units
                    self.spend[source.supplier, lot][column] = float(step * source.costs[lot])
        for key in self.units:
            self._own[key[0]].append(key)

    def _cover(self, short: int) -> None:
        market, given = self.market, defaultdict[str, list[Sum]](list)
        for (_, lot), units in self.units.items():
            given[lot].append(units)
        for lot, wanted in market.wanted.items():
            if spare := wanted if lot in market.ceilings else market.lacking.get(lot, 0):
                column = self.unbought[lot] = self.mixed.column(spare, whole=False)
                self.mixed.charge({column: float(market.ceilings.get(lot, 0))})
                given[lot].append({column: 1})
            self.mixed.require(added(given[lot]), wanted, wanted)
        if market.lacking:
            self.mixed.require({self.unbought[lot]: 1 for lot in market.lacking}, upper=short)

    def _add_discounts(self, ladder: Ladder, *, must_take: bool) -> None:
        """A tier that is on takes its further rate off a copy of each quote's column. Unless
        spending more could help, nothing need force it on."""
        mixed, before = self.mixed, Fraction(0)
        quotes = {
            source: self._columns[source] for source in ladder.quotes if source in self._columns
        }
        in_full = {self._in_full(column): 1.0 for column, _ in quotes.values()}
        for at_least, rate in sorted(ladder.tiers):
            if rate <= before or at_least > len(quotes):
                continue
            self._check_size()
            on, copies = mixed.column(switch=True), {}
            for source, (column, step) in quotes.items():
                ((lot, price),), most = source.costs.items(), mixed.most[column]
                copy = mixed.column(most, whole=False)
                mixed.require({copy: 1, column: -1}, upper=0)
                mixed.require({copy: 1, on: -most}, upper=0)
                if must_take:
                    mixed.require({column: 1, copy: -1, on: most}, upper=most)
                self.spend[source.supplier, lot][copy] = float(step * price * (before - rate))
                copies[copy] = 1 / most
            mixed.require(copies | {on: -at_least}, lower=0)
            if any(mixed.most[copy] > 1 for copy in copies):
                mixed.require(in_full | {on: -at_least}, lower=0)
            if must_take:
                mixed.require(in_full | {on: at_least - 1 - len(quotes)}, upper=at_least - 1)
            if at_least and (gate := self._gate(ladder.quotes[0].supplier)):
                mixed.require(added([gate, {on: -1}]), lower=0)
            before = rate

    def _in_full(self, column: int) -> int:
        if (most := self.mixed.most[column]) == 1:
            return column
        flag = self.mixed.column()
        self.mixed.require({column: 1, flag: -most}, lower=0)
        self.mixed.require({column: 1, flag: -1}, upper=most - 1)
        return flag

    def _add_rule(self, rule: Rule) -> None:
        for every, cases in rule.groups(self.units) if rule.levels else ():
            self._check_size()
            has_share = any(level.is_share for level in rule.levels)
            whole = self._whole(every, rule.measure) if has_share else ({}, 0)
            for supplier, keys in cases.items():
                won = self._measured(keys, rule.measure)
                gate = None if rule.each_lot else self._gate(supplier)
                for level in rule.levels:
                    self._hold(rule, level, won, whole, gate if level.sign > 0 else None)
            for level in (level for level in rule.levels if level.sign < 0 and rule.idle(cases)):
                self._hold(rule, level, {}, whole, None, rule.idle(cases))

    def _hold(
        self,
        rule: Rule,
        level: Level,
        won: Sum,
        whole: tuple[Sum, int],
        gate: Sum | None,
        cases: int = 1,
    ) -> None:
        """One end of a rule, in so many like `cases`. A supplier who wins nothing needs no room
        under a cap, which makes the LP far tighter where the winners are counted."""
        varying, fixed = (whole[0], level.value * whole[1]) if level.is_share else ({}, level.value)
        parts, end = [times(level.sign, won)], level.sign * fixed
        parts.append(times(-level.sign * float(level.value), varying))
        if rule.penalty is not None:
            breach = self.mixed.column(math.inf, whole=False)
            self.mixed.charge({breach: float(cases * rule.penalty)})
            parts.append({breach: -1})
        elif rule.measure != "spend" and not varying:
            end = Fraction(math.floor(end))
        if gate and not varying:
            self.mixed.require(added([*parts, times(-float(end), gate)]), upper=0)
        else:
            self.mixed.require(added(parts), upper=float(end))

    def _whole(self, keys: list[Key], measure: str) -> tuple[Sum, int]:
        """A measure over all suppliers, as at most one column and a constant."""
        lots = {lot for _, lot in keys}
        if measure == "units" and lots.isdisjoint(self.unbought):
            return {}, sum(self.market.wanted[lot] for lot in lots)
        total = self._measured(keys, measure)
        size = max(map(abs, total.values()), default=0) or 1
        column = self.mixed.column(math.inf, whole=False)
        self.mixed.require({**total, column: -size}, 0, 0)
        return {column: size}, 0

    def _measured(self, keys: Iterable[Key], measure: str) -> Sum:
        if measure in ("units", "spend"):
            return added((self.units if measure == "units" else self.spend)[key] for key in keys)
        apart = defaultdict[str, list[Key]](list)
        for supplier, lot in keys:
            apart[lot if measure == "lots" else supplier].append((supplier, lot))
        return added(map(self._flag, apart.values()))

    def _flag(self, keys: list[Key]) -> Sum:
        """1 if anything is won there."""
        if (known := frozenset(keys)) not in self._flags:
            mixed, columns = self.mixed, [column for key in keys for column in self.units[key]]
            if len(keys) == 1 and all(mixed.most[column] == 1 for column in columns):
                return dict.fromkeys(columns, 1)  # On one lot, these exclude each other.
            flag = mixed.column(switch=len({lot for _, lot in keys}) > 1)
            for key in keys:
                parts = {column: 1 / mixed.most[column] for column in self.units[key]}
                mixed.require(parts | {flag: -1}, upper=0)
            if self._has_floors:
                mixed.require(dict.fromkeys(columns, 1.0) | {flag: -1}, lower=0)
            self._flags[known] = {flag: 1}
        return self._flags[known]

    def _gate(self, supplier: str) -> Sum | None:
        """The flag for whether they win at all, if a rule has needed one."""
        return self._flags.get(frozenset(self._own.get(supplier, ())))

    def _check_size(self) -> None:
        self.market.tick()
        if len(self.mixed.rows) > _MOST_ROWS:
            raise NotCheckableError("It has too many rules and discounts to solve again.")


def covering(market: Market) -> tuple[Mixed, list[frozenset[str]]]:
    """The packages, with no lot in two, that make up most of what the quotes lack."""
    mixed, takers = Mixed(), defaultdict[str, dict[int, float]](dict)
    bundles = list(dict.fromkeys(source.package for source in market.packages.values()))
    for lots in bundles:
        mixed.charge({(column := mixed.column()): -sum(market.lacking.get(n, 0) for n in lots)})
        for lot in sorted(lots):
            takers[lot][column] = 1
    for row in takers.values():
        mixed.require(row, upper=1)
    return mixed, bundles


def _rewards_more(rule: Rule) -> bool:
    return any(level.sign < 0 or level.is_share for level in rule.levels)


def _single_sourced(rule: Rule, market: Market) -> Iterable[str]:
    is_on_all = not rule.each_supplier and len(rule.suppliers) == len(market.suppliers)
    is_one = any(v.sign > 0 and not v.is_share and v.value < 2 for v in rule.levels)
    is_hard = rule.measure == "winners" and rule.penalty is None
    return rule.lots if is_on_all and is_one and is_hard else ()
