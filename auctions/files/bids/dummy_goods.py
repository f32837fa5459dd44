"""From a benchmark's dummy goods to bidders.

Two bids with a dummy good in common cannot both win. Where that leaves room for just one of a set
of bids, they are one bidder's alternatives, and the dummies have done their work. Where it leaves
room for more, as in a chain, the dummies stay as lots.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from decimal import Decimal
from functools import reduce
from operator import or_
from typing import NamedTuple

from auctions.files.bids.catalogue import Catalogue
from auctions.files.findings import Findings, listing
from mechanisms.model.bidbook import Bid, Lot, reading_order
from mechanisms.model.errors import InputError
from mechanisms.model.rules import Rules
from mechanisms.wording.quoting import quote


class NumberedBid(NamedTuple):
    """One line of a benchmark."""

    place: str
    number: int
    amount: Decimal
    lots: tuple[str, ...]
    dummies: tuple[int, ...]

    def made_by(self, bidder: int) -> Bid:
        """As a bid of the bidder with this number."""
        return Bid(f"bidder{bidder}", self.lots, self.amount, self.place)


def with_bidders(
    numbered: Sequence[NumberedBid], catalogue: Catalogue, findings: Findings, rules: Rules
) -> list[Bid]:
    """The bids that are on any lots, each with a bidder, so that the same sets of them can win."""
    bids: list[Bid] = []
    chained: list[NumberedBid] = []
    merged = 0
    for first, tied in _tied_sets(numbered).items():
        if _exclude_each_other(tied, catalogue):
            bids += [bid.made_by(first) for bid in tied]
            merged += len(tied) > 1
        else:
            chained += tied
    if merged:
        findings.read_as(
            "Bids that dummy goods keep from winning together are one bidder's, named after the "
            "first of them. Any other bid is its own bidder."
        )
    else:
        findings.read_as("Each bid is its own bidder, named after its number.")
    if merged and rules.max_wins > 1:
        findings.read_as(
            f"As asked, {rules.max_wins:,} of a bidder's bids may win, where the file's dummy "
            "goods allow one."
        )
    if chained:
        findings.read_as(
            f"Bids {listing(sorted(bid.number for bid in chained))} are chained by dummy goods, "
            "yet some can win together. So each is its own bidder, and their dummies are lots."
        )
    return bids + _with_dummies_as_lots(chained, catalogue)


def _tied_sets(bids: Sequence[NumberedBid]) -> dict[int, list[NumberedBid]]:
    """The bids on lots, under the lowest-numbered bid that a chain of dummies ties them to."""
    parent = {bid.number: bid.number for bid in bids}

    def root(number: int) -> int:
        while parent[number] != number:
            parent[number] = parent[parent[number]]
            number = parent[number]
        return number

    holder: dict[int, int] = {}
    for bid in bids:
        for dummy in bid.dummies:
            low, high = sorted((root(bid.number), root(holder.setdefault(dummy, bid.number))))
            parent[high] = low
    sets: defaultdict[int, list[NumberedBid]] = defaultdict(list)
    for bid in bids:
        if bid.lots:
            sets[root(bid.number)].append(bid)
    return sets


def _exclude_each_other(bids: Sequence[NumberedBid], catalogue: Catalogue) -> bool:
    """Whether every two of these share a dummy, or a lot of which there is only one."""
    needs: list[list[int | str]] = [
        [*bid.dummies, *(lot for lot in bid.lots if catalogue.lots[lot].supply == 1)]
        for bid in bids
    ]
    wanted = Counter(good for goods in needs for good in goods)
    if len(bids) == 1 or len(bids) in wanted.values():
        return True
    if any(sum(wanted[good] for good in goods) < len(bids) for goods in needs):
        return False
    holders: defaultdict[int | str, int] = defaultdict(int)  # A bit for each bid.
    for index, goods in enumerate(needs):
        for good in goods:
            holders[good] |= 1 << index
    rivals = (reduce(or_, (holders[good] for good in goods)) for goods in needs)
    return all(bits.bit_count() == len(bids) for bits in rivals)


def _with_dummies_as_lots(chained: Sequence[NumberedBid], catalogue: Catalogue) -> list[Bid]:
    names = {dummy: f"dummy{dummy}" for bid in chained for dummy in bid.dummies}
    for name in names.values():
        if name in catalogue.lots:
            cause = f"the lot {quote(name)} has the name of a dummy good. Take it off the list."
            raise InputError.at("--lots", cause)
        catalogue.lots[name] = Lot(name)
    bids = []
    for bid in chained:
        lots = sorted([*bid.lots, *(names[dummy] for dummy in bid.dummies)], key=reading_order)
        bids.append(bid._replace(lots=tuple(lots)).made_by(bid.number))
    return bids
