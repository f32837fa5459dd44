"""An answer in words and tables, for a terminal, a page or a spreadsheet."""

import json
import os
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from auctions.files.export import Rows, as_csv, as_xlsx, check_destination
from auctions.files.findings import listing
from auctions.files.saving import save
from auctions.problems.answer import Answer

_MEASURES = {
    "sharing": "The worst-off gets",
    "coverage": "Owners served",
    "portions": "Resources in the smallest part",
    "offers": "Expected weight",
}
_USUAL = {"name": None, "owner": None, "demand": 1, "colour": None, "copies": 1}


def figure(number: float) -> str:
    """A weight, to six digits or to its hundredths."""
    return f"{number:,.2f}".rstrip("0").rstrip(".") if abs(number) >= 1000 else f"{number:.6g}"


def measure(answer: Answer) -> str:
    """What the value is of."""
    return _MEASURES.get(answer.kind, f"Total {answer.problem.goal.measure}")


def value(answer: Answer) -> str:
    """The value, with its margin if it was simulated."""
    if answer.margin < 1e-9 * answer.value or not answer.margin:
        return figure(answer.value)
    decimals = max(0, 1 - int(f"{answer.margin:e}".split("e")[1]))
    return f"{answer.value:,.{decimals}f} ± {answer.margin:,.{decimals}f}"


def share(answer: Answer) -> str:
    """How much of the bound it reaches, rounded down."""
    if answer.optimal:
        return "100%"
    if answer.problem.goal.fills:
        return "–"
    return f"{min(int(1000 * answer.value / answer.bound + 1e-9), 999) / 10:g}%"


def bound(answer: Answer) -> str:
    """The bound, and how near the answer is to it."""
    said = f"{'Lower' if answer.minimised else 'Upper'} bound: {figure(answer.bound)}"
    if answer.optimal:
        return f"{said}; it is the best possible"
    if answer.problem.goal.fills:
        return f"{said}, for answers that fill as much"
    return f"{said}; this is {share(answer)} of it"


def merit(answer: Answer) -> tuple[float, ...]:
    """Higher for the better of two answers to one problem."""
    goal = answer.problem.goal
    if not goal.fills:
        return (answer.value,)
    filled = sum(
        row["copies"] * (len(row["uses"]) * row["demand"] if goal.fills == "resources" else 1)
        for row in answer.solution
    )
    return filled, goal.sign * answer.value


def promise(answer: Answer) -> str:
    """The guarantee on this problem, and whether it holds."""
    if answer.guarantee is None:
        return "none"
    return f"{100 * answer.guarantee:.3g}%" + ("" if answer.guarantee_reached else ", not reached")


def figures(answer: Answer, seconds: float) -> dict[str, str]:
    """One row of a comparison, under its headings."""
    return {
        "Value": value(answer),
        "Bound": figure(answer.bound),
        "Of bound": share(answer),
        "Guarantee": promise(answer),
        "Seconds": f"{seconds:.2f}",
    }


def remarks(answer: Answer) -> list[str]:
    """The solver's notes, what was left unfilled, and who was left out."""
    said = list(answer.notes)
    short: defaultdict[str | None, list[str]] = defaultdict(list)
    for resource in answer.unfilled:
        short[resource["cause"]].append("{name} ({filled:,} of {wanted:,})".format(**resource))
    for cause, names in short.items():
        said.append(f"Not filled: {listing(names)}{f'; {cause}' if cause else ''}.")
    if answer.unserved:
        said.append(f"Nothing goes to {listing(answer.unserved)}.")
    if answer.kind == "coverage" and (crowded := answer.certificate["crowded"]):
        owners, resources = listing(crowded["owners"]), listing(crowded["resources"])
        needs = f"uses one of {resources}" if resources else "needs something that is not there"
        said.append(f"Haxell's condition fails: every option of {owners} {needs}.")
    return said


def label(offer: Mapping[str, Any]) -> str:
    """An option or an offer in a few words."""
    uses = " + ".join(map(str, offer["uses"]))
    whose = ", ".join(str(offer[key]) for key in ("name", "owner") if offer[key] is not None)
    return f"{whose}: {uses}" if whose else uses


def solution_table(answer: Answer) -> Rows:
    """The solution under a row of headings, without the columns that say nothing."""
    rows = answer.solution
    keys = [key for key in (rows[0] if rows else ("uses", "weight")) if key != "outcomes"]
    keys = [k for k in keys if k not in _USUAL or any(row[k] != _USUAL[k] for row in rows)]
    keys.sort(key=lambda key: key not in ("name", "owner", "uses", "colour"))
    return [keys, *([_cell(key, row[key]) for key in keys] for row in rows)]


def shown_table(answer: Answer) -> tuple[list[str], list[list[str]], int]:
    """Headings, rows of text, and how many columns are names. A sharing is shown by owner."""
    if answer.kind == "sharing":
        held: defaultdict[object, list[dict[str, Any]]] = defaultdict(list)
        for row in answer.solution:
            held[row["owner"]] += [row] * row["copies"]
        shares = [
            (str(owner), " + ".join(str(r["uses"][0]) for r in own), sum(r["weight"] for r in own))
            for owner, own in held.items()
        ]
        return ["Owner", "Gets", "Total"], [[o, i, figure(total)] for o, i, total in shares], 2
    keys, *rows = solution_table(answer)
    names = sum(key in ("name", "owner", "uses", "colour") for key in keys)
    shown = [[_text(str(key), cell) for key, cell in zip(keys, row, strict=True)] for row in rows]
    return [str(key).capitalize() for key in keys], shown, names


def write_answer(answer: Answer, path: str | os.PathLike[str]) -> None:
    """Write the solution as `.csv`; or as `.xlsx`, with a summary and the prices."""
    path = Path(path)
    check_destination(path)
    save(path, EXPORTS[path.suffix.lower()[1:]](answer))


def _cell(key: str, given: Any) -> Any:
    if key == "uses":
        return "+".join(map(str, given))
    if key in ("name", "owner", "colour"):
        return "" if given is None else str(given)
    return int(given) if given == int(given) else given


def _text(key: str, cell: Any) -> str:
    if isinstance(cell, str):
        return cell.replace("+", " + ") if key == "uses" else cell
    return f"{cell:.0%}" if key in ("probability", "made") else figure(cell)


def _as_xlsx(answer: Answer) -> bytes:
    summary: list[Sequence[Any]] = [("figure", "value")]
    summary += [*(("reading", said) for said in answer.reading), ("solver", answer.solver)]
    summary += [(measure(answer).lower(), answer.value), ("bound", answer.bound)]
    summary += [("guarantee", promise(answer)), ("seed", answer.seed)]
    summary += [("note", note) for note in (*remarks(answer), *answer.warnings)]
    prices = [(p["type"], str(p["name"]), p["price"]) for p in answer.certificate["prices"] or ()]
    sheets: dict[str, Rows] = {"Solution": solution_table(answer), "Summary": summary}
    return as_xlsx(sheets | {"Prices": [("type", "name", "price"), *prices]}, 2)


EXPORTS: dict[str, Callable[[Answer], bytes]] = {
    "csv": lambda answer: as_csv(solution_table(answer)),
    "xlsx": _as_xlsx,
    "json": lambda answer: json.dumps(answer.to_dict()).encode(),
}
"""How an answer becomes each kind of file."""
