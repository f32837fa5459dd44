"""Random small auctions with limits, and their right answers from the table's own definitions."""

from collections import Counter
from decimal import Decimal
from fractions import Fraction
from itertools import combinations

import lotwise
from tests.support import oracles

BIDDERS, LOTS = "pqrs", "ABCD"
BAND = {"A": "low", "B": "low", "C": "high", "D": "high"}
COUNTS = ("winners", "lots", "units")


def random_auction(rng, *, single_units=False):
    """A book in which everyone bids, and its rules. Few amounts make ties common."""
    buying, grouped = rng.random() < 0.2, not single_units and rng.random() < 0.25
    lots = tuple(
        lotwise.Lot(
            name,
            rng.choice([1, 1, 2, 3]),
            Decimal(6 if buying else rng.choice([0, 0, 1])),
            details=(("band", BAND[name]),),
        )
        for name in LOTS
    )
    pick, bids = rng.sample if single_units else lambda *a: rng.choices(a[0], k=a[1]), {}
    for bidder in [*BIDDERS, *rng.choices(BIDDERS, k=rng.randint(1, 4))]:
        amount = rng.choice([rng.randint(1, 6), Decimal(rng.randint(1, 1200)) / 100])
        bids[bidder, tuple(sorted(pick(LOTS, rng.randint(1, 3))))] = amount
    rules = {"max_bundle": 3, "max_wins": rng.choice([1, 1, 2]), "procurement": buying}
    rules |= {"or_groups": grouped, "separate_bids": grouped}
    made = tuple(lotwise.Bid(*key, Decimal(amount)) for key, amount in bids.items())
    return lotwise.BidBook(lots, made, procurement=buying), rules


def random_limit(rng, kind):
    """A row of one kind: `own`, `most`, or `any`."""
    measure = rng.choice([*COUNTS, "spend"] if kind == "any" else COUNTS)
    bidders = rng.choice(["each", "each", "p", *["", "", "p+q", "q+r+s"] * (kind != "own")])
    row = {"measure": measure, "bidders": bidders}
    row["lots"] = rng.choice(["", "", "each", "A", "B+C", "band=low"])
    size = 5 if measure == "spend" else 1
    if kind == "any" and rng.random() < 0.35:
        return row | rng.choice([{"at_most": "50%"}, {"at_most": "70%"}, {"at_least": "30%"}])
    if kind == "any" and rng.random() < 0.5:
        return row | {"at_least": size * rng.choice([1, 1, 2])}
    return row | {"at_most": size * rng.choice([0, 1, 1, 1, 2, 2, 3])}


def random_limits(rng, kind):
    return [{"rule": f"R{n}"} | random_limit(rng, kind) for n in range(rng.randint(1, 3))]


def _groups(cell, everything):
    if cell == "each":
        return [[one] for one in everything]
    if "=" in cell:
        return [[lot for lot in everything if BAND[lot] == cell.partition("=")[2]]]
    return [cell.split("+") if cell else everything]


def _measure(measure, bids, bidders, lots):
    units = [(b, lot) for b in bids if b.bidder in bidders for lot in b.lots if lot in lots]
    return {
        "winners": len({bid.bidder for bid, _ in units}),
        "lots": len({lot for _, lot in units}),
        "units": len(units),
        "spend": sum(Fraction(bid.amount) / len(bid.lots) for bid, _ in units),
    }[measure]


def meets(book, row, bids):
    for bidders in _groups(row["bidders"], book.bidders):
        for lots in _groups(row["lots"], list(LOTS)):
            value = _measure(row["measure"], bids, bidders, lots)
            for end, sign in (("at_least", -1), ("at_most", 1)):
                if isinstance(bound := row.get(end, value), str):
                    whole = _measure(row["measure"], bids, book.bidders, lots)
                    bound = Fraction(bound[:-1]) / 100 * whole
                if sign * value > sign * bound:
                    return False
    return True


def allocations(book, rules, rows):
    """Every set of bids that may win together, with its weight."""
    most = len(book.bids) if rules["separate_bids"] else rules["max_wins"]
    supply, found = Counter({lot.name: lot.supply for lot in book.lots}), {}
    weights = {bid: weight for bid in book.bids if (weight := oracles.weight(book, bid)) >= 0}
    for size in range(len(weights) + 1):
        for bids in combinations(weights, size):
            if (
                Counter(lot for bid in bids for lot in bid.lots) <= supply
                and max(Counter(bid.bidder for bid in bids).values(), default=0) <= most
                and all(meets(book, row, bids) for row in rows)
            ):
                found[frozenset(bids)] = sum(map(weights.get, bids))
    return found


def winning_bids(outcome, awards=None):
    keys = {award.key for award in (outcome.winners if awards is None else awards)}
    return frozenset(bid for bid in outcome.book.bids if bid.key in keys)
