"""Likely mistakes in a sheet. Only the bidder's own bids and the public reserves are consulted."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from itertools import groupby

from auctions.clearing.explanation import money
from auctions.hosting.bidding.sheets import Line
from mechanisms.model.bidbook import Lot
from mechanisms.model.rules import Rules
from mechanisms.wording.quoting import quote, sentence

_TIMES_OWN_BIDS = 7
"""An extra zero is ten times; honest bids differ too, so the line is drawn a little lower."""
_TIMES_RESERVE = 25
_MOST_COMPARED = 200


def likely_mistakes(
    offers: Mapping[Line, Decimal], lots: Mapping[str, Lot], rules: Rules
) -> dict[Line, list[str]]:
    """For each doubtful bid, what is doubtful about it."""
    reserves = {line: sum((lots[lot].reserve for lot in line.lots), Decimal(0)) for line in offers}
    found: defaultdict[Line, list[str]] = defaultdict(list)
    for line, amount in offers.items():
        if gone := _beyond_supply(line, lots, rules):
            found[line].append(gone)
        elif amount > reserves[line] if rules.procurement else amount < reserves[line]:
            beyond = f"{sentence(rules.words.below)} the {rules.words.reserve}"
            found[line].append(f"{beyond} of {money(reserves[line])}: it cannot win.")
    zeros = _missing_zeros if rules.procurement else _extra_zeros
    for line, warning in (*zeros(offers, reserves), *_under_a_part(offers)):
        found[line].append(warning)
    return dict(found)


def amended(offers: Iterable[Line], touched: Mapping[str, str]) -> dict[Line, list[str]]:
    """For each bid on a lot that was amended under it, what changed."""
    return {
        line: [f"Amended. {touched[lot]}" for lot in dict.fromkeys(line.lots) if lot in touched]
        for line in offers
        if touched and not touched.keys().isdisjoint(line.lots)
    }


def _beyond_supply(line: Line, lots: Mapping[str, Lot], rules: Rules) -> str | None:
    """Only an amendment can leave a bid so."""
    for name, units in ((name, len([*run])) for name, run in groupby(line.lots)):
        if not (supply := lots[name].supply):
            return f"Lot {quote(name)} has been withdrawn: this bid cannot win."
        if units > supply:
            return f"The {rules.words.supply} of {quote(name)} is {supply:,}: this bid cannot win."
    return None


def _missing_zeros(
    offers: Mapping[Line, Decimal], ceilings: Mapping[Line, Decimal]
) -> Iterator[tuple[Line, str]]:
    for line, amount in offers.items():
        if not amount:
            yield line, "This offers it for nothing. If you do not want to bid, remove it."
        elif _TIMES_OWN_BIDS * amount <= ceilings[line]:
            yield (
                line,
                f"A missing zero? This is only {amount / ceilings[line]:.0%} of the ceiling.",
            )


def _extra_zeros(
    offers: Mapping[Line, Decimal], reserves: Mapping[Line, Decimal]
) -> Iterator[tuple[Line, str]]:
    """Bids are compared for each unit of reserve where all have one, and else for each lot."""
    if len(offers) == 1:
        ((line, amount),) = offers.items()
        if 0 < _TIMES_RESERVE * reserves[line] <= amount:
            yield line, f"An extra zero? This is {amount / reserves[line]:,.0f} times the reserve."
    elif offers:
        by_reserve = all(reserves.values())
        rates = {n: offers[n] / (reserves[n] if by_reserve else len(n.lots)) for n in offers}
        # The median of the others, for any bid that is itself above it.
        usual = sorted(rates.values())[(len(rates) - 1) // 2]
        for line, rate in rates.items():
            if (times := rate / usual) >= _TIMES_OWN_BIDS:
                yield line, f"An extra zero? This is about {times:,.0f} times your usual bid."


def _under_a_part(offers: Mapping[Line, Decimal]) -> Iterator[tuple[Line, str]]:
    """Each bundle is filed under its rarest lot, so only a few are tried as parts of another."""
    uses = Counter(lot for line in offers for lot in line.lots)
    filed: defaultdict[tuple[str, str], list[Line]] = defaultdict(list)
    for line in sorted(offers, key=lambda line: len(line.lots)):
        filed[line.group, min(line.lots, key=uses.__getitem__)].append(line)
    for line, amount in offers.items():
        held = set(line.lots)
        for part in (p for lot in sorted(held) for p in filed[line.group, lot][:_MOST_COMPARED]):
            is_dearer = offers[part] > amount and held.issuperset(part.lots)
            if is_dearer and Counter(part.lots) <= Counter(line.lots):
                dearer = money(offers[part])
                yield line, f"Less than your {dearer} for just a part of it: {part.label}."
                break
