"""Solving a problem: choose the solver, run it, and have its answer checked."""

import pkgutil
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from auctions.compute import time_limits
from auctions.compute.time_limits import check_time_limit, countdown
from auctions.problems.answer import Answer, generator
from auctions.problems.conversion import convert, own_kind
from auctions.problems.instance import Instance
from auctions.problems.reading.reader import read_problem
from mechanisms.model.errors import InputError
from mechanisms.wording.cures import cures
from mechanisms.wording.quoting import quote, suggest
from solvers import registry
from solvers.model.checker import check
from solvers.model.contract import DEFAULT_EPSILON, Found, Settings
from solvers.model.errors import SolverError, UnsuitableError
from solvers.registry import Solver

_SMALLEST_EPSILON = 1e-4


def solve(
    problem: Any,
    solver: str | Solver | None = None,
    *,
    capacities: Any = None,
    owner_capacity: Any = None,
    weights: Any = None,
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
    """
    check_time_limit(time_limit)
    if not _SMALLEST_EPSILON <= epsilon < 1:
        raise InputError.at("--epsilon", f"{epsilon:g} is not from {_SMALLEST_EPSILON} to below 1.")
    if max_steps is not None and max_steps < 0:
        raise InputError.at("--max-steps", f"{max_steps} is below 0.")
    instance = read_problem(problem, capacities, owner_capacity=owner_capacity, weights=weights)
    chosen = solver if isinstance(solver, Solver) else find(solver, instance)
    settings = Settings(
        rng=generator(seed, "solver"),
        seconds_left=countdown(time_limit),
        max_steps=max_steps,
        epsilon=epsilon,
    )
    try:
        seen = convert(instance, chosen.kind)
        found = chosen.run(seen.problem, settings)
    except UnsuitableError as error:
        raise InputError.at(
            instance.source, f'"{chosen.name}" cannot solve this: {error}'
        ) from None
    if not isinstance(found, Found):
        raise SolverError(f'"{chosen.name}" did not return a lotwise.Found')
    try:
        verdict = check(seen.problem, found, generator(seed, "checker"))
    except SolverError as error:
        raise SolverError(f'the answer of "{chosen.name}" failed its check: {error}') from None
    value, bound = (float(f"{figure:.15g}") for figure in (verdict.value, verdict.bound))
    return Answer(chosen.name, chosen.kind, value, bound, str(seed), instance, seen, found, verdict)


def find(name: str | None, instance: Instance) -> Solver:
    """`exact` and `greedy` stand for the baselines of the problem's own kind."""
    known = registry.solvers()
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
