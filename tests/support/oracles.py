"""Right answers from outside the code under test: brute force, and scipy on the plain LP."""

from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise

import numpy as np
from scipy.optimize import linprog


def best_weight(edges, weights, capacities):
    """The heaviest b-matching, by trying every subset that fits."""

    @cache
    def search(index, room):
        if index == len(edges):
            return 0
        best = search(index + 1, room)
        if all(room[v] for v in edges[index]):
            left = tuple(n - (v in edges[index]) for v, n in enumerate(room))
            best = max(best, weights[index] + search(index + 1, left))
        return best

    return search(0, tuple(capacities))


def exact_lp(edges, weights, capacities):
    """The LP's optimum as a fraction, by the textbook simplex tableau with Bland's rule."""
    n = len(edges)
    rows = [[int(v in edge) for edge in edges] for v in range(len(capacities))]
    rows += [[int(e == j) for j in range(n)] for e in range(n)]
    sides, m = [*capacities, *[1] * n], len(rows)
    table = [[*rows[r], *(int(r == j) for j in range(m)), sides[r]] for r in range(m)]
    table.append([-weight for weight in weights] + [0] * (m + 1))
    basis = list(range(n, n + m))
    while (enter := next((j for j in range(n + m) if table[m][j] < 0), None)) is not None:
        leave = min(
            (r for r in range(m) if table[r][enter] > 0),
            key=lambda r: (Fraction(table[r][-1], table[r][enter]), basis[r]),
        )
        table[leave] = [Fraction(value, table[leave][enter]) for value in table[leave]]
        for r in range(m + 1):
            if r != leave and (factor := table[r][enter]):
                table[r] = [a - factor * b for a, b in zip(table[r], table[leave], strict=True)]
        basis[leave] = enter
    return Fraction(table[m][-1])


def scipy_vertex(graph):
    bounds = np.column_stack([np.zeros(len(graph.weights)), graph.copies])
    costs = -graph.weights.astype(float)
    return linprog(costs, graph.usage, graph.capacities, bounds=bounds, method="highs-ds")


def as_packing(book, max_wins, without=None):
    """A book as (edges, weights, capacities), with the bids that meet their reserves."""
    names = [("lot", lot.name) for lot in book.lots] + [("bidder", b) for b in book.bidders]
    capacities = [lot.supply for lot in book.lots] + [max_wins] * len(book.bidders)
    bids = [b for b in book.bids if net(book, b.lots, b.amount) > 0 and b.bidder != without]
    edges = [
        [names.index(("bidder", bid.bidder)), *(names.index(("lot", lot)) for lot in bid.lots)]
        for bid in bids
    ]
    return edges, [net(book, bid.lots, bid.amount) for bid in bids], capacities


def reserve(book, lots):
    return sum(Fraction(lot.reserve) for lot in book.lots if lot.name in lots)


def net(book, lots, amount):
    return Fraction(amount) - reserve(book, lots)


def is_feasible(book, max_wins, bids):
    sold = Counter(lot for bid in bids for lot in bid.lots)
    wins = Counter(bid.bidder for bid in bids)
    return all(sold[lot.name] <= lot.supply for lot in book.lots) and all(
        count <= max_wins for count in wins.values()
    )


def sweep(tickets, holders):
    """Each run of like tickets: its length, and which holders' `ranges` cover it."""
    cuts = sorted({0, tickets, *(cut for h in holders for piece in h.ranges for cut in piece)})
    assert cuts[0] == 0
    assert cuts[-1] == tickets
    for start, end in pairwise(cuts):
        yield end - start, [h for h in holders for a, b in h.ranges if a <= start < b]


def odds(tickets, ranges):
    return Fraction(sum(end - start for start, end in ranges), tickets)


def projective_plane(order):
    """The lines of PG(2, order), for a prime order, as sets of point numbers."""
    span = range(order)
    points = [(1, y, z) for y in span for z in span] + [(0, 1, z) for z in span] + [(0, 0, 1)]
    lines = [
        [number for number, point in enumerate(points) if np.dot(line, point) % order == 0]
        for line in points
    ]
    assert all(len(set(a) & set(b)) == 1 for a, b in combinations(lines, 2))
    return lines


def gain(book, bid, price):
    """What a bid keeps at a price: at its reserve, that is its weight."""
    return (Fraction(bid.amount) - Fraction(price)) * (-1 if book.procurement else 1)


def weight(book, bid):
    reserves = {lot.name: Fraction(lot.reserve) for lot in book.lots}
    return gain(book, bid, sum(reserves[lot] for lot in bid.lots))


def obeys(book, max_wins, bids):
    """Whether bids can win together, under every richer rule."""
    lots = {lot.name: lot for lot in book.lots}
    sold = Counter(lots[name] for bid in bids for name in bid.lots)
    awards = Counter(c for bid in bids for c in {(lots[n].category, lots[n].cap) for n in bid.lots})
    wins = Counter((bid.bidder, bid.group) for bid in bids)
    return (
        all(units <= lot.supply for lot, units in sold.items())
        and all(cap is None or count <= cap for (_, cap), count in awards.items())
        and max(wins.values(), default=0) <= max_wins
    )


def best_by_coalition(book, max_wins):
    """For every set of bidders who can all win together, the most that their bids weigh."""
    best, bids = {}, [bid for bid in book.bids if bid.amount and weight(book, bid) >= 0]

    def extend(first, taken, total):
        members = frozenset(bid.bidder for bid in taken)
        best[members] = max(best.get(members, 0), total)
        for n in range(first, len(bids)):
            if obeys(book, max_wins, [*taken, bids[n]]):
                extend(n + 1, [*taken, bids[n]], total + weight(book, bids[n]))

    extend(0, [], 0)
    return best


def gains_of(outcome):
    bids, gains = {bid.key: bid for bid in outcome.book.bids}, Counter()
    for winner in outcome.winners:
        gains[winner.bidder] += gain(outcome.book, bids[winner.key], winner.price)
    return gains
