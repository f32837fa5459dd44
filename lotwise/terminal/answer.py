"""Solvers and their answers, laid out for a terminal."""

import shlex
from collections.abc import Iterator, Sequence
from typing import Any

from rich.console import Group, RenderableType
from rich.text import Text

from auctions.problems import report
from auctions.problems.answer import Answer
from auctions.problems.policy import Policy
from auctions.problems.solving import Attempt
from lotwise.terminal.tables import table

_MOST_ROWS = 200


def answer_report(answer: Answer, policy: Policy | None) -> RenderableType:
    """How the problem was read, the solution or the next offer, and then how good it is."""
    parts = [_reading(answer.reading), Text(f"{answer.solver} on {answer.problem.size}\n")]
    headings, rows, names = report.shown_table(answer)
    if rows and not (policy and policy.history):
        parts.append(table(headings, rows[:_MOST_ROWS], names=names))
        if len(rows) > _MOST_ROWS:
            parts.append(Text(f"And {len(rows) - _MOST_ROWS:,} more; --out answer.csv lists all."))
        parts.append(Text())
    parts += [
        Text(f"{report.measure(answer)}: {report.value(answer)}", style="bold"),
        Text(report.bound(answer)),
        Text(f"Guaranteed share of the optimum: {report.promise(answer)}"),
        *map(Text, report.remarks(answer)),
    ]
    return Group(*parts, *(_steps(policy) if policy else ()))


def comparison_report(reading: Sequence[str], attempts: Sequence[Attempt]) -> RenderableType:
    """A row for each solver that answered, and a line for each that did not."""
    rows = [
        {"Solver": a.solver} | report.figures(a.answer, a.seconds) for a in attempts if a.answer
    ]
    compared = [table(list(rows[0]), [list(row.values()) for row in rows], names=1)] if rows else []
    refusals = [Text(f"{a.solver}: {a.refusal}") for a in attempts if not a.answer]
    return Group(_reading(reading), *compared, *refusals)


def _reading(sentences: Sequence[str]) -> RenderableType:
    return Text("\n".join([*sentences, ""]))


def _steps(policy: Policy) -> Iterator[RenderableType]:
    made: list[dict[str, Any]] = policy.history
    if made:
        rows = [(report.label(o), o["outcome"], report.figure(o["gained"])) for o in made]
        yield from (Text(), table(("Offer made", "Outcome", "Gained"), rows, names=2))
    offer: dict[str, Any] | None = policy.next_offer()
    if offer is None:
        yield Text(f"\nNo offer is left. Gained: {report.figure(policy.value)}", style="bold")
    else:
        choices = " or ".join(f"--outcome {shlex.quote(word)}" for word in offer["outcomes"])
        yield Text(f"\nNext offer: {report.label(offer)}", style="bold")
        yield Text(f"Make it, then repeat this command with {choices} at its end.")
