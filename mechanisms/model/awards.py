"""From the winning bids and prices that another package's mechanism names, to a checked outcome."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction

import numpy as np

from mechanisms.model.bidbook import Bid, BidBook
from mechanisms.model.context import Context
from mechanisms.model.market import Market
from mechanisms.model.money import round_to_unit
from mechanisms.model.outcome import Outcome
from mechanisms.model.rules import Rules
from solvers.model.conditions import unmet
from solvers.model.errors import SolverError


def outcome_of(awards: object, book: BidBook, rules: Rules, context: Context) -> Outcome:
    """Raises `SolverError` unless the winners are real bids that fit together, each priced between
    its reserve and its amount. No message names a bid, since they may still be sealed."""
    name, market = rules.mechanism, Market.of(book, rules)
    if not isinstance(awards, Mapping):
        raise SolverError(f"{name} did not return a mapping of winning bids to prices")
    edges = {bid: edge for edge, bid in enumerate(market.bids)}
    prices: dict[int, Decimal] = {}
    for bid, price in awards.items():
        if bid not in edges:
            raise SolverError(f"{name} chose a bid that was not made, or that cannot win")
        net = _net_units(book, bid, price)
        if net is None or not 0 <= net <= market.graph.weights[edges[bid]]:
            between = f"between the {rules.words.reserve} and the bid"
            raise SolverError(f"{name} named a price that is not {between}")
        prices[edges[bid]] = market.price(edges[bid], net)
    taken = np.isin(np.arange(len(edges)), list(prices)).astype(np.int64)
    is_overfull = (market.graph.degrees(taken) > market.graph.capacities).any()
    if is_overfull or unmet(market.conditions, prices):
        raise SolverError(f"{name} chose bids that do not fit together")
    return Outcome(
        mechanism=name,
        book=book,
        rules=rules,
        winners=market.winners(prices),
        lp_bound=market.bound(context.solve_lp(market.graph).value),
    )


def _net_units(book: BidBook, bid: Bid, price: object) -> int | None:
    """What a price beats the reserve by, once it is rounded to the unit. None for no number."""
    try:
        units = round_to_unit(Fraction(str(price)) * 10**book.unit.decimals)
    except ValueError:
        return None
    return book.sign * (units - book.reserve_units(bid.lots))
