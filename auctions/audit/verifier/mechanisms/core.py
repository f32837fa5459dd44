"""Claims about core prices. The record's rival offers show that they are no higher than they need
be; that no other group offers more has a short proof only where an LP's bound is low enough."""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction

from auctions.audit.verifier.case import Case
from auctions.audit.verifier.claims import FalseClaimError, NotCheckableError, count
from auctions.audit.verifier.mechanisms import vcg
from auctions.audit.verifier.result import check_price_range
from auctions.records import format as fmt

_ONE = 10**fmt.MULTIPLIER_DIGITS
_RELATIVE = Fraction(1, 10**8)


@dataclass(frozen=True)
class _Winner:
    """In units, net of reserves: what they pay under VCG, and how much more they do and could."""

    least: int
    extra: int
    most: int


def unblocked(case: Case) -> str:
    """No offer in the record beats the prices, and lot prices bound every other."""
    winners, money = _winners(case), case.book.money
    for offer in _proof(case)["offers"]:
        payers, need = _demand(case, winners, offer)
        if (short := need - sum(winners[b].extra for b in payers)) > 0:
            raise FalseClaimError(
                f"The record itself shows an offer that is {money(short)} better."
            )
    if not _is_proved_unblocked(case, winners):
        raise NotCheckableError(f"There is no short proof that none did. {vcg.OFFER}")
    return "Lot prices prove that none did."


def prices(case: Case) -> str:
    """The total is the least that matches the rival offers, and it is shared by the rule."""
    check_price_range(case)
    winners, money = _winners(case), case.book.money
    for bidder, winner in winners.items():
        if winner.extra < 0:
            raise FalseClaimError(f"{bidder} gains {money(-winner.extra)} more than under VCG.")
    if not case.record["result"]["optimal"]:
        raise NotCheckableError(f"A time limit cut the search short. {vcg.OFFER}")
    _check_multipliers(case, winners)
    optima = case.optima
    settled = [optima.best, *map(optima.without, winners)]
    if not (all(b.meet_in_whole_units for b in settled) and _is_proved_unblocked(case, winners)):
        raise NotCheckableError(
            "They are the least that match the rival offers in the record. That there is no better "
            f"offer has no short proof. {vcg.OFFER}"
        )
    offers = count(len(_proof(case)["offers"]), "rival offer")
    return f"They follow from VCG's prices and {offers}, and are shared by the rule."


def _check_multipliers(case: Case, winners: dict[str, _Winner]) -> None:
    """LP duality bounds the total from below, and the distance's multipliers give each share."""
    proof, money = _proof(case), case.book.money
    demands = [(offer, *_demand(case, winners, offer)) for offer in proof["offers"]]
    targets = {b: w.most if case.mechanism == "core-nearest-bid" else 0 for b, w in winners.items()}
    noise = _RELATIVE * max([0, *targets.values(), *(need for _, _, need in demands)])
    least, covered, pushed = 0, Counter[str](), Counter[str]()
    for offer, payers, need in demands:
        least += int(offer["for_revenue"]) * need
        covered.update(dict.fromkeys(payers, int(offer["for_revenue"])))
        pushed.update(dict.fromkeys(payers, int(offer["for_distance"])))
        spare = sum(winners[bidder].extra for bidder in payers) - need
        if int(offer["for_distance"]) and spare > len(payers) + noise:
            raise FalseClaimError("The prices are shared by an offer that they more than match.")
    least += sum(min(0, _ONE - covered[bidder]) * w.most for bidder, w in winners.items())
    excess = sum(winner.extra for winner in winners.values()) - Fraction(least, _ONE)
    if excess > sum(winner.extra > 0 for winner in winners.values()) + noise:
        raise FalseClaimError(f"The winners give up {money(excess)} more than any offer requires.")
    for bidder, winner in winners.items():
        right = targets[bidder] + Fraction(pushed[bidder] - int(proof["shift"]), _ONE)
        if (
            off := abs(winner.extra - min(max(right, Fraction(0)), Fraction(winner.most)))
        ) >= 1 + noise:
            raise FalseClaimError(f"The price of {bidder} is {money(off)} away from the rule's.")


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
    inside = {bid.bidder for bid in bids}
    kept = sum(w.least + w.most * (bidder in inside) for bidder, w in winners.items())
    return [b for b in winners if b not in inside], sum(bid.weight for bid in bids) - kept


def _is_proved_unblocked(case: Case, winners: dict[str, _Winner]) -> bool:
    gains = {bidder: winner.most - winner.extra for bidder, winner in winners.items()}
    paid = sum(winner.least + winner.extra for winner in winners.values())
    return case.optima.best_offer(_proof(case)["prices"], gains) < paid + 1


def _proof(case: Case) -> fmt.Core:
    if "core" not in (proof := case.optima.proof):
        raise FalseClaimError("The record has no proof of its core prices.")
    return proof["core"]
