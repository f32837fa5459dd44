"""What a choice of offers costs under a scenario's rules, and a floor under every choice."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from auctions.audit.verifier.tenders.market import Key, Market, Source
from auctions.records import tender_format
from mechanisms.wording.quoting import quote

Choice = Mapping[Source, int]
"""How many times each winning offer is taken."""


class Level(NamedTuple):
    """One end of a rule. `sign` is 1 for `at_most`, and -1 for `at_least`."""

    sign: int
    value: Fraction
    is_share: bool

    def missed(self, won: Fraction | int, whole: Fraction | int) -> Fraction:
        level = self.value * whole if self.is_share else self.value
        return max(self.sign * (won - level), Fraction(0))


class Rule:
    """A rule of the record, as it falls on one market."""

    def __init__(self, stated: tender_format.Rule, market: Market) -> None:
        market.tick()
        self.name, self.measure = stated["rule"], stated["measure"]
        who, where = stated.get("bidders"), stated.get("lots")
        self.each_supplier, self.each_lot = who == "each", where == "each"
        self.suppliers = set(market.suppliers).intersection(
            who if isinstance(who, list) else market.suppliers
        )
        if isinstance(where, dict):
            sought = {(where["heading"].casefold(), value.casefold()) for value in where["values"]}
            where = [
                name
                for name, lot in market.lots.items()
                if any((h.casefold(), c.casefold()) in sought for h, c in lot.get("details", ()))
            ]
        self.lots = market.wanted.keys() & (where if isinstance(where, list) else market.wanted)
        self.levels = [
            Level(sign, Fraction(text.rstrip("%")) / (100 if "%" in text else 1), "%" in text)
            for sign, text in ((1, stated.get("at_most")), (-1, stated.get("at_least")))
            if text
        ]
        self.penalty = Fraction(stated["penalty"]) if "penalty" in stated else None
        self.adjust = Fraction(stated.get("adjust", 0)) / 100

    def covers(self, supplier: str, lot: str) -> bool:
        return supplier in self.suppliers and lot in self.lots

    def groups(self, keys: Iterable[Key]) -> Iterator[tuple[list[Key], dict[str, list[Key]]]]:
        """For each lot that it takes apart, or for all together: the keys of every supplier there,
        and those of each case that has any. A case is a supplier, or "" for all together."""
        there: dict[str, list[Key]] = {lot: [] for lot in (self.lots if self.each_lot else [""])}
        for key in keys:
            if key[1] in self.lots:
                there[key[1] if self.each_lot else ""].append(key)
        for _, every in sorted(there.items()):
            cases: dict[str, list[Key]] = {}
            for key in every:
                if key[0] in self.suppliers:
                    cases.setdefault(key[0] if self.each_supplier else "", []).append(key)
            yield every, cases

    def idle(self, cases: Mapping[str, object]) -> int:
        """How many of a group's cases are not among these."""
        return (len(self.suppliers) if self.each_supplier else 1) - len(cases)


@dataclass
class Scenario:
    """A market, its rules, and the fewest units that some suppliers must keep."""

    market: Market
    rules: Sequence[Rule]
    kept: Mapping[Key, int]

    @cached_property
    def factors(self) -> Mapping[Key, Fraction]:
        """What each unit of money paid to a supplier for a lot counts for, where that is not 1."""
        factors = defaultdict[Key, Fraction](lambda: Fraction(1))
        for rule in (rule for rule in self.rules if rule.adjust):
            self.market.tick()
            keys = {
                (source.supplier, lot) for source in self.market.sources for lot in source.units
            }
            for key in (key for key in keys if rule.covers(*key)):
                factors[key] += rule.adjust
        return dict(factors)

    def least(self, source: Source, lot: str) -> Fraction:
        """The least that taking an offer once can add to the score, on one of its lots."""
        cost = source.costs[lot]
        if (factor := self.factors.get((source.supplier, lot))) is not None:
            cost *= factor
        off = self.market.most_off.get(source)
        return min(cost, cost * (1 - off)) if off else cost

    def floor(self, short: int) -> Fraction:
        """No award scores less: each lot is filled at the lowest unit prices that it could get.

        An award that leaves the fewest units unbought leaves only those that the quotes lack, and
        at most `short` of them. Rules and penalties can only add to this.
        """
        market, prices = self.market, defaultdict[str, list[tuple[Fraction, int]]](list)
        for source in market.sources:
            market.tick()
            for lot, units in source.units.items():
                prices[lot].append((self.least(source, lot) / units, units * source.most))
        parts = []
        for lot, left in market.wanted.items():
            spare = left if lot in market.ceilings else min(market.lacking.get(lot, 0), short)
            for price, units in sorted(
                [*prices[lot], (market.ceilings.get(lot, Fraction(0)), spare)]
            ):
                parts += [price * min(units, left)] if left else []
                left -= min(units, left)
        return market.total(parts)


