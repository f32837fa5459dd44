"""What a draft's rules shut out or give away, for its organiser to read before opening it."""

import re
from collections.abc import Iterator, Sequence

from auctions.files.findings import counted, listing
from auctions.hosting.access.host import OrganiserAccess
from auctions.hosting.setup import details, map_rows
from auctions.hosting.setup.lots import lots_of
from auctions.hosting.setup.maps import map_of
from auctions.hosting.setup.measures import Measure, measure_of
from auctions.hosting.setup.templates import are_sample_limits, are_samples
from mechanisms import registry
from mechanisms.advice import share_held_back
from mechanisms.model.bidbook import Lot
from mechanisms.model.rules import Rules
from mechanisms.wording.quoting import quote

_THOUSANDS_OR_NOT = re.compile(r"\D*[1-9]\d{0,2}[.,]\d{3}\D*")


def of(access: OrganiserAccess) -> list[str]:
    """None of them keeps the auction from opening."""
    if access.auction.state != "draft" or not (lots := lots_of(access)):
        return []
    rules = access.auction.rules
    found = ["These are still the sample lots."] * are_samples(lots)
    if access.auction.is_tender:
        return [*found, *_in_a_tender(rules, lots)]
    if access.auction.is_ascending:
        found += _as_measured(measure_of(access.auction, lots), lots)
        return [*found, *_on_the_map(access), *_given_away(rules, lots)]
    found += filter(None, [held_back(rules, lots)])
    return [*found, *_shut_out(rules, lots), *_given_away(rules, lots)]


def held_back(rules: Rules, lots: Sequence[Lot]) -> str:
    """What a lottery will leave over, in numbers. Nothing for another mechanism."""
    if rules.mechanism not in ("lottery", registry.TIGHT):
        return ""
    unsold, units = rules.words.unsold, sum(lot.supply for lot in lots)
    if not (share := share_held_back(rules, lots)):
        return f"This lottery holds nothing back, but where bids clash, lots can stay {unsold}."
    is_tight = rules.mechanism == registry.TIGHT
    under = f"At scale {rules.scale}" if is_tight else f"With bundles of up to {rules.max_bundle:,}"
    left = f"{float(share * units):,.1f}".removesuffix(".0")
    own = f": {left} of your {counted(units, 'lot' if units == len(lots) else 'unit')}"
    return (
        f"{under}, this lottery leaves at least {float(share):.0%} {unsold} on average, however "
        f"good the bids{own if lots else ''}. Even a bid with no rival wins only "
        f"{float(1 - share):.0%} of the time."
    )


def _in_a_tender(rules: Rules, lots: Sequence[Lot]) -> Iterator[str]:
    if are_sample_limits(rules.limits):
        yield "These are still the sample limits. Opening fixes them, and suppliers read them."
    if shown := [quote(heading) for heading in details.headings(lots)]:
        yield f"Suppliers will see the lots' {listing(shown)}. You can hide a column under Lots."
    if firm := [
        m.rule for m in rules.limits if not m.scenario and m.penalty is None and m.adjust is None
    ]:
        yield (
            f"{listing([quote(rule) for rule in dict.fromkeys(firm)])} will hold in every "
            "scenario. If the offers cannot meet that, nothing can be awarded."
        )


def _as_measured(measure: Measure | None, lots: Sequence[Lot]) -> Iterator[str]:
    for lot in lots:
        if measure and _THOUSANDS_OR_NOT.fullmatch(text := dict(lot.details)[measure.heading]):
            yield f"{quote(lot.name)} has {quote(text)}, read as {measure.words([lot.name])}."
            return


def _on_the_map(access: OrganiserAccess) -> Iterator[str]:
    if not (row := map_rows.row_of(access, access.auction)):
        return
    if row.reading["is_sample"]:
        yield "This is still the sample map, of invented land. Replace or remove it under Map."
    if row.reading["doubt"]:
        yield f"{row.reading['doubt']} It is under Map."
    if off := [quote(lot) for lot in map_of(access).tiles]:
        yield f"Not on the map, and so shown as tiles beside it: {listing(off)}."


def _shut_out(rules: Rules, lots: Sequence[Lot]) -> Iterator[str]:
    if rules.max_bundle < len(lots):
        yield (
            f"A bid can hold at most {counted(rules.max_bundle, 'lot')}, so nobody can bid on all "
            f"{len(lots):,} together."
        )
    units, largest = min(rules.max_units, rules.max_bundle), max(lots, key=lambda lot: lot.supply)
    if units < largest.supply:
        yield (
            f"A bid can hold at most {counted(units, 'unit')} of a lot, and "
            f"{quote(largest.name)} has {largest.supply:,}."
        )
    if rules.max_wins < len(lots) and not rules.or_groups:
        yield (
            f"At most {rules.max_wins:,} of a bidder's bids can win, so a lot can stay "
            f"{rules.words.unsold} although it has a good bid and no rival."
        )
    if rules.max_bids and rules.max_bids < len(lots):
        yield f"A bidder can make at most {counted(rules.max_bids, 'bid')}, not one for each lot."


def _given_away(rules: Rules, lots: Sequence[Lot]) -> Iterator[str]:
    if rules.procurement:
        return
    if free := sum(not lot.reserve for lot in lots):
        price = "any bid, however low" if rules.mechanism == "pay-as-bid" else "nothing"
        have = "1 lot has" if free == 1 else f"{free:,} lots have"
        yield f"{have} no reserve. With no rival, such a lot goes for {price}."
    if rules.mechanism == "vcg" and min(rules.max_bundle, len(lots)) > 1:
        yield (
            "Under VCG, the winners of single lots can pay less between them than a losing bid "
            "offered for those lots together."
        )
