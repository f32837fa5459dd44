"""Likely mistakes in a sheet. Only the bidder's own bids and the public reserves are consulted."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal

from auctions.explanation import money
from auctions.hosting.sheets import Bundle
from mechanisms.bidbook import Lot

_TIMES_OWN_BIDS = 7
"""An extra zero is ten times; honest bids differ too, so the line is drawn a little lower."""
_TIMES_RESERVE = 25
_MOST_COMPARED = 200


def slips(offers: Mapping[Bundle, Decimal], lots: Mapping[str, Lot]) -> dict[Bundle, list[str]]:
    """For each doubtful bid, what is doubtful about it."""
    reserves = {bundle: sum((lots[lot].reserve for lot in bundle), Decimal(0)) for bundle in offers}
    found: defaultdict[Bundle, list[str]] = defaultdict(list)
    for bundle, amount in offers.items():
        if amount < reserves[bundle]:
            found[bundle].append(f"Below the reserve of {money(reserves[bundle])}: it cannot win.")
    for bundle, warning in (*_extra_zeros(offers, reserves), *_under_a_part(offers)):
        found[bundle].append(warning)
    return dict(found)


def _extra_zeros(
    offers: Mapping[Bundle, Decimal], reserves: Mapping[Bundle, Decimal]
) -> Iterator[tuple[Bundle, str]]:
    """Bids are compared for each unit of reserve where all have one, and else for each lot."""
    if len(offers) == 1:
        ((bundle, amount),) = offers.items()
        if 0 < _TIMES_RESERVE * reserves[bundle] <= amount:
            yield (
                bundle,
                f"An extra zero? This is {amount / reserves[bundle]:,.0f} times the reserve.",
            )
    elif offers:
        by_reserve = all(reserves.values())
        rates = {
            b: amount / (reserves[b] if by_reserve else len(b)) for b, amount in offers.items()
        }
        # The median of the others, for any bid that is itself above it.
        usual = sorted(rates.values())[(len(rates) - 1) // 2]
        for bundle, rate in rates.items():
            if rate >= _TIMES_OWN_BIDS * usual:
                yield (
                    bundle,
                    f"An extra zero? This is about {rate / usual:,.0f} times your usual bid.",
                )


def _under_a_part(offers: Mapping[Bundle, Decimal]) -> Iterator[tuple[Bundle, str]]:
    """Each bundle is filed under its rarest lot, so only a few are tried as parts of another."""
    uses = Counter(lot for bundle in offers for lot in bundle)
    filed: defaultdict[str, list[Bundle]] = defaultdict(list)
    for bundle in sorted(offers, key=len):
        filed[min(bundle, key=uses.__getitem__)].append(bundle)
    for bundle, amount in offers.items():
        held = set(bundle)
        candidates = (part for lot in bundle for part in filed[lot][:_MOST_COMPARED])
        dearer = next((p for p in candidates if offers[p] > amount and held.issuperset(p)), None)
        if dearer:
            part = " + ".join(dearer)
            yield bundle, f"Less than your {money(offers[dearer])} for just a part of it: {part}."
