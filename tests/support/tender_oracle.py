"""A tender's answers by listing every award. It reads a `Tender`'s fields, and shares no code with
the search or its scoring."""

from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations, product

from mechanisms.model.tender import KEPT


@dataclass
class Candidate:
    """`lines` are (supplier, lot, units, exact cost, whether it is in a package)."""

    lines: list
    unbought: dict
    plain_score: Fraction
    judged: dict = field(default_factory=dict)

    @property
    def units(self):
        return {(supplier, lot): units for supplier, lot, units, _, _ in self.lines}

    @property
    def spend(self):
        return sum(line[3] for line in self.lines)

    @property
    def winners(self):
        return {line[0] for line in self.lines}


class Oracle:
    """`candidates` are all the awards that leave the fewest units of lots with no ceiling."""

    def __init__(self, tender):
        self.tender = tender
        self.lots = {lot.name: lot for lot in tender.lots if lot.supply}
        self.suppliers = sorted({offer.supplier for offer in (*tender.quotes, *tender.packages)})
        choices = list(self._choices())
        shorts = [self._short(*choice) for choice in choices]
        fewest = min(shorts)
        kept = (choice for choice, short in zip(choices, shorts, strict=True) if short == fewest)
        self.candidates = [self._candidate(*choice) for choice in kept]

    def score(self, candidate, limits):
        """Whether or not it meets the hard ones."""
        total = candidate.plain_score
        for limit in limits:
            miss, spend = self._judged(candidate, limit)
            total += Fraction(limit.penalty or 0) * miss + Fraction(limit.adjust or 0) * spend / 100
        return total

    def broken(self, candidate, limits):
        """The names of the hard rules that it breaks."""
        names = {m.rule for m in limits if m.penalty is None and self._judged(candidate, m)[0]}
        units = candidate.units
        stands = all(units.get(key, 0) >= least for key, least in self.tender.kept.items())
        return names if stands else names | {KEPT}

    def allowed(self, limits):
        return [c for c in self.candidates if not self.broken(c, limits)]

    def best(self, limits, including=None):
        """The least score, or None."""
        allowed = (c for c in self.allowed(limits) if including is None or including in c.winners)
        return min((self.score(c, limits) for c in allowed), default=None)

    def best_awards(self, limits):
        best = self.best(limits)
        return [c for c in self.allowed(limits) if self.score(c, limits) == best]

    def rule_cost(self, candidate, limits, rule):
        others = [limit for limit in limits if limit.rule != rule]
        return self.score(candidate, others) - self.best(others)

    def can_hold(self, limits, rules):
        """Whether some award meets the rules of these names, among which may be `KEPT`."""
        return any(not self.broken(c, limits) & set(rules) for c in self.candidates)

    def smallest_conflict(self, limits):
        """Its size."""
        broken = {frozenset(self.broken(c, limits)) for c in self.candidates}
        names = sorted(frozenset().union(*broken))
        sets = (set(s) for size in range(1, len(names) + 1) for s in combinations(names, size))
        return next(len(rules) for rules in sets if all(rules & each for each in broken))

    def find(self, awards):
        """The candidate that a result's awards are, or None."""
        wanted = {(a.supplier, a.lot, a.quantity, frozenset(a.package)) for a in awards}
        found = (c for c in self.candidates if {(*x[:3], x[4]) for x in c.lines} == wanted)
        return next(found, None)

    def _full(self, quote):
        wanted = self.lots[quote.lot].supply if quote.lot in self.lots else 0
        return wanted if quote.capacity is None else min(wanted, quote.capacity)

    def _choices(self):
        packages = [p for p in self.tender.packages if all(lot in self.lots for lot in p.lots)]
        splits = {}
        for name, lot in self.lots.items():
            quotes = [quote for quote in self.tender.quotes if quote.lot == name]
            every = product(*(range(self._full(quote) + 1) for quote in quotes))
            splits[name] = [
                [(quote, n) for quote, n in zip(quotes, units, strict=True) if n]
                for units in every
                if sum(units) <= lot.supply
            ]
        for size in range(len(packages) + 1):
            for taken in combinations(packages, size):
                inside = [lot for package in taken for lot in package.lots]
                if len(inside) == len(set(inside)):
                    for rest in product(*(s for lot, s in splits.items() if lot not in inside)):
                        yield taken, [won for split in rest for won in split]

    def _short(self, packages, quotes):
        """Less a constant."""
        due = {name: lot.supply for name, lot in self.lots.items() if not lot.reserve}
        in_packages = sum(due.get(lot, 0) for package in packages for lot in package.lots)
        return -in_packages - sum(units for quote, units in quotes if quote.lot in due)

    def _candidate(self, packages, quotes):
        lines = [
            (q.supplier, q.lot, n, n * Fraction(q.price) * (1 - self._off(q, quotes)), frozenset())
            for q, n in quotes
        ]
        for package in packages:
            lines += self._shared(package)
        left = Counter({name: lot.supply for name, lot in self.lots.items()})
        left.subtract(Counter(lot for _, lot, units, _, _ in lines for _ in range(units)))
        at_ceilings = sum(Fraction(self.lots[lot].reserve) * units for lot, units in left.items())
        return Candidate(lines, dict(+left), sum(line[3] for line in lines) + at_ceilings)

    def _off(self, quote, quotes):
        best = {}
        for discount in self.tender.discounts:
            lots = frozenset(discount.lots or (lot.name for lot in self.tender.lots))
            if discount.supplier == quote.supplier and quote.lot in lots:
                own = ((q, n) for q, n in quotes if q.supplier == quote.supplier and q.lot in lots)
                if sum(n == self._full(q) for q, n in own) >= discount.at_least:
                    best[lots] = max(best.get(lots, 0), discount.percent)
        return Fraction(sum(best.values())) / 100

    def _shared(self, package):
        prices = {q.lot: q.price for q in self.tender.quotes if q.supplier == package.supplier}
        weights = {lot: self.lots[lot].supply * prices.get(lot, 0) for lot in package.lots}
        if not set(package.lots) <= set(prices) or not any(weights.values()):
            weights = {lot: self.lots[lot].supply for lot in package.lots}
        each, lots = Fraction(package.ask) / Fraction(sum(weights.values())), frozenset(weights)
        return [
            (package.supplier, lot, self.lots[lot].supply, each * Fraction(weight), lots)
            for lot, weight in weights.items()
        ]

    def _judged(self, candidate, limit):
        """By how much it misses the limit, and its spend in the limit's scope."""
        if limit not in candidate.judged:
            details = self.tender.supplier_details
            people = {name: dict(details.get(name, ())) for name in self.suppliers}
            places = {name: dict((*lot.details, *lot.private)) for name, lot in self.lots.items()}
            miss = spend = Fraction(0)
            for who, where in product(_groups(limit.bidders, people), _groups(limit.lots, places)):
                there = [line for line in candidate.lines if line[1] in where]
                theirs = [line for line in there if line[0] in who]
                won, whole = _measure(theirs, limit.measure), _measure(there, limit.measure)
                for bound, sign in ((limit.at_most, 1), (limit.at_least, -1)):
                    if bound is not None:
                        scale = Fraction(whole) / 100 if bound.is_share else 1
                        miss += max(0, sign * (won - Fraction(bound.value) * scale))
                spend += _measure(theirs, "spend")
            candidate.judged[limit] = miss, spend
        return candidate.judged[limit]


def _groups(scope, known):
    if scope.each:
        return [{name} for name in known]
    if scope.column:
        return [{name for name, row in known.items() if row.get(scope.column) in scope.names}]
    return [set(scope.names or known)]


def _measure(lines, measure):
    if measure in ("winners", "lots"):
        return len({line[measure == "lots"] for line in lines})
    return sum(line[2 if measure == "units" else 3] for line in lines)
