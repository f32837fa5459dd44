"""Settling by search whether a hosted auction's ties fell as its committed seed says."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from auctions.audit.recorded import book_of
from auctions.audit.verifier.case import Case
from auctions.audit.verifier.claims import Claim
from auctions.clearing import ties as wording
from auctions.clearing.draw import luck_from_seed
from mechanisms import registry
from mechanisms.exact.allocation import BestAllocation
from mechanisms.lotteries.fractional import Fractional, luck_as_weight
from mechanisms.model.bidbook import Bid, BidBook, BidKey
from mechanisms.model.context import Context
from mechanisms.model.outcome import Tie
from mechanisms.model.rules import Rules

_NOISE = 1e-4


class _Again(NamedTuple):
    shares: Mapping[BidKey, float]
    ties: Sequence[Tie]
    is_by_rule: bool = True


def ties_again(case: Case, claim: Claim, seconds_left: Callable[[], float]) -> Claim:
    """For a record whose winners are established. A host who says that time ran out for the rule
    gains nothing by it: other winners than the rule's are then not established."""
    (book, rules), stated = book_of(case), case.record["ties"]
    luck, optima = luck_from_seed(stated["seed"]), case.optima
    shares = {book.bids[int(n)].key: x / optima.one for n, x in optima.shares.items() if x}
    context = Context(draw=lambda _: 0, luck=luck, seconds_left=seconds_left)
    again = _again(book, rules, context, shares)
    if not again.is_by_rule:
        return replace(claim, detail=f"{claim.detail} It ran out of time, or a tie is too large.")
    told = " ".join(wording.sentences(again.ties, bool(case.record["lottery"]), most=3))
    if _agree(book, luck, shares, again.shares, is_lottery=bool(case.record["lottery"])):
        found = f"{told} {wording.rule(hosted=True)}" if told else "No tie decided a winner."
        return replace(claim, status="passed", detail=f"{found} This relies on the solver.")
    fault = f"The result is not the one that the committed seed picks. By that seed: {told}"
    if stated["by_rule"]:
        return replace(claim, status="failed", detail=fault)
    excuse = "The record says that its time ran out, or that a tie was too large."
    return replace(claim, name="tie_rule", detail=f"{excuse} {fault}", off_by=case.book.amount(0))


def _again(book: BidBook, rules: Rules, context: Context, stated: Mapping[BidKey, float]) -> _Again:
    mechanism = registry.find(rules.mechanism)
    if mechanism.draws:
        lp = Fractional(book, rules, context)
        x = {edge: share for edge, share in enumerate(lp.x.tolist()) if share > 1e-9}
        return _Again({lp.market.bids[e].key: x[e] for e in x}, lp.market.ties(lp.tied, x))
    if mechanism.exact:
        best = BestAllocation(book, rules, context, has_prices=False, proved=stated.keys())
        outcome = best.outcome(mechanism.name, best.values)
    else:
        outcome = mechanism.run(book, rules, context)
    return _Again({w.key: 1 for w in outcome.winners}, outcome.ties, outcome.ties_by_rule)


def _agree(
    book: BidBook,
    luck: Callable[[Bid], int],
    stated: Mapping[BidKey, float],
    right: Mapping[BidKey, float],
    *,
    is_lottery: bool,
) -> bool:
    """A lottery's shares are rounded, so it is their sum under the rule that is compared."""
    if not is_lottery:
        return stated == right
    moved = ((bid, right.get(bid.key, 0) - stated.get(bid.key, 0)) for bid in book.bids)
    return abs(sum(luck_as_weight(luck(b)) * by for b, by in moved if abs(by) > 1e-7)) <= _NOISE
