"""The greedy mechanism of Lehmann, O'Callaghan and Shoham, with critical prices.

In a sale it is truthful for a bidder who wants one bundle and may win once: they pay the least that
would still have won, and the only other bundles of use to them are larger, and so dearer. A bidder
with several bids can gain by hiding some, and one who may win twice by splitting their bundle.

In a procurement that holds only for the amount. A supplier can also deliver a smaller bundle, which
has fewer rivals, and may be paid more for it.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import groupby

from mechanisms.model.bidbook import BidBook
from mechanisms.model.context import Context
from mechanisms.model.market import Market
from mechanisms.model.outcome import Outcome
from mechanisms.model.proof import Proof, Solution
from mechanisms.model.rules import Rules
from solvers.model.filling import tied_in_turn


def run(book: BidBook, rules: Rules, context: Context) -> Outcome:
    """Take the bids by weight over the square root of their size."""
    market = Market.of(book, rules)
    edges, bids = market.graph.edges, market.bids
    order, tied = in_order(market, context)

    room: list[int] = market.graph.capacities.tolist()
    before: dict[str, tuple[int, list[int]]] = {}
    prices = {}
    for place, edge in enumerate(order):
        if not _fits(edges[edge], room):
            continue
        context.progress("Working out prices", place, len(order))
        if context.only_for in (None, bidder := bids[edge].bidder):
            start, left = before.setdefault(bidder, (place, room.copy()))
            rival = _first_to_block(market, edge, order[start:], left.copy())
            prices[edge] = market.price(edge, 0 if rival is None else _match(market, edge, rival))
            if rules.max_wins == 1:
                del before[bidder]
        for vertex in edges[edge]:
            room[vertex] -= 1

    context.progress("Solving the LP, for its bound", 0, 1)
    proof = Proof(
        alpha=None,
        share_digits=0,
        price_digits=0,
        optimum=Solution({bids[edge].key: 1 for edge in prices}, {}),
        without={},
        order=[bids[edge].key for edge in order],
    )
    return Outcome(
        mechanism="greedy",
        book=book,
        rules=rules,
        winners=market.winners(prices),
        lp_bound=market.bound(context.solve_lp(market.graph).value),
        ties=market.ties(tied, prices),
        proof=proof if context.proof else None,
    )


def in_order(market: Market, context: Context) -> tuple[list[int], set[int]]:
    """The edges by rank and then by luck, and those whose fate that luck decides."""
    weights, bids, luck = market.graph.weights.tolist(), market.bids, context.luck
    common = math.lcm(*{len(bid.lots) for bid in bids})
    ranks = [-(w**2) * (common // len(bid.lots)) for w, bid in zip(weights, bids, strict=True)]
    order = sorted(range(len(bids)), key=ranks.__getitem__)
    if luck is None:
        return order, set()
    levels = [list(level) for _, level in groupby(order, ranks.__getitem__)]
    for level in levels:
        if level[1:]:
            level.sort(key=lambda edge: luck(bids[edge]), reverse=True)
    return [edge for level in levels for edge in level], tied_in_turn(market.graph, {}, levels)


def _fits(vertices: Sequence[int], room: list[int]) -> bool:
    for vertex in vertices:
        if not room[vertex]:
            return False
    return all(room[vertex] >= vertices.count(vertex) for vertex in set(vertices))


def _first_to_block(market: Market, edge: int, order: list[int], room: list[int]) -> int | None:
    """Go on without this bidder, until a bid takes what theirs needs."""
    edges = market.graph.edges
    *wanted, bidder = edges[edge]
    room[bidder] = 0
    for rival in order:
        if _fits(edges[rival], room):
            for vertex in edges[rival]:
                room[vertex] -= 1
            if not _fits(wanted, room):
                return rival
    return None


def _match(market: Market, edge: int, rival: int) -> int:
    """The least whole weight that ranks a bid level with its rival, and at most its own."""
    weights, bids = market.graph.weights, market.bids
    square = math.ceil(Fraction(weights[rival] ** 2 * len(bids[edge].lots), len(bids[rival].lots)))
    return int(min(math.isqrt(square - 1) + 1 if square else 0, weights[edge]))
