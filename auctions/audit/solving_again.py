"""Settling by search what the record of an exact mechanism does not prove."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from auctions.audit.recorded import book_of, gains, winners_of
from auctions.audit.verifier.case import Case
from auctions.audit.verifier.claims import Claim
from auctions.compute import executors
from auctions.compute.time_limits import countdown
from mechanisms.exact import core
from mechanisms.exact.allocation import BestAllocation
from mechanisms.exact.coalitions import strongest_coalition
from mechanisms.model.bidbook import BidKey
from mechanisms.model.context import Context

_AGREES = "The record does not prove it, but solving again agrees. This relies on the solver."
_EXACT = ("vcg", "core", core.NEAREST_BID, "pay-as-bid")

_Finding = tuple[str, bool, str, int | Fraction]
"""A claim's name, whether it is proved, and any fault with its size in units."""


def solved_again(case: Case, claims: list[Claim], time_limit: float) -> list[Claim]:
    """Ties may fall another way under pseudonyms, so it is the record's winners who are priced.

    Where the rules accept a search that was cut short and the record says that it was, a better
    result is no fault of the host's. The claim then stays open, by as much as was found.
    """
    doubts = {c.name for c in claims if c.status == "not_checkable"} & {"optimum", "core", "prices"}
    if case.mechanism not in _EXACT or not doubts:
        return claims
    with executors.for_prices(None) as jobs:
        context = Context(draw=lambda _: 0, seconds_left=countdown(time_limit), jobs=jobs)
        found = {finding[0]: finding[1:] for finding in _findings(case, doubts, context)}
    is_accepted = case.opening["rules"].get("at_time_limit") == "accept"
    is_excused = is_accepted and not case.record["result"]["optimal"]

    def settled(claim: Claim) -> Claim:
        if claim.name not in found:
            return replace(claim, detail="It follows from the best allocation, and this is not it.")
        is_proved, fault, size = found[claim.name]
        if fault and not is_excused:
            return replace(claim, status="failed", detail=fault, off_by=None)
        if fault:
            off_by = case.book.amount(size) if is_proved else claim.off_by
            return replace(
                claim, detail=f"The rules accept a search cut short. {fault}", off_by=off_by
            )
        if not is_proved:
            return replace(claim, detail=f"{claim.detail} Solving again ran out of time.")
        return replace(claim, status="passed", detail=_AGREES, off_by=None)

    return [settled(claim) if claim.name in doubts else claim for claim in claims]


def _findings(case: Case, doubts: set[str], context: Context) -> Iterator[_Finding]:
    (book, rules), money = book_of(case), case.book.money
    best = BestAllocation(book, rules, context, has_prices=False)
    edges = {bid.key: edge for edge, bid in enumerate(best.market.bids)}
    won = {edges[book.bids[number].key]: 1 for number in case.checked_winners}
    stated, found = best.market.graph.weight(won), best.found.weight
    if found > stated:
        fault = f"Solving again found {money(found)}, against {money(stated)}."
        yield "optimum", best.proved, fault, found - stated
        return
    best.choose(replace(best.found, matching=won, weight=stated))
    yield "optimum", best.proved, "", 0
    if not best.proved:
        yield from ((name, False, "", 0) for name in ("core", "prices"))
    elif doubts != {"optimum"}:
        yield from _prices(case, best, edges)


def _prices(case: Case, best: BestAllocation, edges: dict[BidKey, int]) -> Iterator[_Finding]:
    book, money = best.market.book, case.book.money
    theirs = gains(winners_of(case), book)
    right: dict[str, int | Fraction] = {}
    if case.mechanism == "vcg":
        right |= best.vcg_payments()
    else:
        group = strongest_coalition(best.market, theirs, best.context, best.allocation)
        better = group.offer - sum(best.values.values()) + theirs.total()
        fault = f"Solving again found an offer that is {money(better)} better." * (better > 0)
        yield "core", group.proved, fault, better
        shown = case.optima.proof["core"]["offers"]
        offers = [{edges[book.bids[number].key] for number in offer["bids"]} for offer in shown]
        again = core.CorePrices(best, case.mechanism, offers)
        right |= {
            b: least + more
            for (b, least), more in zip(again.vcg.items(), again.cover.point, strict=True)
        }
    offs = {b: Fraction(due - best.values[b] + theirs[b]) for b, due in right.items()}
    bidder = max(offs, key=lambda name: abs(offs[name]), default="")
    off = offs[bidder] if offs and not best.unproved else Fraction(0)
    way = "more" if off * book.sign > 0 else "less"
    fault = f"Solving again shows that {bidder} should {case.words.pay} {money(abs(off))} {way}."
    yield "prices", not best.unproved, fault * (abs(off) >= 1), abs(off)
