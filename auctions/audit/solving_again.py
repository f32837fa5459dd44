"""Settling by search what a sound record of an exact mechanism has no short proof for."""

from dataclasses import replace
from decimal import Decimal

from auctions.audit.recorded import book_of, gains, winners_of
from auctions.audit.verifier.case import Case
from auctions.audit.verifier.claims import Claim
from auctions.clearing.explanation import money
from auctions.compute.time_limits import countdown
from mechanisms.exact import core
from mechanisms.exact.allocation import BestAllocation
from mechanisms.exact.coalitions import strongest_coalition
from mechanisms.model.context import Context

_AGREES = "There is no short proof, but solving again agrees. This relies on the solver."
_EXACT = ("vcg", "core", core.NEAREST_BID, "pay-as-bid")


def solved_again(case: Case, claims: list[Claim], time_limit: float) -> list[Claim]:
    """Ties may fall another way under pseudonyms, so it is the record's winners who are priced."""
    doubts = {c.name for c in claims if c.status == "not_checkable"} & {"optimum", "core", "prices"}
    if case.mechanism not in _EXACT or not doubts:
        return claims
    book, rules = book_of(case)
    best = BestAllocation(
        book, rules, Context(draw=lambda _: 0, seconds_left=countdown(time_limit))
    )
    found = book.unit.amount(best.market.graph.weight(best.allocation))
    if found > (stated := Decimal(case.record["result"]["welfare"])):
        faults = {"optimum": f"Solving again found {money(found)}, against {money(stated)}."}
        otherwise = "Prices follow from the best allocation, and this is not it."
    else:
        faults = _wrong_prices(case, best) if doubts != {"optimum"} else {}
        slow = f"There is no short proof, and solving again took over {time_limit:g} seconds."
        otherwise = "" if best.proved and not best.unproved else slow

    def settled(claim: Claim) -> Claim:
        if claim.name in faults:
            return replace(claim, status="failed", detail=faults[claim.name])
        if otherwise:
            return replace(claim, detail=otherwise)
        return replace(claim, status="passed", detail=_AGREES)

    return [settled(claim) if claim.name in doubts else claim for claim in claims]


def _wrong_prices(case: Case, best: BestAllocation) -> dict[str, str]:
    book, context, faults = best.market.book, best.context, {}
    won = {book.bids[number].key for number in case.checked_winners}
    best.choose({edge: 1 for edge, bid in enumerate(best.market.bids) if bid.key in won})
    theirs, rounding = gains(winners_of(case), book), 0
    if case.mechanism == "vcg":
        again = best.outcome("vcg", best.vcg_payments())
    else:
        group = strongest_coalition(best.market, theirs, context.seconds_left(), context.solve_lp)
        if (better := group.offer - sum(best.values.values()) + theirs.total()) > 0:
            amount = money(book.unit.amount(better))
            faults["core"] = f"Solving again found an offer that is {amount} better."
        again = core.priced(best, case.mechanism)
        rounding = 1 + max(best.values.values(), default=0) // 10**8
    ours = gains(again.winners, book)
    for bidder in theirs if again.optimal else ():
        if abs(off := theirs[bidder] - ours[bidder]) > rounding:
            way = "more" if off * book.sign > 0 else "less"
            amount = money(book.unit.amount(abs(off)))
            faults["prices"] = (
                f"Solving again shows that {bidder} should {case.words.pay} {amount} {way}."
            )
    return faults
