"""Vickrey–Clarke–Groves: the best allocation, and each winner pays what they cost the others.

It is truthful only when every optimum in it is exact. So a search that the time limit cut short
marks the outcome as not optimal, and says which part is unproved.
"""

from decimal import Decimal

from mechanisms.bidbook import BidBook
from mechanisms.context import Context
from mechanisms.market import Market
from mechanisms.outcome import Outcome
from mechanisms.prover import Prover
from mechanisms.rules import Rules
from solvers.greedy import fill
from solvers.integer import solve_integer
from solvers.lp import solve_lp


def run(book: BidBook, rules: Rules, context: Context) -> Outcome:
    """One integer program for the allocation, and one more without each winner."""
    market = Market.of(book, rules)
    graph = market.graph

    context.progress("Finding the best allocation", 0, 1)
    relaxed = solve_lp(graph)
    best = solve_integer(graph, relaxed, context.seconds_left())
    # Bids exactly at reserve add no weight, and take whatever is left.
    allocation = fill(graph, best.matching, range(len(market.bids)))

    prover = Prover(market) if context.proof else None
    if prover:
        prover.note(allocation, relaxed)

    winners = market.by_bidder(allocation, context.only_for)
    prices: dict[int, Decimal] = {}
    unproved = 0
    for done, (bidder, edges) in enumerate(winners.items()):
        context.progress("Working out prices", done, len(winners))
        others = {edge: 1 for edge in allocation if edge not in edges}
        bound = relaxed.without(bidder)
        without = solve_integer(graph.without(bidder), bound, context.seconds_left(), known=others)
        if prover:
            prover.note(without.matching, bound, bidder)
        unproved += not without.proved
        prices |= _share_out(market, edges, graph.weight(without.matching) - graph.weight(others))

    return Outcome(
        mechanism="vcg",
        book=book,
        rules=rules,
        winners=market.winners(prices),
        lp_bound=book.unit.approximate(round(relaxed.value, 6)),
        optimal=best.proved and not unproved,
        warnings=_time_limit_warnings(best.proved, unproved, len(winners)),
        proof=prover.proof() if prover else None,
    )


def _share_out(market: Market, edges: list[int], payment: int) -> dict[int, Decimal]:
    """Spread a bidder's payment over their winning bids in proportion, keeping its exact total."""
    value = sum(market.graph.weights[edge] for edge in edges)
    payment = min(payment, value)  # It can only be more if the allocation was not the best.
    prices = {}
    for edge in edges:
        weight = market.graph.weights[edge]
        part = payment * weight // value if weight else 0
        prices[edge] = market.price(edge, part)
        payment, value = payment - part, value - weight
    return prices


def _time_limit_warnings(allocation_proved: bool, unproved: int, winners: int) -> tuple[str, ...]:
    if not allocation_proved:
        what = "The allocation is the best found, not proved optimal, and the prices are estimates"
    elif unproved:
        what = (
            f"The allocation is optimal, but the prices of {unproved} of {winners} winners are "
            "not proved and may be too low"
        )
    else:
        return ()
    return (
        f"The time limit was reached. {what}, so honest bidding is not guaranteed to have been "
        "best. Raise --time-limit to finish the search.",
    )
