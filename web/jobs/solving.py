"""A visitor's problem, solved and put into plain data that can leave the solving process."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from auctions.files.loading import Upload
from auctions.files.tables.amounts import DecimalMark
from mechanisms.model.context import Progress

_SECONDS = 30
_SHOWN_ROWS = 100
_LARGEST_WORKBOOK = 20_000


@dataclass(frozen=True)
class Shown:
    """One solver's answer as text, with its downloads; or why it has none."""

    solver: str
    refusal: str = ""
    merit: tuple[float, ...] = ()
    measure: str = ""
    figures: dict[str, str] = field(default_factory=dict)
    remarks: Sequence[str] = ()
    table: tuple[list[str], list[list[str]], int] = ([], [], 0)
    rows: int = 0
    files: dict[str, bytes] = field(default_factory=dict)
    steps: dict[str, Any] | None = None


@dataclass(frozen=True)
class Solved:
    """The answers to one problem."""

    source: str
    size: str
    reading: Sequence[str]
    fills_first: bool
    warnings: Sequence[str]
    answers: Sequence[Shown]


def solve_upload(
    file: Upload,
    tables: Sequence[Upload],
    solvers: Sequence[str],
    *,
    capacity: int | None,
    owner_capacity: int | None,
    decimal: DecimalMark | None,
    minimise: bool | None,
    longest_cycle: int | None,
    outcomes: Sequence[str],
    progress: Progress,
    **options: Any,
) -> Solved:
    """The solvers are imported here, so that only the process that solves has to load them."""
    from auctions.problems import report
    from auctions.problems.reading.reader import read_with_all
    from auctions.problems.solving import side_by_side

    progress("Solving", 0, 1)
    problem = read_with_all(
        file,
        tables,
        capacity,
        owner_capacity,
        decimal,
        minimise=minimise,
        longest_cycle=longest_cycle,
    )
    shown = []
    for attempt in side_by_side(problem, solvers, _SECONDS, **options):
        if not (answer := attempt.answer):
            shown.append(Shown(attempt.solver, attempt.refusal))
            continue
        headings, rows, names = report.shown_table(answer)
        kinds = [k for k in report.EXPORTS if k != "xlsx" or len(rows) <= _LARGEST_WORKBOOK]
        steps: Any = answer.policy(outcomes).to_dict() if answer.kind == "offers" else None
        for offer in filter(None, [*steps["history"], steps["next_offer"]] if steps else ()):
            offer["label"] = report.label(offer)
        shown.append(
            Shown(
                attempt.solver,
                merit=report.merit(answer),
                figures=report.figures(answer, attempt.seconds),
                measure=report.measure(answer),
                remarks=report.remarks(answer),
                table=(headings, rows[:_SHOWN_ROWS], names),
                rows=len(rows),
                files={kind: report.EXPORTS[kind](answer) for kind in kinds},
                steps=steps,
            )
        )
    fills_first = bool(problem.goal.fills)
    return Solved(
        problem.source, problem.size, problem.reading, fills_first, problem.warnings, shown
    )
