"""What a choice of offers costs and scores, and which rules it breaks, in exact arithmetic."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import product
from typing import NamedTuple

from mechanisms.model.limits import Bound, Limit, Measure
from mechanisms.model.tender import KEPT, Choice, Package, Quote, Tender
from mechanisms.model.tender_result import Award, Breach, Uncovered

Case = tuple[str, str]
"""The supplier and the lot that a limit takes apart. Each is empty where they count together."""


class Line(NamedTuple):
    """What one winning offer gives of one lot, before rounding."""

    supplier: str
    lot: str
    units: int
    cost: Fraction
    offer: Quote | Package
    rate: Fraction = Fraction(0)


class Reach:
    """Whom and what a limit is about, in one tender."""

    def __init__(self, tender: Tender, limit: Limit) -> None:
        self.limit = limit
        self.suppliers = dict.fromkeys(limit.bidders.among(tender.known_suppliers))
        inside = limit.lots.among(tender.known_lots)
        self.lots = dict.fromkeys(lot for lot in inside if tender.lot[lot].supply)

    def case(self, supplier: str, lot: str) -> Case | None:
        """The case in which this supplier's units of this lot count, if any."""
        if supplier not in self.suppliers or lot not in self.lots:
            return None
        return supplier * self.limit.bidders.each, lot * self.limit.lots.each

    def whole(self, lot: str) -> str | None:
        """The same over all suppliers, of which a percentage is."""
        return lot * self.limit.lots.each if lot in self.lots else None

    def cases(self) -> Iterator[Case]:
        """All of them, also those in which nothing can be won."""
        each = self.limit.bidders.each, self.limit.lots.each
        return product(self.suppliers if each[0] else [""], self.lots if each[1] else [""])


