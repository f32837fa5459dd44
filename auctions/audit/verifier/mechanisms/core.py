"""Claims about core prices. The record's rival offers show that they are no higher than they need
be; lot prices or a search tree show that no other group offers more."""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction

from auctions.audit.verifier.case import Case
from auctions.audit.verifier.claims import FalseClaimError, NotCheckableError, count
from auctions.audit.verifier.mechanisms import vcg
from auctions.audit.verifier.result import check_price_range
from auctions.records import format as fmt

_NOISE = Fraction(1, 10**6)
"""Of one unit of money: what writing the multipliers as decimals may cost."""


@dataclass(frozen=True)
class _Winner:
    """In units, net of reserves: what they pay under VCG, and how much more they do and could."""

    least: int
    extra: int
    most: int


def unblocked(case: Case) -> str:
    """No offer in the record beats the prices, and its proof bounds every other."""
    winners, money = _winners(case), case.book.money
    for offer in _proof(case)["offers"]:
        payers, need = _demand(case, winners, offer)
        if (short := need - sum(winners[b].extra for b in payers)) > 0:
            raise FalseClaimError(
                f"The record itself shows an offer that is {money(short)} better."
            )
    if (gap := case.best_offer - sum(w.least + w.extra for w in winners.values())) > 0:
        raise NotCheckableError("The record does not prove that none did.", case.book.amount(gap))
    return "The record proves that none did."


def prices(case: Case) -> str:
    """The total is the least that matches the rival offers, and it is shared by the rule."""
    check_price_range(case)
    winners, money = _winners(case), case.book.money
    for bidder, winner in winners.items():
        if winner.extra < 0:
            raise FalseClaimError(f"{bidder} gains {money(-winner.extra)} more than under VCG.")
    if not case.record["result"]["optimal"]:
        raise NotCheckableError("A time limit cut the search short.")
    _check_multipliers(case, winners)
    if vcg.widest_gap(case) or case.best_offer > sum(w.least + w.extra for w in winners.values()):
        raise NotCheckableError(
            "They are the least that match the rival offers in the record, but it does not prove "
            "that VCG's prices are right and that there is no better offer."
        )
    offers = count(len(_proof(case)["offers"]), "rival offer")
    return f"They follow from VCG's prices and {offers}, and are shared by the rule."


def _check_multipliers(case: Case, winners: dict[str, _Winner]) -> None:
    """The distance's multipliers give a point. It is the rule's if it matches every offer, exactly
    those that have a multiplier, and LP duality allows no smaller total. Prices are its rounding.

    Multipliers that do not show this prove nothing either way, so the audit solves again.
    """
    proof, money = _proof(case), case.book.money
    one = 10 ** proof.get("digits", fmt.MULTIPLIER_DIGITS)
    demands = [(offer, *_demand(case, winners, offer)) for offer in proof["offers"]]
    least, covered, pushed = 0, Counter[str](), Counter[str]()
    for offer, payers, need in demands:
        least += int(offer["for_revenue"]) * need
        covered.update(dict.fromkeys(payers, int(offer["for_revenue"])))
        pushed.update(dict.fromkeys(payers, int(offer["for_distance"])))
    least += sum(min(0, one - covered[bidder]) * w.most for bidder, w in winners.items())
    point = {}
    for bidder, winner in winners.items():
        target = winner.most * one if case.mechanism == "core-nearest-bid" else 0
        point[bidder] = min(
            max(target + pushed[bidder] - int(proof["shift"]), 0), winner.most * one
        )
    error = sum(point.values()) - least
    for offer, payers, need in demands:
        short = need * one - sum(map(point.__getitem__, payers))
        error = max(error, abs(short) if int(offer["for_distance"]) else short)
    if error > _NOISE * one:
        raise NotCheckableError("The record's multipliers do not show that they follow the rule.")
    for bidder, winner in winners.items():
        if (off := Fraction(abs(winner.extra * one - point[bidder]), one)) > 1 - _NOISE:
            fault = FalseClaimError if off >= 1 + _NOISE * bool(error) else NotCheckableError
            raise fault(f"The price of {bidder} is {money(off)} away from the rule's.")


def _winners(case: Case) -> dict[str, _Winner]:
    found = {}
    for bidder, won in vcg.by_bidder(case).items():
        value = sum(bid.weight for bid, _ in won)
        paid = value - sum(case.book.gain(bid, price) for bid, price in won)
        vcg.check_spread(case, won, Fraction(paid, value or 1))
        least = min(vcg.payment(case, bidder, value), value)
        found[bidder] = _Winner(least, paid - least, value - least)
    return found


def _demand(
    case: Case, winners: dict[str, _Winner], offer: fmt.RivalOffer
) -> tuple[list[str], int]:
    """The winners outside a group, and how much more than under VCG they must pay to match it."""
    book = case.book
    bids = [book.bid(str(number)) for number in set(offer["bids"])]
    for holder, load in Counter(holder for bid in bids for holder in bid.holders).items():
        if load > book.capacity(holder):
            raise FalseClaimError(f"In a rival offer, {book.over_capacity(holder)}.")
    book.check_limits(bids, "In a rival offer")
    inside = {bid.bidder for bid in bids}
    kept = sum(w.least + w.most * (bidder in inside) for bidder, w in winners.items())
    return [b for b in winners if b not in inside], sum(bid.weight for bid in bids) - kept


def _proof(case: Case) -> fmt.Core:
    if "core" not in (proof := case.optima.proof):
        raise FalseClaimError("The record has no proof of its core prices.")
    return proof["core"]
