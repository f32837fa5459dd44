"""Running a scenario. Jobs are fixed by the scenario alone, so any number of workers agree."""

import json
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any

from auctions.compute import executors
from auctions.files.loading import File
from auctions.files.saving import save
from auctions.simulation.equilibria import best_response, checking
from auctions.simulation.markets.single_minded import SingleMinded
from auctions.simulation.measuring import estimates, measure
from auctions.simulation.practising import Settled, practise
from auctions.simulation.reading import read_scenario
from auctions.simulation.results import Simulation
from auctions.simulation.rows import Curve, Measure
from auctions.simulation.scenario import Group, Point, Scenario
from auctions.simulation.strategies.built_in import BidFunction, Honest
from mechanisms.model.context import Progress, silent
from mechanisms.model.errors import InputError
from solvers.model.jobs import Jobs

_SAMPLES_IN_A_JOB = 50
_STEPS = 100
"""Of progress, for each point."""
_Prepared = tuple[Point, Settled, list[Curve], list[Measure]]
"""A point that is ready to be measured. An equilibrium has its curves, and each role's regret."""


def simulate(
    scenario: File | Mapping[str, Any],
    *,
    executor: Executor | None = None,
    resume: str | os.PathLike[str] | None = None,
    progress: Progress = silent,
) -> Simulation:
    """Run a scenario, from a TOML file or a dictionary.

    Jobs go to the `executor`, if there is one. With `resume`, a folder, each finished point is kept
    there, and is not run again. Raises `InputError` for a mistake in the scenario.

    >>> lone = {"strategy": "shading", "count": 1}
    >>> scenario = {"market": {"kind": "single-lot"}, "population": [lone], "regret": False}
    >>> for verdict in simulate(scenario | {"mechanisms": ["vcg"]}).verdicts():
    ...     print(verdict)
    Under vcg, no strategy that was tried beats honesty.
    """
    return run(
        read_scenario(scenario), executors.on(executor), Path(resume) if resume else None, progress
    )


def run(scenario: Scenario, jobs: Jobs, folder: Path | None, progress: Progress) -> Simulation:
    """The mechanisms of one setting are run together, and then saved."""
    finished, total = {}, _STEPS * len(scenario.points)
    if folder:
        finished = _kept(folder, scenario.points)
    for _, alike in groupby(scenario.points, lambda point: point.swept):
        points = [point for point in alike if point.fingerprint not in finished]
        before = sum(point.fingerprint in finished for point in scenario.points)

        def report(
            stage: str, share: float, before: int = before, count: int = len(points)
        ) -> None:
            progress(stage, round(_STEPS * (before + share * count)), total)

        for point, part in zip(points, _parts(points, jobs, report), strict=True):
            finished[point.fingerprint] = part
            if folder:
                save(folder / f"{point.fingerprint}.json", json.dumps(part.to_dict()).encode())
    parts = [finished[point.fingerprint] for point in scenario.points]
    return Simulation(
        scenario.question,
        tuple(row for part in parts for row in part.measures),
        tuple(curve for part in parts for curve in part.equilibria),
    )


def forget(folder: Path, scenario: Scenario) -> None:
    """Remove what was kept for resuming this scenario."""
    for point in scenario.points:
        (folder / f"{point.fingerprint}.json").unlink(missing_ok=True)
    with suppress(OSError):
        folder.rmdir()


def _kept(folder: Path, points: Sequence[Point]) -> dict[str, Simulation]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError.at(str(folder), f"cannot make this folder: {error.strerror}.") from None
    found = {}
    for point in points:
        with suppress(OSError, ValueError, KeyError, TypeError):  # Then it is simply run again.
            stored = json.loads((folder / f"{point.fingerprint}.json").read_bytes())
            found[point.fingerprint] = Simulation.from_dict(stored)
    return found


def _parts(
    points: list[Point], jobs: Jobs, report: Callable[[str, float], None]
) -> Iterator[Simulation]:
    prepared: list[_Prepared] = []
    practised = jobs(practise, points, [n for n, p in enumerate(points) if not p.equilibrium])
    for done, point in enumerate(points):
        stage = (
            f"{'Finding the equilibrium' if point.equilibrium else 'Practising'}: {point.mechanism}"
        )

        def report_share(share: float, stage: str = stage, done: int = done) -> None:
            report(stage, 0.6 * (done + share) / len(points))

        report_share(0)
        if point.equilibrium:
            curves = best_response.find(point, jobs, report_share)
            prepared.append(_checked(point, curves, jobs))
        else:
            prepared.append((point, next(practised), [], []))
    starts = [range(0, point.samples, _SAMPLES_IN_A_JOB) for point in points]
    work = [
        (n, range(start, min(start + _SAMPLES_IN_A_JOB, own.stop)))
        for n, own in enumerate(starts)
        for start in own
    ]
    measured = enumerate(jobs(measure, [(p, settled) for p, settled, *_ in prepared], work), 1)
    for (point, settled, curves, regrets), own in zip(prepared, starts, strict=True):
        columns = []
        for _, (count, part) in zip(own, measured, strict=False):
            columns.append(part)
            report(f"Measuring: {point.mechanism}", 0.6 + 0.4 * count / len(work))
        found = Simulation("", (*estimates(point, columns, settled), *regrets), tuple(curves))
        yield Simulation.from_dict(found.to_dict())  # Exactly as if it had been resumed.


def _checked(point: Point, curves: list[Curve], jobs: Jobs) -> _Prepared:
    """Where a role is shown to gain more than its table allows, ε is the top of that interval."""
    assert isinstance(point.market, SingleMinded)
    playing, settled = _bidding_by(point, curves)
    regrets = list(jobs(checking.regret, playing, point.market.cast if curves else []))
    shown = {row.strategy: row for row in regrets}
    curves = [
        replace(c, epsilon=shown[c.role].high) if shown[c.role].low > c.epsilon else c
        for c in curves
    ]
    return playing, settled, curves, regrets


def _bidding_by(point: Point, curves: list[Curve]) -> tuple[Point, Settled]:
    assert isinstance(point.market, SingleMinded)
    least = point.market.empty_book.unit_size
    found = {
        c.role: BidFunction(values=tuple(c.values), amounts=tuple(c.bids), least=least)
        for c in curves
    }
    groups = [
        Group(
            role.name,
            found.get(role.name, Honest()),
            tuple((name,) for name, _, own in point.market.wishes if own.name == role.name),
        )
        for role in point.market.cast
    ]
    profile = [group.strategy for group in groups for _ in group.seats]
    return replace(point, groups=groups), Settled(profile, {}, {})
