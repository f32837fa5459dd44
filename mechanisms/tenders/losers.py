"""Why each supplier who wins nothing lost, from the award alone: no search is run."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from mechanisms.model.tender import Package, Quote
from mechanisms.model.tender_result import Loser, Reason
from mechanisms.tenders.scoring import Line, Scored


class _Rival(NamedTuple):
    """Units of a lot that a quote could replace: those of a `line`, or unbought ones. The `price`
    is for a unit, as quoted."""

    price: Decimal | Fraction
    units: int
    line: Line | None


def losers(award: Scored) -> tuple[Loser, ...]:
    """In reading order."""
    tender, winners = award.tender, {line.supplier for line in award.lines}
    offers = defaultdict[str, list[Quote | Package]](list)
    for kind in (tender.quotes, tender.packages):
        for offer in kind:
            if offer.supplier not in winners and tender.can_win(offer):
                offers[offer.supplier].append(offer)
    judged = _Judged(award)
    return tuple(judged.loser(s, offers[s]) for s in tender.suppliers if s not in winners)


class _Judged:
    def __init__(self, award: Scored) -> None:
        self._award, self._tender = award, award.tender
        self._lines = defaultdict[str, list[Line]](list)
        for line in award.lines:
            self._lines[line.lot].append(line)
        self._dearest = {lot.name: self._dearest_of(lot.name) for lot in self._tender.lots}

    def loser(self, supplier: str, offers: Sequence[Quote | Package]) -> Loser:
        if not offers:
            return Loser(supplier, "no_capacity")
        asks = {offer: self._ask_and_rival(offer) for offer in offers}
        if cheap := [o for o, (ask, rival) in asks.items() if ask <= rival or self._is_lowest(o)]:
            offer = min(cheap, key=lambda o: (asks[o][0] - asks[o][1], _key(o)))
            reason, rules = self._against(offer)
            lots = {lot for offer in cheap for lot in _lots(offer)}
            cheapest = tuple(lot for lot in self._tender.lot if lot in lots)
            return Loser(supplier, reason, self._in_order(offer), cheapest=cheapest, rules=rules)
        above = {offer: ask / rival - 1 for offer, (ask, rival) in asks.items() if rival}
        offer = min(above or offers, key=lambda o: (above.get(o, 0), _key(o)))
        margin = Decimal(f"{round(above[offer] * 10_000)}e-2") if above else None
        return Loser(supplier, "dearer", self._in_order(offer), margin)

    def _in_order(self, offer: Quote | Package) -> tuple[str, ...]:
        return tuple(sorted(_lots(offer), key=list(self._tender.lot).index))

    def _dearest_of(self, lot: str) -> _Rival:
        rivals = [
            _Rival(
                line.offer.price if isinstance(line.offer, Quote) else line.cost / line.units,
                line.units,
                line,
            )
            for line in sorted(self._lines[lot], key=lambda line: line.supplier)
        ]
        if left := self._award.unbought.get(lot, 0):
            rivals.append(_Rival(self._tender.lot[lot].reserve, left, None))
        return max(rivals, key=lambda rival: rival.price, default=_Rival(Decimal(0), 0, None))

    def _ask_and_rival(self, offer: Quote | Package) -> tuple[Fraction, Fraction]:
        """What it asks, and what the award has for the same units."""
        if isinstance(offer, Quote):
            price, units, _ = self._dearest[offer.lot]
            units = min(units, self._tender.size(offer))
            return Fraction(offer.price) * units, Fraction(price) * units
        paid = sum(line.cost for lot in offer.lots for line in self._lines[lot])
        left = ((lot, self._award.unbought.get(lot, 0)) for lot in offer.lots)
        unbought = sum(Fraction(self._tender.lot[lot].reserve) * units for lot, units in left)
        return Fraction(offer.ask), Fraction(paid + unbought)

    def _is_lowest(self, offer: Quote | Package) -> bool:
        """A package's share of a lot is no price, so there the quotes are compared. And no price
        is dear for units that are wanted and go unbought."""
        if isinstance(offer, Package):
            left = self._award.unbought
            return any(lot in left and not self._tender.lot[lot].reserve for lot in offer.lots)
        line = self._dearest[offer.lot].line
        is_packaged = line is not None and isinstance(line.offer, Package)
        return is_packaged and offer.price <= self._lowest[offer.lot]

    @cached_property
    def _lowest(self) -> dict[str, Decimal]:
        lowest = {lot.name: lot.reserve for lot in self._tender.lots if lot.reserve}
        for quote in filter(self._tender.can_win, self._tender.quotes):
            lowest[quote.lot] = min(quote.price, lowest.get(quote.lot, quote.price))
        return lowest

    def _against(self, offer: Quote | Package) -> tuple[Reason, tuple[str, ...]]:
        """Move the units to this offer, and see what goes wrong."""
        award, choice = self._award, dict(self._award.choice)
        if isinstance(offer, Quote):
            _, units, line = self._dearest[offer.lot]
            choice[offer] = min(units, self._tender.size(offer))
            if line and isinstance(line.offer, Package):
                return "package", ()
            if line:
                choice[line.offer] -= choice[offer]
        else:
            displaced = {line.offer for lot in offer.lots for line in self._lines[lot]}
            if any(not set(_lots(other)) <= set(offer.lots) for other in displaced):
                return "package", ()
            choice |= dict.fromkeys(displaced, 0) | {offer: 1}
        moved = Scored(self._tender, award.limits, {o: n for o, n in choice.items() if n})
        if moved.broken:
            return "rule", tuple(moved.broken)
        if moved.score <= award.score:
            return "tie" if moved.score == award.score else "gap", ()
        if rules := tuple(dict.fromkeys(self._dearer_rules(moved))):
            return "rule", rules
        return "discount", ()

    def _dearer_rules(self, moved: Scored) -> Iterator[str]:
        """The penalties and adjustments that rise, unless the move would cost more without them."""
        award, tender = self._award, self._tender

        def rise(*limits: object) -> Fraction:
            chosen = [limit for limit in award.limits if limit in limits]
            before, after = (Scored(tender, chosen, s.choice).score for s in (award, moved))
            return after - before

        if (plain := rise()) <= 0:
            priced = (limit for limit in award.limits if limit.penalty or limit.adjust)
            yield from (limit.rule for limit in priced if rise(limit) > plain)


def _lots(offer: Quote | Package) -> tuple[str, ...]:
    return (offer.lot,) if isinstance(offer, Quote) else offer.lots


def _key(offer: Quote | Package) -> tuple[bool, list[str]]:
    return isinstance(offer, Package), sorted(_lots(offer))
