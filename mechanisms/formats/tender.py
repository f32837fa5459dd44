"""The tender: any number of sealed rounds, with a shortlist and feedback between them."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Self

from mechanisms.formats.format import Format
from mechanisms.model.errors import Problem
from mechanisms.model.tender import Discount, Offer, Package, Quote, Tender
from mechanisms.model.tender_settings import Light, Showing, TenderSettings
from mechanisms.wording.quoting import quote

_MOST_NAMED = 4


@dataclass(frozen=True, slots=True)
class Refusal(Problem):
    """It is about this `part` of an `offer`. One that may not be withdrawn is the earlier offer."""

    offer: Offer | None = None
    part: str = ""


@dataclass(frozen=True)
class OwnOffers:
    """All that one supplier offers. They are placed together, in place of any before."""

    supplier: str
    offers: Sequence[Offer]


@dataclass(frozen=True)
class TenderRounds(Format[OwnOffers]):
    """`tender` has the lots as they are now, and the offers that stood at the last close."""

    tender: Tender
    settings: TenderSettings = TenderSettings()  # noqa: RUF009
    round: int = 1
    is_open: bool = True
    left_out: frozenset[str] = frozenset()
    showing: Showing = Showing()  # noqa: RUF009
    amended: frozenset[str] = frozenset()
    """The lots that changed since the last close. Nobody is held to an offer for another job."""
    released: frozenset[tuple[str, frozenset[str]]] = frozenset()
    """The supplier and lots of each quote or package that the buyer queried as a likely mistake."""

    def refusals(self, placed: OwnOffers) -> list[Refusal]:
        """They depend only on this supplier's own offers, so they give no rival's away."""
        if not self.is_open:
            return [Refusal("", "the round has closed.")]
        if placed.supplier in self.left_out:
            return [Refusal("", "you are not on the shortlist for this round.")]
        return list(self._faults(placed.offers)) or list(self._worsenings(placed))

    def after_round(self, placed: Iterable[OwnOffers]) -> Self:
        """The buyer weighs the offers. Those of a supplier who placed none carry over."""
        if not self.is_open:
            raise RuntimeError("no round is open")
        latest = {own.supplier: own.offers for own in placed if own.supplier not in self.left_out}
        carried = [offer for offer in self.tender.offers if offer.supplier not in latest]
        offers = [*carried, *(offer for own in latest.values() for offer in own)]
        tender = self.tender.with_offers(offers)
        return type(self)(tender, self.settings, self.round, False, self.left_out)

    def next_round(self, left_out: Collection[str], showing: Showing) -> Self:
        """Those who are left out stay out, and their offers no longer count."""
        if self.is_open:
            raise RuntimeError("a round is open")
        out = self.left_out.union(left_out)
        tender = self.tender.with_offers(o for o in self.tender.offers if o.supplier not in out)
        return replace(
            self, tender=tender, round=self.round + 1, is_open=True, left_out=out, showing=showing
        )

    def shown_to(self, bidder: str) -> dict[str, int | Light]:
        """A rank or a light for each lot that they quoted, among the quotes that still count."""
        if self.showing.feedback == "none":
            return {}
        own = (self.tender.quote.get((bidder, lot.name)) for lot in self.tender.lots)
        return {q.lot: self._standing(q) for q in own if q and self.tender.size(q)}

    def binding(self, supplier: str) -> list[Offer]:
        """Their offers that may not get worse for the buyer in this round."""
        if self.settings.may_raise:
            return []
        before = [offer for offer in self.tender.offers if offer.supplier == supplier]
        freed_quotes = self.amended & {offer.lot for offer in before if isinstance(offer, Quote)}

        def binds(old: Offer) -> bool:
            if isinstance(old, Discount):
                return freed_quotes.isdisjoint(old.lots or self.tender.lot)
            lots = frozenset(_lots(old))
            is_freed = (supplier, lots) in self.released or not self.amended.isdisjoint(lots)
            return self.tender.can_win(old) and not is_freed

        return list(filter(binds, before))

    def _standing(self, own: Quote) -> int | Light:
        prices = self._prices[own.lot]
        if self.showing.feedback == "rank":
            return 1 + bisect_left(prices, own.price)
        lowest = Fraction(prices[0])
        above = 100 * (Fraction(own.price) - lowest)
        if above <= Fraction(self.showing.green) * lowest:
            return "green"
        return "amber" if above <= Fraction(self.showing.amber) * lowest else "red"

    @cached_property
    def _prices(self) -> dict[str, list[Decimal]]:
        prices = defaultdict[str, list[Decimal]](list)
        for offer in filter(self.tender.size, self.tender.quotes):
            prices[offer.lot].append(offer.price)
        return {lot: sorted(quoted) for lot, quoted in prices.items()}

    def _faults(self, offers: Sequence[Offer]) -> Iterator[Refusal]:
        """What no round takes."""
        seen = set[tuple[type, frozenset[str]]]()
        for offer in offers:
            if unknown := [lot for lot in _lots(offer) if lot not in self.tender.lot]:
                yield _refusal(offer, "lots", f"there is no lot {quote(unknown[0])}.")
            elif _subject(offer) in seen and not isinstance(offer, Discount):
                yield _refusal(offer, "lots", "it is there twice.")
            seen.add(_subject(offer))
        highest: dict[frozenset[str], Discount] = {}
        for tier in sorted((o for o in offers if isinstance(o, Discount)), key=lambda d: d.percent):
            highest[frozenset(tier.lots or self.tender.lot)] = tier
        off = {offer.lot: Decimal(0) for offer in offers if isinstance(offer, Quote)}
        for lots, tier in highest.items():
            for lot in sorted(lots & off.keys()):
                off[lot] += tier.percent
                if off[lot] > 100:
                    cause = f"your discounts on {quote(lot)} add up to over 100%."
                    yield _refusal(tier, "percent", cause)
                    return

    def _worsenings(self, placed: OwnOffers) -> Iterator[Refusal]:
        """Each binding offer needs one that is as good for the buyer."""
        now = defaultdict[tuple[type, frozenset[str]], list[Offer]](list)
        for offer in placed.offers:
            now[_subject(offer)].append(offer)
        for old in self.binding(placed.supplier):
            successors = [list(self._worse(old, new)) for new in now[_subject(old)]]
            gone = _refusal(old, "", f"{self._stood(_terms(old))}, and may not be withdrawn.")
            yield from min(successors, key=len, default=[gone])

    def _worse(self, old: Offer, new: Offer) -> Iterator[Refusal]:
        stood = self._stood(_terms(old))
        if isinstance(old, Quote) and isinstance(new, Quote):
            if new.price > old.price:
                yield _refusal(new, "price", f"{stood}, and may not rise.")
            if self.tender.size(new) < (size := self.tender.size(old)):
                stood = self._stood(f"your capacity of {size:,}")
                yield _refusal(new, "capacity", f"{stood}, and may not fall.")
        elif isinstance(old, Package) and isinstance(new, Package):
            if new.ask > old.ask:
                yield _refusal(new, "ask", f"{stood}, and may not rise.")
        elif isinstance(old, Discount) and isinstance(new, Discount):
            if new.percent < old.percent:
                yield _refusal(new, "percent", f"{stood}, and may not shrink.")
            if new.at_least > old.at_least:
                yield _refusal(new, "at_least", f"{stood}, and may not get harder to reach.")

    def _stood(self, terms: str) -> str:
        return f"{terms} stood when round {self.round - 1} closed"


def _lots(offer: Offer) -> tuple[str, ...]:
    return (offer.lot,) if isinstance(offer, Quote) else offer.lots


def _subject(offer: Offer) -> tuple[type, frozenset[str]]:
    return type(offer), frozenset(_lots(offer))


def _terms(offer: Offer) -> str:
    if isinstance(offer, Discount):
        return f"your {offer.percent:f}% off for winning {offer.at_least:,}"
    if isinstance(offer, Package):
        return f"your ask of {offer.ask:,f}"
    return f"your price of {offer.price:,f}"


def _refusal(offer: Offer, part: str, cause: str) -> Refusal:
    lots = _lots(offer)
    named = " + ".join(map(quote, lots[:_MOST_NAMED])) + " + …" * (len(lots) > _MOST_NAMED)
    kind = {Quote: "lot", Package: "the package", Discount: "the discount on"}[type(offer)]
    return Refusal(f"{kind} {named or 'all lots'}", cause, offer, part)
