"""Solving a problem: choose the solver, run it, and have its answer checked."""

import pkgutil
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from auctions.compute import time_limits
from auctions.compute.time_limits import check_time_limit, countdown
from auctions.problems.answer import Answer, generator
from auctions.problems.conversion import TOTALLED, Converted, convert, own_kind
from auctions.problems.instance import Instance
from auctions.problems.objective import Figures, Filling, with_zeros
from auctions.problems.reading.reader import read_problem
from auctions.problems.shortfall import Shortfall
from mechanisms.model.errors import InputError
from mechanisms.wording.cures import cures
from mechanisms.wording.quoting import quote, suggest
from solvers import registry
from solvers.model.checker import Verdict, check
from solvers.model.contract import DEFAULT_EPSILON, Found, Settings
from solvers.model.errors import SolverError, UnsuitableError
from solvers.model.hypergraph import Floats, Ints
from solvers.model.problems import Offers, Portions, Sharing
from solvers.registry import Solver


def solve(
    problem: Any,
    solver: str | Solver | None = None,
    *,
    capacities: Any = None,
    owner_capacity: Any = None,
    weights: Any = None,
    minimise: bool | None = None,
    longest_cycle: int | None = None,
    seed: int | str = 0,
    epsilon: float = DEFAULT_EPSILON,
    time_limit: float = time_limits.SOLVING,
    max_steps: int | None = None,
) -> Answer:
    """Solve anything that `read_problem` takes. Without a `solver`, the problem's columns choose.

    `time_limit`, in seconds, and `max_steps` stop the searches that can take exponential time.
    `epsilon` is the share of the optimum that an auction, or the configuration LP, may miss.

    Raises `InputError` for a bad problem or one that the solver cannot take, and `SolverError` if
    the solver fails or its answer does not pass the checker.

    >>> solve([("ann", "A+B", 5), ("bob", "B", 3), ("cy", "A", 4)], "iterated-packing").value
    7.0
    >>> solve([("ann", "A", 9), ("ann", "B", 5), ("bob", "B", 4)], minimise=True).value
    13.0
    """
    check_time_limit(time_limit)
    if not 0 < epsilon < 1:
        raise InputError.at("--epsilon", f"{epsilon:g} is not above 0 and below 1.")
    if max_steps is not None and max_steps < 0:
        raise InputError.at("--max-steps", f"{max_steps} is below 0.")
    instance = read_problem(
        problem,
        capacities,
        owner_capacity=owner_capacity,
        weights=weights,
        minimise=minimise,
        longest_cycle=longest_cycle,
    )
    chosen = solver if isinstance(solver, Solver) else find(solver, instance)
    settings = Settings(
        rng=generator(seed, "solver"),
        seconds_left=countdown(time_limit),
        max_steps=max_steps,
        epsilon=epsilon,
    )
    try:
        aim = _fill_first if instance.goal.fills else _maximise
        run, figures = aim(instance, chosen, settings, seed)
    except UnsuitableError as error:
        raise InputError.at(
            instance.source, f'"{chosen.name}" cannot solve this: {error}'
        ) from None
    value, bound = (float(f"{figure:.15g}") + 0 for figure in (figures.value, figures.bound))
    return Answer(
        chosen.name, chosen.kind, value, bound, str(seed), instance, *run, figures.fills_most
    )


class _Run(NamedTuple):
    seen: Converted
    found: Found
    verdict: Verdict


def _run(instance: Instance, solver: Solver, settings: Settings, seed: object) -> _Run:
    seen = convert(instance, solver.kind)
    found = solver.run(seen.problem, settings)
    if not isinstance(found, Found):
        raise SolverError(f'"{solver.name}" did not return a lotwise.Found')
    return _checked(seen, found, solver, seed)


def _checked(seen: Converted, found: Found, solver: Solver, seed: object) -> _Run:
    try:
        return _Run(seen, found, check(seen.problem, found, generator(seed, "checker")))
    except SolverError as error:
        raise SolverError(f'the answer of "{solver.name}" failed its check: {error}') from None


