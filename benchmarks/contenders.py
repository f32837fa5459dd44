"""The programs that `benchmarks.clearing` runs on a bid file, each in a process of its own.

They import late, because OR-Tools and highspy cannot share a process.
"""

import csv
import json
import os
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

Rows = list[tuple[str, list[str], int]]


def report(stage: str, done: int = 0, total: int = 1) -> None:
    print(json.dumps([stage, done, total]), flush=True)


def read_rows(path: str) -> Rows:
    """Each bid's bidder, lots and cents."""
    with Path(path).open() as file:
        rows = list(csv.reader(file))[1:]
    return [(bidder, lots.split("+"), round(100 * float(amount))) for bidder, lots, amount in rows]


def constraints(rows: Rows) -> list[list[int]]:
    """The bids of each lot and of each bidder. At most one of each list may win."""
    found = defaultdict(list)
    for index, (bidder, lots, _) in enumerate(rows):
        for name in (bidder, *lots):
            found[name].append(index)
    return list(found.values())


def highs_model(rows: Rows) -> Any:
    """The allocation LP, in whole units of money."""
    import highspy
    import numpy as np

    highs, count, sets = highspy.Highs(), len(rows), constraints(rows)
    highs.setOptionValue("output_flag", False)
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    highs.addVars(count, np.zeros(count), np.ones(count))
    highs.changeColsCost(count, np.arange(count), np.array([cents / 100 for *_, cents in rows]))
    starts, entries = np.cumsum([0, *map(len, sets)]), np.concatenate(sets)
    sides = np.full(len(sets), -np.inf), np.ones(len(sets))
    highs.addRows(len(sets), *sides, len(entries), starts[:-1], entries, np.ones(len(entries)))
    return highs


def by_lotwise(mechanism: str, path: str) -> dict[str, Any]:
    import lotwise

    report("Reading the bids")
    book = lotwise.read_bids(path)
    report("Building the hypergraph")
    outcome = lotwise.clear(book, mechanism=mechanism, max_bundle=3, seed=1, progress=report)
    report("Printing")
    return outcome.to_dict() | {"value": outcome.expected_welfare}


def by_highs(path: str, seconds: float) -> dict[str, Any]:
    import highspy
    import numpy as np

    report("Building the model")
    highs = highs_model(rows := read_rows(path))
    highs.changeColsIntegrality(len(rows), np.arange(len(rows)), np.ones(len(rows), np.uint8))
    highs.setOptionValue("mip_rel_gap", 0)
    highs.setOptionValue("time_limit", seconds)
    report("Searching")
    highs.run()
    proved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return {"value": max(highs.getObjectiveValue(), 0), "optimal": proved}


def by_cp_sat(path: str, seconds: float) -> dict[str, Any]:
    from ortools.sat.python import cp_model

    report("Building the model")
    rows, model, solver = read_rows(path), cp_model.CpModel(), cp_model.CpSolver()
    wins = [model.new_bool_var("") for _ in rows]
    for bids in constraints(rows):
        model.add_at_most_one(wins[index] for index in bids)
    model.maximize(cp_model.LinearExpr.weighted_sum(wins, [cents for *_, cents in rows]))
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, os.cpu_count()
    report("Searching")
    status = solver.solve(model)
    value = solver.objective_value / 100 if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else 0
    return {"value": value, "optimal": status == cp_model.OPTIMAL}


EXACT = {"HiGHS": by_highs, "CP-SAT": by_cp_sat}

if __name__ == "__main__":
    name, file, limit = sys.argv[1:]
    print(json.dumps(EXACT[name](file, float(limit)) if name in EXACT else by_lotwise(name, file)))
