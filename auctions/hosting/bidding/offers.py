"""A supplier's sheet in a tender: their quotes, packages and discounts."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import TypeVar

from auctions.files import limits
from auctions.hosting.access.host import BidderAccess
from auctions.hosting.access.stages import require_tender
from auctions.hosting.bidding import rounds, sheets
from auctions.hosting.bidding.sheets import SheetKind, Standing
from auctions.hosting.bidding.stored_sheets import Written
from auctions.records.tenders import bid_of, offer_of
from auctions.storage.tables import Auction
from mechanisms.formats.tender import Refusal
from mechanisms.model.bidbook import reading_order
from mechanisms.model.errors import InputError
from mechanisms.model.tender import Discount, Offer, Package, Quote

Offered = tuple[Offer, ...]
_Kind = TypeVar("_Kind", Quote, Package, Discount)

MOST_PACKAGES = 1000
MOST_DISCOUNTS = 200
MOST_NAMED = 50_000
"""The lots in all of one supplier's packages and discounts."""


def those(kind: type[_Kind], offers: Iterable[Offer]) -> list[_Kind]:
    """The offers of one kind."""
    return [offer for offer in offers if isinstance(offer, kind)]


def lots_in(offer: Offer) -> tuple[str, ...]:
    """The lots that an offer names."""
    return (offer.lot,) if isinstance(offer, Quote) else offer.lots


def amount_of(offer: Quote | Package) -> Decimal:
    """Its price for a unit, or its ask."""
    return offer.price if isinstance(offer, Quote) else offer.ask


def in_order(auction: Auction, offers: Sequence[Offer]) -> Offered:
    """As a sheet holds them, so that the same offers are the same sheet however they were typed."""

    def figures(number: Decimal, fewest: int = auction.decimals) -> Decimal:
        whole, _, decimals = f"{abs(number):f}".partition(".")
        return Decimal(f"{whole}.{decimals.rstrip('0').ljust(fewest, '0')}")

    def sort(lots: Iterable[str]) -> tuple[str, ...]:
        return tuple(sorted(lots, key=reading_order))

    quotes = [Quote(q.supplier, q.lot, figures(q.price), q.capacity) for q in those(Quote, offers)]
    packages = [replace(p, lots=sort(p.lots), ask=figures(p.ask)) for p in those(Package, offers)]
    discounts = [
        replace(d, lots=sort(d.lots), percent=figures(d.percent, 0))
        for d in those(Discount, offers)
    ]
    return (
        *sorted(quotes, key=lambda q: reading_order(q.lot)),
        *sorted(packages, key=lambda p: [*map(reading_order, p.lots)]),
        *sorted(discounts, key=lambda d: ([*map(reading_order, d.lots)], d.at_least, d.percent)),
    )


def _written(auction: Auction, offers: Offered) -> tuple[Offered, Written]:
    saved = in_order(auction, offers)
    return saved, [bid_of(offer) for offer in saved]


OFFERS = SheetKind[Offered](
    "offers",
    require_tender,
    _written,
    lambda supplier, written: tuple(offer_of(supplier, bid) for bid in written),
)


def standing(access: BidderAccess) -> Standing[Offered]:
    """The supplier's last sheet, which carries over from round to round."""
    return version_of(access, access.bidder.version)


def version_of(access: BidderAccess, version: int) -> Standing[Offered]:
    """Any of their sheets."""
    return sheets.version_of(access, OFFERS, version)


def submit(
    access: BidderAccess, offers: Sequence[Offer], based_on: int, request_key: str | None = None
) -> Standing[Offered]:
    """Make these the supplier's only offers. A problem with one of them is a `Refusal`."""

    def check() -> None:
        if found := refusals(access, offers):
            raise InputError(*found)

    return sheets.save(access, OFFERS, tuple(offers), check, based_on, request_key)


def refusals(access: BidderAccess, offers: Sequence[Offer]) -> list[Refusal]:
    """Why these could not be the supplier's sheet now. Too many are refused at once."""
    packages, discounts = those(Package, offers), those(Discount, offers)
    check_size(len(packages), len(discounts))
    named = sum(len(offer.lots) for offer in packages) + sum(len(d.lots) for d in discounts)
    limits.refuse_beyond(MOST_NAMED, named, "lots in your packages and discounts", "packages")
    return [*_misshapen([*packages, *discounts]), *rounds.refusals(access, offers)]


def check_size(packages: int, discounts: int) -> None:
    """Refuse more than a sheet holds."""
    limits.refuse_beyond(MOST_PACKAGES, packages, "packages", "packages")
    limits.refuse_beyond(MOST_DISCOUNTS, discounts, "discounts", "discounts")


def _misshapen(offers: Iterable[Package | Discount]) -> Iterator[Refusal]:
    for offer in offers:
        if len(set(offer.lots)) < len(offer.lots):
            yield Refusal("", "this names a lot twice.", offer, "lots")
        elif isinstance(offer, Package) and len(offer.lots) < 2:
            yield Refusal("", "a package needs two lots or more. For one, quote it.", offer, "lots")
