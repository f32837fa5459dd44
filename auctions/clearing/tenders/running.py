"""A tender's scenarios, from their rules to their results."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import partial

from auctions.clearing.tenders.effort import Effort, Step
from auctions.clearing.tenders.wording import listed
from auctions.compute.time_limits import countdown
from mechanisms.model.errors import InputError, Problem
from mechanisms.model.limits import Bound, Limit, Scope, stated
from mechanisms.model.tender import Tender
from mechanisms.model.tender_result import Loser, ScenarioResult
from mechanisms.tenders.conflicts import Infeasible
from mechanisms.tenders.losers import losers
from mechanisms.tenders.scoring import Scored, choice_of, rounded
from mechanisms.tenders.search import LARGE, Search, Solved, solve
from mechanisms.wording.quoting import quote, suggest

FEW_OFFERS = 300
"""Up to so many quotes and packages, each loser gets a search for the best award with them."""
_ADVICE_SECONDS = 30
_DOWN = Context(15, ROUND_FLOOR)
_Answer = tuple[Decimal, Decimal] | Loser | None


def chosen(known: Collection[str], names: Iterable[str]) -> tuple[str, ...]:
    """These scenarios, which may be named in any case, or else all."""
    folded = {name.casefold(): name for name in known}
    found = [name if name in known else folded.get(name.strip().casefold(), name) for name in names]
    others = f" Choose from {listed([quote(name) for name in known])}."
    unknown = [(quote(name), suggest(name, known) or others) for name in found if name not in known]
    if unknown:
        causes = (f"there is no scenario {name}.{hint}" for name, hint in unknown)
        raise InputError(*(Problem("--scenario", cause) for cause in causes))
    return tuple(dict.fromkeys(found or known))


def run_scenarios(
    tender: Tender, names: Iterable[str], effort: Effort, rule_costs: bool | None = None
) -> Iterator[ScenarioResult]:
    """The results of these scenarios, or of all, in order. Unless it is said, `rule_costs` are
    worked out for a small tender, in the time that the awards leave."""
    steps = [partial(_result, name) for name in chosen(tender.scenarios, names)]
    results = effort.run("Solving the scenarios", tender, steps)
    if _size(tender) <= LARGE if rule_costs is None else rule_costs:
        yield from with_rule_costs(tender, list(results), effort)
    else:
        yield from results


def with_rule_costs(
    tender: Tender, results: Sequence[ScenarioResult], effort: Effort
) -> list[ScenarioResult]:
    """The same results, with what each rule costs and, on a tender of `FEW_OFFERS`, what including
    each loser would. A figure for which there was no time is left out."""
    asked: dict[tuple[int, str | Loser], Step[_Answer]] = {}
    for n, result in enumerate(results):
        if result.cost is not None:
            for rule in dict.fromkeys(m.rule for m in stated(tender.scenarios[result.name])):
                asked[n, rule] = partial(_rule_cost, result, rule)
        if result.status == "optimal" and _size(tender) <= FEW_OFFERS:
            for loser in result.losers:
                asked[n, loser] = partial(_included, result, loser)
    answers = effort.run("Pricing the rules", tender, list(asked.values()))
    found = dict(zip(asked, answers, strict=True))

    def filled(n: int, result: ScenarioResult) -> ScenarioResult:
        own = {about: answer for (m, about), answer in found.items() if m == n}
        costs = {str(rule): ends for rule, ends in own.items() if isinstance(ends, tuple)}
        return replace(
            result,
            rule_costs={rule: least for rule, (least, _) in costs.items()},
            rule_costs_at_most={r: most for r, (least, most) in costs.items() if most > least},
            losers=tuple(a if isinstance(a := own.get(s), Loser) else s for s in result.losers),
        )

    return [filled(n, result) for n, result in enumerate(results)]


def _size(tender: Tender) -> int:
    return len(tender.quotes) + len(tender.packages)


def _result(name: str, tender: Tender, search: Search) -> ScenarioResult:
    solved = solve(tender, tender.scenarios[name], search)
    if solved.status == "infeasible":
        return _why_infeasible(name, tender, search)
    if not (best := solved.best):
        return ScenarioResult(name=name, status="stopped")
    score, baseline = rounded(tender, best.score), _baseline(best)
    return ScenarioResult(
        name=name,
        status=solved.status,
        cost=best.cost,
        score=score,
        bound=_floor(tender, solved),
        awards=best.awards,
        uncovered=best.uncovered,
        breaches=best.breaches,
        ties=solved.ties,
        all_ties=solved.all_ties,
        baseline=baseline[0],
        savings=baseline[1],
        losers=losers(best),
    )


def _floor(tender: Tender, solved: Solved) -> Decimal:
    """Rounded down, so that it stays a bound, to digits that a JSON number keeps. An optimum may be
    finer than the money."""
    exact = solved.bound or Fraction(0)
    coarse = tender.unit.amount(math.floor(exact * 10**tender.unit.decimals))
    if solved.status == "optimal" and coarse != exact:
        return _DOWN.divide(exact.numerator, exact.denominator)
    return _DOWN.plus(coarse)


def _baseline(best: Scored) -> tuple[Decimal | None, Decimal | None]:
    tender = best.tender
    known = [(a, last) for a in best.awards if (last := tender.lot[a.lot].baseline) is not None]
    if not known:
        return None, None
    before = rounded(tender, sum((Fraction(last) * a.quantity for a, last in known), Fraction(0)))
    return before, tender.unit.total([before, *(a.cost.copy_negate() for a, _ in known)])


def _why_infeasible(name: str, tender: Tender, search: Search) -> ScenarioResult:
    """Checks at the edge of the possible are the hardest, so advice has a limit of its own."""
    limits = tender.scenarios[name]
    conflict = Infeasible(tender, limits, search).conflict()
    patience = countdown(_ADVICE_SECONDS)
    briefly = Search(seconds_left=lambda: min(search.seconds_left(), patience()))
    advice = Infeasible(tender, limits, briefly)
    return ScenarioResult(
        name=name,
        status="infeasible",
        conflict=conflict.rules,
        conflict_proved=conflict.proved,
        short_lots=advice.short_lots(conflict),
        remedies=advice.remedies(conflict),
    )


def _rule_cost(
    result: ScenarioResult, rule: str, tender: Tender, search: Search
) -> tuple[Decimal, Decimal] | None:
    """The least and the most that it can be."""
    if search.seconds_left() <= 0:
        return None
    others = [limit for limit in tender.scenarios[result.name] if limit.rule != rule]
    award = Scored(tender, others, choice_of(tender, result.awards))
    solved = solve(tender, others, replace(search, luck=None), award.choice)
    if not solved.best:
        return None
    least = max(award.score - solved.best.score, Fraction(0))
    most = least if solved.status == "optimal" else award.score - (solved.bound or 0)
    return rounded(tender, least), rounded(tender, most)


def _included(result: ScenarioResult, loser: Loser, tender: Tender, search: Search) -> Loser:
    if search.seconds_left() <= 0:
        return loser
    limits = tender.scenarios[result.name]
    award = Scored(tender, limits, choice_of(tender, result.awards))
    wins = Limit("", "units", Scope(names=(loser.supplier,)), at_least=Bound(Decimal(1)))
    solved = solve(tender, [*limits, wins], replace(search, gap=0, luck=None), award.choice)
    if solved.best and solved.status == "optimal":
        return replace(loser, extra=rounded(tender, solved.best.score - award.score))
    return replace(loser, is_barred=solved.status == "infeasible")
