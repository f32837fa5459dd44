"""Why each supplier who wins nothing lost, from the award alone: no search is run."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from mechanisms.model.limits import Limit, Scope
from mechanisms.model.tender import Choice, Discount, Offer, Package, Quote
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
    winners, judged = {line.supplier for line in award.lines}, _Judged(award)
    return tuple(judged.loser(name) for name in award.tender.suppliers if name not in winners)


class _Judged:
    def __init__(self, award: Scored) -> None:
        self._award, self._tender = award, award.tender
        self._lines = defaultdict[str, list[Line]](list)
        for line in award.lines:
            self._lines[line.lot].append(line)
        self._offers = defaultdict[str, list[Offer]](list)
        for offer in self._tender.offers:
            self._offers[offer.supplier].append(offer)
        self._dearest = {lot.name: self._dearest_of(lot.name) for lot in self._tender.lots}

    def loser(self, supplier: str) -> Loser:
        own = (offer for offer in self._offers[supplier] if not isinstance(offer, Discount))
        if not (offers := list(filter(self._tender.can_win, own))):
            return Loser(supplier, "no_capacity")
        asks = {offer: self._ask_and_rival(offer) for offer in offers}
        if cheap := [o for o, (ask, rival) in asks.items() if ask <= rival or self._is_lowest(o)]:
            cheap.sort(key=lambda o: (asks[o][0] - asks[o][1], _key(o)))
            offer = min(cheap, key=self._breaks_a_package)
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

    def _breaks_a_package(self, offer: Quote | Package) -> bool:
        won = (line.offer for lot in _lots(offer) for line in self._lines[lot])
        replaced = set(offer.lots) if isinstance(offer, Package) else set()
        return any(isinstance(other, Package) and set(other.lots) - replaced for other in won)

    def _against(self, offer: Quote | Package) -> tuple[Reason, tuple[str, ...]]:
        """Move the units to this offer, and see what goes wrong."""
        if self._breaks_a_package(offer):
            return "package", ()
        choice = dict(self._award.choice)
        if isinstance(offer, Quote):
            _, units, line = self._dearest[offer.lot]
            choice[offer] = min(units, self._tender.size(offer))
            if line:
                choice[line.offer] -= choice[offer]
        else:
            choice |= {line.offer: 0 for lot in offer.lots for line in self._lines[lot]}
            choice[offer] = 1
        before, after = self._compared({offer: units for offer, units in choice.items() if units})
        if after.broken:
            return "rule", tuple(after.broken)
        if after.score <= before.score:
            return "tie" if after.score == before.score else "gap", ()
        if rules := tuple(dict.fromkeys(_dearer_rules(before, after))):
            return "rule", rules
        return "discount", ()

    def _compared(self, choice: Choice) -> tuple[Scored, Scored]:
        """The award and another. There may be a thousand losers, so only the lines that can differ
        are worked out again, and a limit on each lot is held only to the lots where they do."""
        award, tender = self._award, self._tender
        moved = {offer.supplier for offer, _ in choice.items() ^ award.choice.items()}
        own = tender.with_offers(offer for supplier in moved for offer in self._offers[supplier])
        new = Scored(own, (), {o: n for o, n in choice.items() if o.supplier in moved}).lines
        old = [line for line in award.lines if line.supplier in moved]
        lots = Scope(each=True, names=tuple({line.lot for line in set(old) ^ set(new)}))
        limits = [replace(m, lots=lots) if m.lots.each else m for m in award.limits]
        lines = [line for line in award.lines if line.supplier not in moved] + new
        return _Known(tender, limits, award.choice, award.lines), _Known(
            tender, limits, choice, lines
        )


@dataclass(frozen=True)
class _Known(Scored):
    known_lines: list[Line]

    @cached_property
    def lines(self) -> list[Line]:
        return self.known_lines


def _dearer_rules(before: Scored, after: Scored) -> Iterator[str]:
    """The penalties and adjustments that rise, unless the move would cost more without them."""

    def rise(*limits: Limit) -> Fraction:
        return replace(after, limits=limits).score - replace(before, limits=limits).score

    if (plain := rise()) <= 0:
        priced = (limit for limit in before.limits if limit.penalty or limit.adjust)
        yield from (limit.rule for limit in priced if rise(limit) > plain)


def _lots(offer: Quote | Package) -> tuple[str, ...]:
    return (offer.lot,) if isinstance(offer, Quote) else offer.lots


def _key(offer: Quote | Package) -> tuple[bool, list[str]]:
    return isinstance(offer, Package), sorted(_lots(offer))