def _maximise(
    instance: Instance, solver: Solver, settings: Settings, seed: object
) -> tuple[_Run, Figures]:
    """An option that is worth nothing is taken where it fits, and one that is worth less never."""
    if solver.kind not in TOTALLED or (least := instance.weights.min()) > 0:
        run = _run(instance, solver, settings, seed)
        return run, Figures(run.verdict.value, run.verdict.bound)
    if least < 0 and solver.name == "perfect-simultaneous":
        raise UnsuitableError("it serves everyone, and takes no weights below 0.")
    clipped = replace(instance, weights=instance.weights.clip(0))
    seen, found, verdict = _run(clipped, solver, settings, seed)
    assert verdict.taken is not None
    assert not isinstance(seen.problem, Offers | Portions | Sharing)
    worth: Floats = instance.weights if seen.options is None else instance.weights[seen.options]
    taken = with_zeros(seen.problem, verdict.taken, worth)
    run = _checked(seen, replace(found, taken=taken), solver, seed)
    return run, Figures(run.verdict.value, run.verdict.bound)


def _fill_first(
    instance: Instance, solver: Solver, settings: Settings, seed: object
) -> tuple[_Run, Figures]:
    """An exact solver runs again with a smaller reward, if the large one blurred the costs."""

    def attempt(filling: Filling) -> tuple[_Run, Figures, Ints, bool]:
        run = _run(replace(instance, weights=filling.weights), solver, settings, seed)
        copies = run.seen.by_option(np.asarray(run.verdict.taken), len(instance.weights))
        is_exact = bool(run.found.finished) and run.found.guarantee == 1
        return run, filling.figures(copies, run.verdict.bound, is_exact=is_exact), copies, is_exact

    filling = Filling.of(instance)
    run, figures, copies, is_exact = attempt(filling)
    if figures.fills_most and not figures.filled:
        raise UnsuitableError(" ".join(["no option fits.", *Shortfall(instance, copies).binding()]))
    while is_exact and figures.fills_most and figures.value != figures.bound:
        if not (sharper := filling.sharper(copies)):
            break
        again, finer, copies, is_exact = attempt(filling := sharper)
        if is_exact and finer.filled == figures.filled:
            run, figures = again, finer._replace(fills_most=True)
    return run, figures


def find(name: str | None, instance: Instance) -> Solver:
    """`exact` and `greedy` stand for the baselines of the problem's own kind.

    Costs and ranks get `exact` by default, since no approximation's guarantee carries over to them.
    So do a pool's cycles, of which an approximation may find less than half.
    """
    known = registry.solvers()
    if name is None and (instance.goal.fills or instance.is_exchange):
        name = "exact"
    if name is None:
        first = next(solver for solver in known.values() if solver.kind == own_kind(instance))
        return known["local-ratio"] if instance.has("demand") else first
    if name in ("exact", "greedy"):
        return known[f"{name}-{own_kind(instance)}"]
    if name not in known:
        cause = f"there is no solver {quote(name)}.{suggest(name, known)}"
        raise InputError.at("--solver", cause + cures().list_solvers)
    return known[name]


@dataclass(frozen=True)
class Attempt:
    """One solver in a comparison: its answer, or why it gave none."""

    solver: str
    answer: Answer | None
    seconds: float
    refusal: str = ""

    def to_dict(self) -> dict[str, object]:
        """One entry of a comparison's JSON."""
        return vars(self) | {"answer": self.answer and self.answer.to_dict()}


def side_by_side(
    instance: Instance, names: Iterable[str], seconds: float, **options: Any
) -> Iterator[Attempt]:
    """Each solver in turn, with `seconds` to share. No names means all of the problem's kind."""
    everyone = [s.name for s in registry.solvers().values() if s.kind == own_kind(instance)]
    chosen = [find(name, instance) for name in dict.fromkeys(names) or everyone]
    for solver in chosen:
        pkgutil.resolve_name(solver.function)  # Loading a solver is not part of its time.
        started = time.perf_counter()
        try:
            answer, refusal = (
                solve(instance, solver, time_limit=seconds / len(chosen), **options),
                "",
            )
        except InputError as error:
            if error.problems[0].place != instance.source:
                raise
            answer, refusal = None, error.problems[0].cause.partition(": ")[2]
        except SolverError as error:
            answer, refusal = None, f"{error}."
        yield Attempt(solver.name, answer, time.perf_counter() - started, refusal)