@dataclass(frozen=True)
class Scored:
    """A choice under some limits."""

    tender: Tender
    limits: Sequence[Limit]
    choice: Choice

    @cached_property
    def lines(self) -> list[Line]:
        """Every discount that is reached is taken."""
        tender, rates = self.tender, defaultdict[Quote, Fraction](Fraction)
        for tiers in tender.tiers:
            won = [quote for quote in tiers.quotes if quote in self.choice]
            in_full = sum(self.choice[quote] == tender.size(quote) for quote in won)
            rate = max((rate for least, rate in tiers.steps if least <= in_full), default=0)
            for quote in won:
                rates[quote] += rate
        lines = []
        for offer, units in self.choice.items():
            if isinstance(offer, Quote):
                cost = units * Fraction(offer.price) * (1 - rates[offer])
                lines.append(Line(offer.supplier, offer.lot, units, cost, offer, rates[offer]))
            else:
                for lot, share in tender.shares(offer).items():
                    lines.append(Line(offer.supplier, lot, tender.lot[lot].supply, share, offer))
        return lines

    @cached_property
    def unbought(self) -> Mapping[str, int]:
        """By lot, where it is not 0. It is below 0 where too much is bought."""
        left = Counter({lot.name: lot.supply for lot in self.tender.lots})
        for line in self.lines:
            left[line.lot] -= line.units
        return {lot: units for lot, units in left.items() if units}

    @cached_property
    def misses(self) -> list[Fraction]:
        """By how much of its measure each limit is missed, over all its cases."""
        return [self._miss(reach) for reach in self._reaches]

    @cached_property
    def score(self) -> Fraction:
        """What the search minimises."""
        lots = self.tender.lot
        total = measured(self.lines, "spend")
        total += sum(Fraction(lots[lot].reserve) * units for lot, units in self.unbought.items())
        for reach, miss in zip(self._reaches, self.misses, strict=True):
            total += Fraction(reach.limit.penalty or 0) * miss
            if adjust := reach.limit.adjust:
                chosen = (line for line in self.lines if reach.case(line.supplier, line.lot))
                total += Fraction(adjust) / 100 * measured(chosen, "spend")
        return total

    @cached_property
    def broken(self) -> list[str]:
        """The hard rules that it breaks, by name."""
        pairs = zip(self.limits, self.misses, strict=True)
        names = [limit.rule for limit, miss in pairs if miss and limit.penalty is None]
        won = {(line.supplier, line.lot): line.units for line in self.lines}
        is_kept = all(won.get(key, 0) >= units for key, units in self.tender.kept.items())
        return list(dict.fromkeys(names)) + [KEPT] * (not is_kept)

    @cached_property
    def awards(self) -> tuple[Award, ...]:
        """In the order of the lots. Each is rounded once, half to even, and those of a package add
        up to its ask."""
        tender, unit = self.tender, self.tender.unit
        by_offer = defaultdict[Quote | Package, list[Line]](list)
        for line in sorted(self.lines, key=lambda line: line.lot):
            by_offer[line.offer].append(line)
        awards = []
        for offer, lines in by_offer.items():
            lots = offer.lots if isinstance(offer, Package) else ()
            costs = _apportioned([line.cost * 10**unit.decimals for line in lines])
            for (supplier, lot, units, _, _, rate), cost in zip(lines, costs, strict=True):
                awards.append(
                    Award(supplier, lot, units, unit.amount(cost), _decimal(rate * 100), lots)
                )
        place = {name: n for n, name in enumerate(tender.suppliers)}
        order = {lot: n for n, lot in enumerate(tender.lot)}
        return tuple(sorted(awards, key=lambda a: (order[a.lot], place[a.supplier])))

    @property
    def cost(self) -> Decimal:
        """What is paid."""
        return self.tender.unit.total(award.cost for award in self.awards)

    @property
    def uncovered(self) -> tuple[Uncovered, ...]:
        """A lot with a ceiling may be short for both reasons."""
        tender, offered = self.tender, Counter[str]()
        for quote in tender.quotes if self.unbought else ():
            offered[quote.lot] += tender.size(quote)
        for package in filter(tender.can_win, tender.packages):
            offered.update({lot: tender.lot[lot].supply for lot in package.lots})
        found = []
        for name, units in self.unbought.items():
            lot = tender.lot[name]
            lacking = max(lot.supply - offered[name], 0) if lot.reserve else units
            found += [Uncovered(name, lacking, "not_offered")] * bool(lacking)
            found += [Uncovered(name, units - lacking, "over_ceiling")] * (units > lacking)
        return tuple(found)

    @property
    def breaches(self) -> tuple[Breach, ...]:
        """The soft limits that it misses."""
        return tuple(
            Breach(limit.rule, _decimal(miss), rounded(self.tender, miss * Fraction(limit.penalty)))
            for limit, miss in zip(self.limits, self.misses, strict=True)
            if miss and limit.penalty is not None
        )

    @cached_property
    def _reaches(self) -> list[Reach]:
        return [Reach(self.tender, limit) for limit in self.limits]

    def _miss(self, reach: Reach) -> Fraction:
        limit = reach.limit
        own, every = defaultdict[Case, list[Line]](list), defaultdict[str, list[Line]](list)
        for line in self.lines:
            if (key := reach.whole(line.lot)) is not None:
                every[key].append(line)
            if case := reach.case(line.supplier, line.lot):
                own[case].append(line)
        wholes = {key: measured(lines, limit.measure) for key, lines in every.items()}

        def level(bound: Bound, case: Case) -> Fraction:
            return Fraction(bound.value) * (
                wholes.get(case[1], 0) / Fraction(100) if bound.is_share else 1
            )

        miss = Fraction(0)
        for case in reach.cases() if limit.at_least else list(own):
            won = measured(own.get(case, ()), limit.measure)
            miss += max(level(limit.at_least, case), won) - won if limit.at_least else 0
            miss += won - min(level(limit.at_most, case), won) if limit.at_most else 0
        return miss


def measured(lines: Iterable[Line], measure: Measure) -> Fraction:
    """How much of a measure these lines come to."""
    if measure == "spend":
        return sum((line.cost for line in lines), Fraction(0))
    if measure == "units":
        return Fraction(sum(line.units for line in lines))
    return Fraction(len({line.lot if measure == "lots" else line.supplier for line in lines}))


def rounded(tender: Tender, amount: Fraction) -> Decimal:
    """To the tender's unit, half to even."""
    return tender.unit.amount(round(amount * 10**tender.unit.decimals))


def choice_of(tender: Tender, awards: Iterable[Award]) -> Choice:
    """The offers behind some awards, less any that the tender no longer has."""
    packages = {(p.supplier, frozenset(p.lots)): p for p in tender.packages}
    choice: dict[Quote | Package, int] = {}
    for award in awards:
        if package := packages.get((award.supplier, frozenset(award.package))):
            choice[package] = 1
        elif not award.package and (quote := tender.quote.get((award.supplier, award.lot))):
            choice[quote] = award.quantity
    return choice


def _apportioned(parts: Sequence[Fraction]) -> list[int]:
    """Whole numbers that add up to the rounded sum, by largest remainder."""
    whole = [math.floor(part) for part in parts]
    by_remainder = sorted(range(len(parts)), key=lambda n: whole[n] - parts[n])
    for n in by_remainder[: round(sum(parts, Fraction(0))) - sum(whole)]:
        whole[n] += 1
    return whole


def _decimal(number: Fraction) -> Decimal:
    """To twelve places, with no trailing zeros."""
    return Decimal(f"{Decimal(f'{round(number * 10**12)}e-12'):f}".rstrip("0").rstrip("."))
