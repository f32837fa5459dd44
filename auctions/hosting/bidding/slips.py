"""Likely slips in a supplier's offers. Only their own offers and the public lots are consulted."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from auctions.files.findings import counted
from auctions.hosting.access.host import BidderAccess
from auctions.hosting.bidding import amendments, rounds
from auctions.hosting.bidding.offers import Offered, amount_of, lots_in, those
from auctions.hosting.bidding.sheets import Standing
from auctions.hosting.setup.lots import announced_lots
from mechanisms.model.bidbook import Lot
from mechanisms.model.tender import Discount, Offer, Package, Quote
from mechanisms.wording.quoting import quote

_TIMES = 7
"""A slipped digit is ten times; honest prices move too, so the line is drawn a little lower."""
_LARGE_DISCOUNT = 50


@dataclass(frozen=True)
class OwnView:
    """What a supplier knows of a tender. It needs no transaction once it is made."""

    lots: Mapping[str, Lot]
    at_close: Sequence[Offer] = ()
    """Their offers as the last round closed."""
    amended: Sequence[tuple[str, str]] = ()
    """Each lot that changed since they last saved, and how."""

    @cached_property
    def last_amounts(self) -> Mapping[frozenset[str], Decimal]:
        """By the lots of each quote and package `at_close`."""
        priced = (offer for offer in self.at_close if not isinstance(offer, Discount))
        return {frozenset(lots_in(offer)): amount_of(offer) for offer in priced}

    def size(self, offer: Quote) -> int:
        """The most units that a quote can win."""
        wanted = self.lots[offer.lot].supply
        return wanted if offer.capacity is None else min(offer.capacity, wanted)

    def total(self, offers: Sequence[Offer]) -> Decimal:
        """What all the quotes come to if they win in full, before discounts."""
        return sum((q.price * self.size(q) for q in those(Quote, offers)), Decimal(0))

    def parts(self, package: Package, quotes: Mapping[str, Quote]) -> Decimal | None:
        """What its lots come to at the supplier's quotes, if each has one for all of it."""
        own = [quotes[lot] for lot in package.lots if lot in quotes]
        is_whole = len(own) == len(package.lots) and all(
            self.size(q) == self.lots[q.lot].supply for q in own
        )
        return self.total(own) if is_whole else None

    def slips(self, offers: Sequence[Offer]) -> dict[Offer, list[str]]:
        """For each doubtful offer, what is doubtful about it."""
        quotes = {offer.lot: offer for offer in those(Quote, offers)}
        changes = defaultdict[str, list[str]](list)
        for lot, change in self.amended:
            changes[lot].append(f"Amended. {change}")
        found = {}
        for offer in offers:
            said = [change for lot in lots_in(offer) for change in changes.get(lot, ())]
            if isinstance(offer, Discount):
                said += self._of_discount(offer, quotes)
            else:
                said += self._of_price(offer, quotes)
            if said:
                found[offer] = said
        return found

    def _of_price(self, offer: Quote | Package, quotes: Mapping[str, Quote]) -> Iterator[str]:
        lots, amount = [self.lots[name] for name in lots_in(offer)], amount_of(offer)
        if gone := [lot.name for lot in lots if not lot.supply]:
            yield f"Lot {quote(gone[0])} has been withdrawn: this cannot win."
            return
        if not amount:
            yield "This offers it for nothing. If you do not want to bid, leave it empty."
            return
        ceiling = lots[0].reserve
        if isinstance(offer, Package):
            ceiling = sum((lot.reserve * lot.supply for lot in lots), Decimal(0))
            ceiling *= all(lot.reserve for lot in lots)
            if (parts := self.parts(offer, quotes)) and amount > parts:
                yield f"Dearer than your own quotes for these lots, which come to {parts:,f}."
            elif parts and 2 * amount <= parts:
                yield f"Only {amount / parts:.0%} of your own quotes. The ask is for all the units."
        elif offer.capacity == 0:
            yield "With a capacity of 0 this cannot win."
        if 0 < ceiling < amount:
            yield f"Above the ceiling of {ceiling:,f}, so the buyer may rather not buy."
        last = self.last_amounts.get(frozenset(lots_in(offer)))
        if last and amount >= _TIMES * last:
            yield f"An extra zero? This is about {amount / last:,.0f} times your last price."
        elif last and _TIMES * amount <= last:
            yield f"A missing zero? Your last price was about {last / amount:,.0f} times this."
        elif _TIMES * amount <= ceiling:
            yield f"A missing zero? The ceiling is about {ceiling / amount:,.0f} times this."

    def _of_discount(self, offer: Discount, quotes: Mapping[str, Quote]) -> Iterator[str]:
        covered = sum(lot in quotes for lot in offer.lots) if offer.lots else len(quotes)
        if covered < offer.at_least:
            yield f"This cannot be reached: you have {counted(covered, 'quote')} on its lots."
        if offer.percent >= _LARGE_DISCOUNT:
            yield f"This takes {offer.percent:f}% off, leaving you {100 - offer.percent:f}%."


def own_view(access: BidderAccess, standing: Standing[Offered]) -> OwnView:
    """Refused while the tender is a draft."""
    lots, saved = {lot.name: lot for lot in announced_lots(access)}, standing.received_at
    later = (amended for amended in amendments.history(access) if saved and saved <= amended.at)
    changes = [change for amended in later for change in amended.by_lot.items()]
    return OwnView(lots, rounds.offers_at_close(access), changes)
