"""What is wrong with a discount, though each of its cells is good."""

from collections import defaultdict
from decimal import Decimal

from auctions.files.findings import counted
from auctions.files.tenders.layouts import MOST_HINTS, misspelling_of
from auctions.files.tenders.offer_rows import OfferReader
from mechanisms.model.tender import Discount
from mechanisms.wording.quoting import quote


def checked_discounts(offers: OfferReader) -> tuple[Discount, ...]:
    """Those that stand. One that would take a price below nothing is marked as bad."""
    quoted = defaultdict[str, set[str]](set)
    for (supplier, lot), offer in offers.quotes.items() if offers.discounts else ():
        if offer.capacity != 0 and offers.lots[lot].supply:
            quoted[supplier].add(lot)
    best = defaultdict[tuple[str, frozenset[str]], dict[int, Decimal]](dict)
    off = defaultdict[str, dict[str, Decimal]](dict)
    strangers, standing = set[str](), []
    for discount, rows, row in offers.discounts:
        supplier, place = discount.supplier, rows.table.place(row)
        named = frozenset(discount.lots if len(discount.lots) < len(offers.lots) else ())
        own, tiers = quoted[supplier] & named if named else quoted[supplier], best[supplier, named]
        if not quoted[supplier] and offers.supplier is None and len(strangers) < MOST_HINTS:
            strangers.add(supplier)
            if meant := misspelling_of(supplier, (name for name in quoted if quoted[name])):
                cause = f"{quote(supplier)} has no quotes. Did you mean {quote(meant)}?"
                offers.mark(rows, row, "supplier", cause)
                continue
        if discount.at_least > len(own):
            has = f"{quote(supplier)} has {counted(len(own), 'quote')} on its lots"
            offers.findings.warn(place, f"this discount can never be reached, since {has}.")
            standing.append(discount)
            continue
        before = max(tiers.values(), default=Decimal(0))
        rise, total = max(discount.percent - before, Decimal(0)), off[supplier]
        if over := min((lot for lot in own if total.get(lot, 0) + rise > 100), default=None):
            cause = f"with the other discounts, this takes over 100% off lot {quote(over)}."
            offers.mark(rows, row, "percent", cause)
            continue
        if not tiers and (shared := min(own & total.keys(), default=None)):
            cause = f"this and an earlier discount both hold for lot {quote(shared)}, and add up."
            offers.findings.warn(place, f"{cause} Only rows with the very same lots are tiers.")
        if any((n - discount.at_least) * (p - discount.percent) <= 0 for n, p in tiers.items()):
            cause = "of this tier and an earlier one, one asks for no fewer lots and gives no more."
            offers.findings.warn(place, f"{cause} The best one reached applies.")
        total.update({lot: total.get(lot, 0) + rise for lot in own})
        tiers[discount.at_least] = max(discount.percent, tiers.get(discount.at_least, Decimal(0)))
        standing.append(discount)
    return tuple(standing)
