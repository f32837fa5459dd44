"""A scenario as a mixed integer program."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import groupby

from mechanisms.model.limits import Bound, Limit, Measure
from mechanisms.model.tender import Choice, Package, Quote, Tender, Tiers
from mechanisms.tenders.scoring import Case, Reach, Scored
from solvers.model.hypergraph import Floats
from solvers.model.mixed import Mixed, Sum, added, times

Key = tuple[str, str]
"""A supplier and a lot. Their quote and their packages exclude each other there."""


class TenderProgram:
    """Columns and rows come in the order of the names, so that of the input changes nothing.

    Lots with no ceiling may be `short` by so many units in all, and only where quotes are lacking.
    """

    def __init__(self, tender: Tender, limits: Sequence[Limit], short: int) -> None:
        self.tender, self.limits, self.mixed, self._short = tender, limits, Mixed(), short
        self.pays_to_spend = sum(min(limit.adjust or 0, 0) for limit in limits) <= -100
        reaches = [Reach(tender, limit) for limit in sorted(limits, key=_winners_first)]
        self.columns: dict[Quote | Package, tuple[int, int]] = {}
        """Each offer's column, and the units that 1 in it stands for."""
        self.units, self.spend = (defaultdict[Key, dict[int, float]](dict) for _ in range(2))
        self.unbought: dict[str, int] = {}
        self._flags: dict[tuple[Key, ...], Sum] = {}
        self._in_full: dict[Quote, int] = {}
        self.gates: dict[str, Sum] = {}
        self._lacking = lacking(tender)
        self._has_floors = any(map(_wants_more, limits))
        self._one_supplier = {lot for reach in reaches for lot in _single_sourced(reach)}
        self._add_offers()
        self._cover()
        for reach in reaches:
            self._open_gates(reach)
        is_exact = any(map(_wants_spend, limits)) or self.pays_to_spend
        for tiers in tender.tiers:
            self._add_discount(tiers, is_exact=is_exact)
        for spend in self.spend.values():
            self.mixed.charge(spend)
        for reach in reaches:
            self._add_limit(reach)
        for key, units in sorted(tender.kept.items()):
            self.mixed.require(self.units.get(key, {}), lower=units)

    def choice(self, x: Floats) -> Choice:
        """The offers that win in a solution."""
        taken = ((offer, round(x[column]) * step) for offer, (column, step) in self.columns.items())
        return {offer: units for offer, units in taken if units}

    def holds(self, choice: Choice) -> bool:
        """Whether each of its offers is here, and can win so many units."""
        placed = ((self.columns.get(offer), units) for offer, units in choice.items())
        return all(
            at and not n % at[1] and n // at[1] <= self.mixed.most[at[0]] for at, n in placed
        )

    def allows(self, scored: Scored) -> bool:
        """Whether a choice covers the lots and meets the hard rules, exactly."""
        left, lots = scored.unbought, self.tender.lot
        short = sum(units for lot, units in left.items() if not lots[lot].reserve)
        return min(left.values(), default=0) >= 0 and short <= self._short and not scored.broken

    def cut_off(self, choice: Choice, mixed: Mixed) -> None:
        """In a copy of the program, forbid just this choice."""
        differs: dict[int, float] = {}
        for offer, (column, step) in self.columns.items():
            if taken := choice.get(offer, 0) // step:
                less, more = mixed.column(), mixed.column()
                mixed.require(
                    {column: 1, less: mixed.most[column] - taken + 1}, upper=mixed.most[column]
                )
                mixed.require({column: 1, more: -taken - 1}, lower=0)
                differs |= {less: 1.0, more: 1.0}
            else:
                differs[column] = 1
        mixed.require(differs, lower=1)

    def _add_offers(self) -> None:
        """On a lot with one supplier, a quote wins whole, unless a part of it could be of use."""
        tender, mixed = self.tender, self.mixed
        counts = any(m.measure in ("units", "spend") and m.at_most for m in self.limits)
        parts_help = counts or self._has_floors or tender.kept
        for quote in sorted(
            filter(tender.can_win, tender.quotes), key=lambda q: (q.supplier, q.lot)
        ):
            lot, size, step = tender.lot[quote.lot], tender.size(quote), 1
            if lot.name in self._one_supplier:
                is_due = not lot.reserve and lot.name not in self._lacking
                if is_due and size < lot.supply:
                    continue
                step = size if is_due or not parts_help else 1
            self.columns[quote] = (column := mixed.column(size // step)), step
            self.units[quote.supplier, quote.lot][column] = step
            self.spend[quote.supplier, quote.lot][column] = step * float(quote.price)
        packages = filter(tender.can_win, tender.packages)
        for package in sorted(packages, key=lambda p: (p.supplier, sorted(p.lots))):
            self.columns[package] = (column := mixed.column()), 1
            for name, share in sorted(tender.shares(package).items()):
                self.units[package.supplier, name][column] = tender.lot[name].supply
                self.spend[package.supplier, name][column] = float(share)
        self.units = defaultdict(dict, sorted(self.units.items()))

    def _cover(self) -> None:
        offered = defaultdict[str, list[Sum]](list)
        for (_, name), units in self.units.items():
            offered[name].append(units)
        for name, lot in sorted(self.tender.lot.items()):
            if lot.reserve or name in self._lacking:
                column = self.mixed.column(self._lacking.get(name, lot.supply), whole=False)
                self.unbought[name] = column
                self.mixed.charge({column: float(lot.reserve)})
                offered[name].append({column: 1})
            if lot.supply:
                self.mixed.require(added(offered[name]), lot.supply, lot.supply)
        if self._lacking:
            self.mixed.require(
                {self.unbought[name]: 1 for name in self._lacking}, upper=self._short
            )

    def _open_gates(self, reach: Reach) -> None:
        """A supplier's gate is whether they win at all. Tying their discounts and their caps to it
        keeps the LP from taking much of a supplier at a small part of the count."""
        limit = reach.limit
        if limit.measure == "winners" and limit.at_most and not limit.lots.each:
            for supplier, own in groupby(self.units, key=lambda key: key[0]):
                keys = tuple(own)
                if all(reach.case(*key) for key in keys):
                    self.gates[supplier] = self._any(keys)

    def _add_discount(self, tiers: Tiers, *, is_exact: bool) -> None:
        """Each step is a switch, and each quote has a column for its units at that step's further
        rate. Only where spending more could help must a step that is reached be forced on."""
        mixed, before = self.mixed, 0.0
        quotes = [quote for quote in tiers.quotes if quote in self.columns]
        in_full = {self._won_in_full(quote): 1.0 for quote in quotes}
        for least, rate in tiers.steps:
            if least > len(quotes) or not quotes:
                return
            reached, counted = mixed.column(switch=True), {}
            for quote in quotes:
                column, step = self.columns[quote]
                most = mixed.most[column]
                off = mixed.column(most, whole=False)
                mixed.require({off: 1, column: -1}, upper=0)
                mixed.require({off: 1, reached: -most}, upper=0)
                if is_exact:
                    mixed.require({off: 1, column: -1, reached: -most}, lower=-most)
                saved = step * float(quote.price) * (float(rate) - before)
                self.spend[quote.supplier, quote.lot][off], counted[off] = -saved, 1 / most
            mixed.require(counted | {reached: -least}, lower=0)
            if any(mixed.most[self.columns[quote][0]] > 1 for quote in quotes):
                mixed.require(in_full | {reached: -least}, lower=0)
            if is_exact:
                mixed.require(in_full | {reached: least - 1 - len(quotes)}, upper=least - 1)
            if least and (gate := self.gates.get(quotes[0].supplier)):
                mixed.require(added([{reached: 1}, times(-1, gate)]), upper=0)
            before = float(rate)

    def _won_in_full(self, quote: Quote) -> int:
        column, _ = self.columns[quote]
        if (most := self.mixed.most[column]) == 1:
            return column
        if quote not in self._in_full:
            flag = self._in_full[quote] = self.mixed.column()
            self.mixed.require({column: 1, flag: -most}, lower=0)
            self.mixed.require({column: 1, flag: -1}, upper=most - 1)
        return self._in_full[quote]

    def _add_limit(self, reach: Reach) -> None:
        limit = reach.limit
        own, every = defaultdict[Case, list[Key]](list), defaultdict[str, list[Key]](list)
        for key in self.units:
            if (name := reach.whole(key[1])) is not None:
                every[name].append(key)
            if case := reach.case(*key):
                own[case].append(key)
        if limit.adjust:
            for keys in own.values():
                self.mixed.charge(self._measured(keys, "spend"), float(limit.adjust) / 100)
        ends = [(b, sign) for b, sign in ((limit.at_most, 1), (limit.at_least, -1)) if b]
        is_share = any(bound.is_share for bound, _ in ends)
        wholes = {n: self._whole(keys, limit.measure) for n, keys in every.items() if is_share}
        for case in sorted(reach.cases() if limit.at_least else own) if ends else ():
            won = self._measured(own.get(case, []), limit.measure)
            for bound, sign in ends:
                self._bound(limit, won, bound, sign, case[0], wholes.get(case[1], ({}, 0)))

    def _bound(
        self, limit: Limit, won: Sum, bound: Bound, sign: int, who: str, whole: tuple[Sum, int]
    ) -> None:
        """`sign × (won − level) ≤ breach`, where a share's level is of a sum and a constant."""
        part = Fraction(bound.value) / 100
        varying, level = (whole[0], part * whole[1]) if bound.is_share else ({}, part * 100)
        most, is_whole = sign * level, limit.measure != "spend" and not varying
        over = added([times(sign, won), times(-sign * float(part), varying)])
        gate = self.gates.get(who) if sign > 0 and not varying else None

        def require(most: Fraction | int, breach: Sum) -> None:
            room = times(-float(most), gate or {})
            self.mixed.require(added([over, breach, room]), upper=0 if gate else float(most))

        if limit.penalty is None:
            require(math.floor(most) if is_whole else most, {})
            return
        breach = self.mixed.column(math.inf, whole=False)
        self.mixed.charge({breach: float(limit.penalty)})
        require(most, {breach: -1})
        if is_whole and most % 1:  # The first whole number past the level breaches it by this much.
            require(math.floor(most), {breach: -1 / float(1 - most % 1)})

    def _whole(self, keys: list[Key], measure: Measure) -> tuple[Sum, int]:
        """A measure over all suppliers, in one column, since each supplier's row will have it."""
        if measure == "units":
            lots = dict.fromkeys(lot for _, lot in keys)
            left = {self.unbought[lot]: -1.0 for lot in lots if lot in self.unbought}
            wanted = sum(self.tender.lot[lot].supply for lot in lots)
            return (self._as_one(left, -1) if left else {}), wanted
        return self._as_one(self._measured(keys, measure), 1), 0

    def _as_one(self, part: Sum, sign: int) -> Sum:
        size = max(map(abs, part.values()), default=0) or 1
        column = self.mixed.column(math.inf, whole=False)
        self.mixed.require({**part, column: -sign * size}, 0, 0)
        return {column: sign * size}

    def _measured(self, keys: Sequence[Key], measure: Measure) -> Sum:
        if measure in ("units", "spend"):
            return added((self.units if measure == "units" else self.spend)[key] for key in keys)
        apart = defaultdict[str, list[Key]](list)
        for key in keys:
            apart[key[measure == "lots"]].append(key)
        return added(self._any(tuple(together)) for together in apart.values())

    def _any(self, keys: tuple[Key, ...]) -> Sum:
        """What is 1 if anything is won here. Where no limit wants it so, it may be 1 in vain."""
        if keys not in self._flags:
            mixed, is_one = self.mixed, len(keys) == 1
            if is_one and all(mixed.most[column] == 1 for column in self.units[keys[0]]):
                return dict.fromkeys(self.units[keys[0]], 1)
            flag = mixed.column(switch=keys[0][1] != keys[-1][1])
            for key in keys:
                used = {column: 1 / mixed.most[column] for column in self.units[key]}
                mixed.require(used | {flag: -1}, upper=0)
            if self._has_floors:
                every = (column for key in keys for column in self.units[key])
                mixed.require(dict.fromkeys(every, 1.0) | {flag: -1}, lower=0)
            self._flags[keys] = {flag: 1}
        return self._flags[keys]


def lacking(tender: Tender) -> dict[str, int]:
    """For each lot with no ceiling that the quotes alone cannot cover, the units that they lack."""
    left = Counter({lot.name: lot.supply for lot in tender.lots if not lot.reserve})
    for quote in tender.quotes:
        left[quote.lot] -= tender.size(quote)
    return dict(sorted((+left).items()))


def _winners_first(limit: Limit) -> tuple[bool, str]:
    return limit.measure != "winners", repr(limit)


def _wants_more(limit: Limit) -> bool:
    """Whether winning more could ever help to meet it."""
    return bool(limit.at_least or (limit.at_most and limit.at_most.is_share))


def _wants_spend(limit: Limit) -> bool:
    return limit.measure == "spend" and _wants_more(limit)


def _single_sourced(reach: Reach) -> Iterable[str]:
    limit = reach.limit
    is_all = not limit.bidders.each and not limit.bidders.names
    is_one = limit.measure == "winners" and limit.cap == 1 and limit.penalty is None
    return reach.lots if is_all and is_one else ()