@dataclass
class Scored:
    """A choice in a scenario. Every discount that it reaches is taken."""

    scenario: Scenario
    choice: Choice

    @cached_property
    def rates(self) -> Mapping[Source, Fraction]:
        rates = dict.fromkeys(self.choice, Fraction(0))
        for ladder in self.scenario.market.ladders:
            won = [source for source in ladder.quotes if source in self.choice]
            rate = ladder.rate(sum(self.choice[source] == source.most for source in won))
            for source in won:
                rates[source] += rate
        return rates

    def costs(self, source: Source) -> dict[str, Fraction]:
        """What a winning offer is paid for each of its lots, before rounding."""
        times = self.choice[source] * (1 - self.rates[source])
        return {lot: cost * times for lot, cost in source.costs.items()}

    @cached_property
    def units(self) -> Counter[Key]:
        units = Counter[Key]()
        for source, times in self.choice.items():
            units.update({(source.supplier, lot): n * times for lot, n in source.units.items()})
        return units

    @cached_property
    def spend(self) -> Mapping[Key, Fraction]:
        spend = defaultdict[Key, Fraction](Fraction)
        for source in self.choice:
            self.scenario.market.tick()
            for lot, cost in self.costs(source).items():
                spend[source.supplier, lot] += cost
        return spend

    @cached_property
    def unbought(self) -> Mapping[str, int]:
        """By lot. It is below 0 where too much is bought."""
        left = dict(self.scenario.market.wanted)
        for (_, lot), units in self.units.items():
            left[lot] -= units
        return left

    @property
    def short(self) -> int:
        """The unbought units of lots with no ceiling."""
        ceilings = self.scenario.market.ceilings
        return sum(units for lot, units in self.unbought.items() if lot not in ceilings)

    @cached_property
    def misses(self) -> list[tuple[Rule, Fraction]]:
        """The rules that it misses, and by how much over all their cases."""
        every = ((rule, self._miss(rule)) for rule in self.scenario.rules if rule.levels)
        return [(rule, miss) for rule, miss in every if miss]

    @cached_property
    def score(self) -> Fraction:
        factors, ceilings = self.scenario.factors, self.scenario.market.ceilings
        parts = [cost * factors.get(key, 1) for key, cost in self.spend.items()]
        parts += [ceiling * self.unbought[lot] for lot, ceiling in ceilings.items()]
        parts += [rule.penalty * miss for rule, miss in self.misses if rule.penalty]
        return self.scenario.market.total(parts)

    def faults(self) -> Iterator[str]:
        """Why it is not allowed, if it is not."""
        for lot, left in self.unbought.items():
            if left < 0:
                yield f"More of {quote(lot)} is bought than is wanted."
        for (supplier, lot), units in self.scenario.kept.items():
            if self.units[supplier, lot] < units:
                yield f"{supplier} does not keep their earlier award of {quote(lot)}."
        for rule, _ in self.misses:
            if rule.penalty is None:
                yield f"The award breaks the rule {quote(rule.name)}."

    def _miss(self, rule: Rule) -> Fraction:
        parts = []
        for every, cases in rule.groups(self.units):
            whole = self._measured(every, rule.measure)
            won = [self._measured(keys, rule.measure) for keys in cases.values()]
            for level in rule.levels:
                parts += [level.missed(own, whole) for own in won]
                parts.append(rule.idle(cases) * level.missed(0, whole))
        return self.scenario.market.total(parts)

    def _measured(self, keys: list[Key], measure: str) -> Fraction | int:
        if measure == "spend":
            return self.scenario.market.total(self.spend[key] for key in keys)
        if measure == "units":
            return sum(self.units[key] for key in keys)
        return len({lot if measure == "lots" else supplier for supplier, lot in keys})
