"""What a lottery's bids would have brought under another mechanism. It decides nothing."""

from collections.abc import Iterator
from contextlib import suppress

from auctions.clearing.draw import luck_from_seed
from auctions.clearing.explanation import Money, counted, money
from auctions.compute.time_limits import countdown
from mechanisms import registry
from mechanisms.model.alternative import Alternative
from mechanisms.model.context import Context
from mechanisms.model.outcome import Outcome
from solvers.model.errors import SolverError

_MOST_BIDS, _SECONDS = 500, 3.0
"""The best allocation is sought among so many bids, for so long."""


def find_alternative(outcome: Outcome) -> Alternative | None:
    """By `vcg` where that is quick, and otherwise by `greedy`, without its prices."""
    if outcome.lottery is None or not outcome.lottery.entries:
        return None
    with suppress(SolverError):
        if len(outcome.book.bids) <= _MOST_BIDS and (exact := _by_vcg(outcome)):
            return exact
    return _by_greedy(outcome)


def _by_vcg(outcome: Outcome) -> Alternative | None:
    vcg = registry.find("vcg")
    found = vcg.run(outcome.book, outcome.rules, _context(outcome))
    if not found.allocation_proved:
        return None
    return Alternative(
        mechanism=vcg.name,
        sold=_sold(found),
        bid_total=found.bid_total,
        welfare=found.welfare,
        revenue=found.revenue if found.optimal else None,
        best=True,
    )


def _by_greedy(outcome: Outcome) -> Alternative | None:
    from mechanisms.greedy import in_order  # These load the solvers.
    from mechanisms.model.market import Market
    from solvers.model.filling import fill

    book, greedy = outcome.book, registry.find("greedy")
    if greedy.why_not(outcome.rules.in_use(book)):
        return None
    market = Market.of(book, outcome.rules)
    taken = fill(market.graph, {}, in_order(market, _context(outcome))[0])
    return Alternative(
        mechanism=greedy.name,
        sold=sum(len(market.bids[edge].lots) for edge in taken),
        bid_total=book.unit.total(market.bids[edge].amount for edge in taken),
        welfare=book.unit.amount(market.graph.weight(taken)),
        revenue=None,
        best=False,
    )


def _context(outcome: Outcome) -> Context:
    luck = luck_from_seed(outcome.seed or "")
    return Context(draw=lambda _: 0, seconds_left=countdown(_SECONDS), luck=luck)


def told(outcome: Outcome, title: str, written: Money = money) -> Iterator[str]:
    """The outcome's alternative in sentences, where its mechanism is called by this `title`."""
    if (other := outcome.alternative) is None:
        return
    words, supplies = outcome.rules.words, [lot.supply for lot in outcome.book.lots]
    of_all = f"of {counted(sum(supplies), 'unit' if max(supplies) > 1 else 'lot')}"
    offers = "asks" if outcome.book.procurement else "bids"
    paid = "" if other.revenue is None else f" for {written(other.revenue)}"
    yield (
        f"This draw {words.sold} {_sold(outcome):,} {of_all} for {written(outcome.revenue)}. "
        f"On the same bids, {title} would have {words.sold} {other.sold:,}{paid}, with winning "
        f"{offers} of {written(other.bid_total)}."
    )
    if not other.best:
        yield f"Its prices were not worked out, and another allocation may have more {words.value}."
    elif other.revenue is None:
        yield f"No allocation has more {words.value}. Its prices were not worked out."
    if other.welfare > outcome.welfare:
        yield (
            "This is for choosing the next auction's mechanism, before bidding opens. Changing it "
            "once the bids are known, or drawing again, would reward dishonest bids."
        )


def _sold(outcome: Outcome) -> int:
    return sum(len(winner.lots) for winner in outcome.winners)
