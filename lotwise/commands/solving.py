"""`lotwise solve` and `lotwise solvers`."""

from itertools import groupby
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Group, RenderableType
from rich.text import Text

import lotwise
from auctions.compute import time_limits
from lotwise.commands import shell
from lotwise.terminal.tables import table
from mechanisms.model.errors import InputError


def solve(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A table, xlsx, JSON, PrefLib or bid file.")
    ],
    solver: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help="See `lotwise solvers`. Repeat it, or say all, to compare."
        ),
    ] = None,
    capacities: Annotated[
        list[Path] | None,
        typer.Option(
            "--capacities", "--lots", metavar="FILE", help="A table of name and capacity."
        ),
    ] = None,
    capacity: Annotated[
        int | None, typer.Option(metavar="N", help="The capacity of each resource not listed.")
    ] = None,
    owner_capacity: Annotated[
        int | None,
        typer.Option("--owner-capacity", "--max-wins", metavar="N", help="The same for owners."),
    ] = None,
    minimise: Annotated[
        bool | None,
        typer.Option(
            "--minimise/--maximise",
            "--minimize/--maximize",
            help="Whether lower or higher is better, where the headings do not say.",
            show_default=False,
        ),
    ] = None,
    longest_cycle: Annotated[
        int | None,
        typer.Option(metavar="N", help="The most pairs in a kidney pool's cycle; 3 if not given."),
    ] = None,
    seed: Annotated[str, typer.Option(metavar="S", help="Any number or text.")] = "0",
    epsilon: Annotated[
        float | None,
        typer.Option(metavar="E", help="The share that an auction, or a sharing's LP, may miss."),
    ] = None,
    time_limit: shell.TimeLimit = time_limits.SOLVING,
    max_steps: Annotated[
        int | None, typer.Option(metavar="N", help="Stop a search after so many steps.")
    ] = None,
    outcome: Annotated[
        list[str] | None,
        typer.Option(metavar="WORD", help="How an offer turned out. Give one for each so far."),
    ] = None,
    decimal: shell.DecimalMark = None,
    encoding: shell.Encoding = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the answer as .csv or .xlsx.")
    ] = None,
    as_json: shell.AsJson = False,
) -> None:
    """Solve an allocation problem: pack, assign, share, or plan offers."""
    from auctions.files.export import check_destination
    from auctions.problems.reading.reader import read_with_all
    from auctions.problems.solving import side_by_side
    from lotwise.terminal.answer import answer_report, comparison_report
    from solvers.model.contract import DEFAULT_EPSILON

    epsilon = DEFAULT_EPSILON if epsilon is None else epsilon
    with shell.errors_as_messages():
        names, tables = solver or [], capacities or []
        if out:
            check_destination(out, [file, *tables])
        problem = read_with_all(
            file,
            tables,
            capacity,
            owner_capacity,
            decimal,
            encoding,
            minimise=minimise,
            longest_cycle=longest_cycle,
        )

        if len(names) > 1 or names == ["all"]:
            if out or outcome:
                raise InputError.at("--solver", "choose just one, for --out or --outcome.")
            options = {"seed": seed, "epsilon": epsilon, "max_steps": max_steps}
            named = [name for name in names if name != "all"]
            attempts = list(side_by_side(problem, named, time_limit, **options))
            listed: dict[str, object] = {
                "reading": list(problem.reading),
                "attempts": [attempt.to_dict() for attempt in attempts],
            }
            compared = listed if as_json else comparison_report(problem.reading, attempts)
            shell.show(compared, problem.warnings)
            return

        answer = lotwise.solve(
            problem,
            next(iter(names), None),
            seed=seed,
            epsilon=epsilon,
            time_limit=time_limit,
            max_steps=max_steps,
        )
        policy = answer.policy(outcome or ()) if outcome or answer.kind == "offers" else None
        try:
            if out:
                lotwise.write_answer(answer, out)
        finally:
            steps = policy.to_dict() if policy else {}
            shown = answer.to_dict() | steps if as_json else answer_report(answer, policy)
            shell.show(shown, answer.warnings)


def solvers(as_json: shell.AsJson = False) -> None:
    """List the solvers, with what each accepts and guarantees."""
    known = lotwise.solvers().values()
    if as_json:
        fields = ("name", "kind", "accepts", "guarantee", "summary")
        shell.show({"solvers": [{name: getattr(s, name) for name in fields} for s in known]})
        return
    parts: list[RenderableType] = []
    for (kind, accepts), same in groupby(known, lambda solver: (solver.kind, solver.accepts)):
        rows = [(solver.name, solver.summary, solver.guarantee) for solver in same]
        parts += [Text(f"{kind.capitalize()}: {accepts}", style="bold")]
        parts += [table(("Solver", "Job", "Guarantee"), rows, names=3), Text()]
    shell.show(Group(*parts))
