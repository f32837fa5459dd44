"""Settling by a search what exact arithmetic left open of a tender's awards.

A better award counts only once the verifier has scored it. That there is none is the solver's word.
"""

import hashlib
import math
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import partial

from auctions.audit.tenders.program import Program, covering
from auctions.audit.verdicts import Judged
from auctions.audit.verifier.claims import Claim, NotCheckableError, judge
from auctions.audit.verifier.tenders import awards
from auctions.audit.verifier.tenders.case import Approved, TenderCase
from auctions.audit.verifier.tenders.scoring import Scored
from auctions.compute.time_limits import countdown
from mechanisms.wording.quoting import quote
from solvers.exact.mixed import cheapest
from solvers.model.mixed import added, times

Clock = Callable[[], float]
_TIE_SECONDS = 20
_SAME_LUCK = 1e-4


class _OtherWinnerError(Exception):
    """The tie rule gives another award."""


def solved_again(case: TenderCase, claims: list[Claim], seconds_left: Clock) -> list[Claim]:
    """The same claims, with those judged again that a search can settle."""
    searches = {"coverage": _coverage, "optimum": _optimum}

    def again(claim: Claim, search: Callable[[Clock, TenderCase, Approved], str]) -> Claim:
        check = partial(awards.each, partial(search, seconds_left), case)
        return judge(claim.name, claim.statement, check)

    def ties(claim: Claim) -> Claim:
        try:
            return again(claim, _ties)
        except _OtherWinnerError as error:
            return Claim(
                "tie_rule", claim.statement, "not_checkable", str(error), case.amount(Fraction(0))
            )

    claims = [
        again(c, searches[c.name]) if c.name in searches and c.status == "not_checkable" else c
        for c in claims
    ]
    if case.opening["hosting"] is None or not Judged(claims=tuple(claims)).sound:
        return claims
    return [ties(claim) if claim.name == "ties" else claim for claim in claims]


def _coverage(seconds_left: Clock, case: TenderCase, approved: Approved) -> str:
    with suppress(NotCheckableError):
        return awards.coverage(case, approved)
    lacking, short = approved.market.lacking, approved.scored.short
    mixed, bundles = covering(approved.market)
    found, every = cheapest(mixed, seconds_left), sum(lacking.values())
    taken = [] if found.x is None else [b for b, x in zip(bundles, found.x, strict=True) if x > 0.5]
    filled = [lot for lots in taken for lot in lots]
    left = every - sum(lacking.get(lot, 0) for lot in filled)
    if left < short and len(set(filled)) == len(filled):
        return awards.coverage(case, approved, left)
    return awards.coverage(case, approved, short if every + found.bound > short - 0.5 else None)


def _optimum(seconds_left: Clock, case: TenderCase, approved: Approved) -> str:
    """Each search goes just far enough below the best award known to reach what is needed."""
    try:
        return awards.optimum(case, approved)
    except NotCheckableError as error:
        unproved = error
    goal, best = awards.goal_of(case, approved), approved.scored
    try:
        program = Program(best)
    except NotCheckableError as error:
        raise NotCheckableError(f"{unproved} {error}", unproved.off_by) from None
    floor, strictly = approved.floor, False
    while seconds_left() > 0 and floor < goal.needed - goal.slack <= best.score:
        gap = max(best.score - goal.needed, Fraction(0)) / (abs(best.score) or 1)
        found = cheapest(
            program.mixed, seconds_left, float(gap), float(best.score), strictly=strictly
        )
        if math.isfinite(found.bound):
            floor = max(floor, Fraction(found.bound))
        other = None if found.x is None else program.scored(found.x)
        if other and _is_allowed(other, best) and other.score < best.score:
            best = other
        elif strictly:
            break
        else:
            strictly = True  # The solver's tolerances may have let in what is not an award.
    better = best if best.score < approved.scored.score - goal.slack else None
    return awards.optimum(case, approved, min(floor, best.score), better)


def _is_allowed(other: Scored, recorded: Scored) -> bool:
    return other.short <= recorded.short and not any(other.faults())


def _ties(seconds_left: Clock, case: TenderCase, approved: Approved) -> str:
    """Of the awards with its score, it has the fewest unbought units, and then the least luck."""
    if approved.market.size > awards.LARGE:
        raise NotCheckableError("The tender is too large to search for awards that tie.")
    recorded, own_clock = approved.scored, countdown(_TIE_SECONDS)
    program, slack = Program(recorded), awards.goal_of(case, approved).slack
    mixed = program.mixed
    mixed.require(dict(enumerate(mixed.costs)), upper=float(recorded.score + slack / 1000))
    luck = {key: _luck(case.record["seed"], *key) for key in program.units}

    def standing(scored: Scored) -> tuple[float, float]:
        return sum(scored.unbought.values()), sum(luck[k] * n for k, n in scored.units.items())

    lucky = added(times(luck[key], units) for key, units in program.units.items())
    for place, wanted in enumerate([dict.fromkeys(program.unbought.values(), 1.0), lucky]):
        own = standing(recorded)[place]
        mixed.costs = [wanted.get(column, 0) for column in range(len(mixed.costs))]
        if own:
            found = cheapest(mixed, lambda: min(own_clock(), seconds_left()), 0, own, plainly=True)
            other = recorded if found.x is None else program.scored(found.x)
            is_tied = other.score == recorded.score and _is_allowed(other, recorded)
            if is_tied and standing(other)[place] < own - _SAME_LUCK:
                bidder, lot = min(other.units - recorded.units)
                raise _OtherWinnerError(
                    "Another award scores just the same, and the rule for ties prefers it. It "
                    f"gives {bidder} more of {quote(lot)}."
                )
            if found.bound < own - _SAME_LUCK:
                raise NotCheckableError("A search could not tell whether any award ties with it.")
        mixed.require(wanted, upper=own)
    return "The seed prefers no other award with the same score."


def _luck(seed: str, bidder: str, lot: str) -> float:
    hashed = hashlib.sha256(f"lotwise-tie:{seed}:{bidder}\n{lot}".encode()).digest()
    return int.from_bytes(hashed[:8]) / 2**64
