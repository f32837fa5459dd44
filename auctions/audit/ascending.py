"""What the audit of an ascending auction adds to the verifier: a solver, and one bidder's bids."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial

from auctions.audit.verifier.ascending import questions
from auctions.audit.verifier.ascending.case import AscendingCase
from auctions.audit.verifier.claims import Claim, FalseClaimError, count
from auctions.audit.verifier.log import when

_BY_THE_SOLVER = "This relies on the solver."


@dataclass(frozen=True)
class PastBid:
    """`fate` is `won`, `lost` or `voided`."""

    number: int
    at: str
    lots: tuple[str, ...]
    amount: Decimal
    by_clerk: bool
    fate: str


@dataclass(frozen=True)
class History:
    """One bidder's bids, latest first."""

    bidder: str
    finding: str
    bids: tuple[PastBid, ...]


def history(case: AscendingCase, bidder: str) -> History:
    """As the record gives them, whether or not it is sound."""
    won = {(w["bidder"], frozenset(w["lots"]), w["bid"]) for w in case.record["result"]["winners"]}
    bids = []
    for bid in (bid for bid in reversed(case.bids) if bid["bidder"] == bidder):
        fate = "won" if (bidder, frozenset(bid["lots"]), bid["amount"]) in won else "lost"
        fate = "voided" if bid["number"] in case.voids else fate
        made = when(bid.get("arrived", bid["at"])) if case.opening["hosting"] else ""
        lots, amount = tuple(bid["lots"]), Decimal(bid["amount"])
        bids.append(PastBid(bid["number"], made, lots, amount, "by" in bid, fate))
    wins = sum(bid.fate == "won" for bid in bids)
    finding = f"{bidder} made {count(len(bids), 'bid')}, of which {wins or 'none'} won."
    return History(bidder, finding, tuple(bids))


def solved_again(
    case: AscendingCase, claims: list[Claim], seconds_left: Callable[[], float]
) -> list[Claim]:
    """The best set is asked first, and ties last: a doubt about those is only a caveat."""
    named = {claim.name: claim for claim in claims}
    doubts = filter(case.unsettled.get, ("optimum", "levels", "ties"))
    settled = {name: _settled(case, named[name], seconds_left) for name in doubts}
    return [settled.get(claim.name, claim) for claim in claims]


def _settled(case: AscendingCase, claim: Claim, seconds_left: Callable[[], float]) -> Claim:
    left, search = set(case.unsettled[claim.name]), partial(_bounds, seconds_left=seconds_left)
    try:
        for place, question in enumerate(questions.QUESTIONS[claim.name](case)):
            if place in left and seconds_left() > 0 and question.is_settled_by(search):
                left.remove(place)
    except FalseClaimError as error:
        return replace(claim, status="failed", detail=str(error), off_by=None)
    if left:
        return replace(claim, detail=f"{claim.detail} Solving again ran out of time.")
    found = questions.once_settled(case, claim.name)
    return replace(claim, status="passed", detail=f"{found} {_BY_THE_SOLVER}", off_by=None)


def _bounds(weights: Mapping[int, int], seconds_left: Callable[[], float]) -> tuple[int, int]:
    from solvers.exact.effort import Effort  # These load the solvers.
    from solvers.exact.integer import Optimiser
    from solvers.model.hypergraph import Hypergraph

    places: dict[int, int] = {}
    edges = [[places.setdefault(bit, len(places)) for bit in _bits(bundle)] for bundle in weights]
    graph = Hypergraph.of(edges, capacities=[1] * len(places), weights=list(weights.values()))
    found = Optimiser(graph, Effort(seconds_left), None).best()
    return found.weight, found.ceiling


def _bits(bundle: int) -> Iterator[int]:
    while bundle:
        yield (last := bundle.bit_length() - 1)
        bundle ^= 1 << last
