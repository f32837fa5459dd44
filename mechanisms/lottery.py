"""The Lavi–Swamy mechanism on Parekh and Pritchard's decomposition (their Corollary 2).

Fractional VCG on the LP is truthful. Giving every bid exactly `1/α` of its LP share, at `1/α` of
the payment in expectation, scales each bidder's utility by a constant, so it is truthful too.

That is why nothing here adapts to the bids. `α` is the rules' largest bundle even when the LP is
integral, leftover lots are not topped up, and no ticket is redrawn.
"""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np

from mechanisms.bidbook import BidBook
from mechanisms.context import Context
from mechanisms.market import Market
from mechanisms.money import round_to_unit
from mechanisms.outcome import Draw, Entry, Outcome
from mechanisms.proof import Plan
from mechanisms.prover import Prover
from mechanisms.rules import Rules
from solvers.hypergraph import Hypergraph
from solvers.lp import solve_lp
from solvers.packing.iterated_packing import decompose
from solvers.packing.lottery import Holding, Lottery
from solvers.packing.ranges import Ranges, size


def run(book: BidBook, rules: Rules, context: Context) -> Outcome:
    """Net, relax, decompose, draw, price."""
    market = Market.of(book, rules)
    graph, per_unit = _with_bids_at_reserve_lifted(market.graph)
    alpha = Fraction(rules.max_bundle)

    context.progress("Solving the allocation LP", 0, 1)
    optimum = solve_lp(graph)

    context.progress("Building the lottery", 0, 1)
    lottery = _committed(decompose(graph, optimum.x, alpha), market, context)
    held = {holding.edge: holding.ranges for holding in lottery.holdings}
    shares = {edge: alpha * size(ranges) / lottery.tickets for edge, ranges in held.items()}

    ticket = context.draw(lottery.tickets)
    drawn = lottery.matching(ticket)

    prover = Prover(market, alpha, per_unit) if context.proof else None
    if prover:
        x = np.array([shares.get(edge, 0) for edge in range(len(market.bids))], dtype=np.float64)
        prover.note_fractional(x, optimum)

    bidders, winners = market.by_bidder(held), market.by_bidder(drawn)
    to_price = market.by_bidder(held if context.all_prices else drawn, context.only_for)
    prices: dict[int, Decimal] = {}
    for done, (bidder, edges) in enumerate(to_price.items()):
        context.progress("Working out prices", done, len(to_price))
        without = optimum.without(bidder)
        value = Fraction(sum(graph.weights[edge] * shares[edge] for edge in bidders[bidder]))
        rate = _payment_rate(optimum.value, without.value, value)
        for edge in edges:
            prices[edge] = market.price(edge, round_to_unit(rate * market.graph.weights[edge]))
        if prover and bidder in winners:
            prover.note_fractional(without.x, without, bidder)

    return Outcome(
        mechanism="lottery",
        book=book,
        rules=rules,
        winners=market.winners({edge: prices[edge] for edge in drawn if edge in prices}),
        lp_bound=book.unit.approximate(round(optimum.value / per_unit, 6)),
        lottery=Draw(lottery.tickets, ticket, _entries(market, held, prices, lottery.tickets)),
        proof=prover.proof() if prover else None,
    )


def _committed(lottery: Lottery, market: Market, context: Context) -> Lottery:
    """The lottery that was published. Another solver version might break ties another way."""
    ranges = {market.key(holding.edge): holding.ranges for holding in lottery.holdings}
    plan = context.commit(Plan(lottery.tickets, ranges))
    keys = map(market.key, range(len(market.bids)))
    holdings = (Holding(e, 1, plan.ranges[key]) for e, key in enumerate(keys) if key in plan.ranges)
    return Lottery(plan.tickets, tuple(holdings))


def _with_bids_at_reserve_lifted(graph: Hypergraph) -> tuple[Hypergraph, int]:
    """A graph in which bids exactly at reserve weigh a hair more than 0, and its weight per unit.

    The LP would be as content to leave such a bid out as to serve it, but a seller who named a
    reserve means to sell at it. All the hairs together are a ten-millionth of a unit.
    """
    at_reserve = graph.weights == 0
    per_unit = max(1, 10**7 * int(at_reserve.sum()))
    return replace(graph, weights=np.where(at_reserve, 1, graph.weights * per_unit)), per_unit


def _payment_rate(optimum: Fraction, without: Fraction, value: Fraction) -> Fraction:
    """`Pᵢ / wᵢ`, where `Pᵢ = W₋ᵢ − (W − wᵢ)` is the fractional VCG payment and `value` is `wᵢ`."""
    payment = without - (optimum - value)
    return min(max(payment / value, Fraction(0)), Fraction(1))


def _entries(
    market: Market, held: Mapping[int, Ranges], prices: Mapping[int, Decimal], tickets: int
) -> tuple[Entry, ...]:
    return tuple(
        Entry(
            bidder=market.bids[edge].bidder,
            lots=market.bids[edge].lots,
            bid=market.amount(edge),
            price=prices.get(edge),
            ranges=held[edge],
            odds=size(held[edge]) / tickets,
        )
        for edge in market.in_reading_order(held)
    )
