"""The programs that `benchmarks.exact` times, each in a process of its own, from bids in memory.

This file imports nothing of the project's but `lotwise`, so that any version can run it.
"""

import csv
import json
import statistics
import sys
import time
from collections import defaultdict
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path
from typing import Any

Rows = list[tuple[str, list[str], int]]
Solved = tuple[list[int], bool]
"""The winning rows, and whether they were proved best."""
SAMPLE = 3
"""The textbook solves without so many winners, and the others are taken to last as long."""


def read(path: str) -> tuple[Rows, int]:
    """With whole amounts, and the decimals that made them so."""
    with Path(path).open() as file:
        rows = [
            (b, lots.split("+"), Decimal(amount)) for b, lots, amount in list(csv.reader(file))[1:]
        ]
    decimals = max(len(f"{amount.normalize():f}".partition(".")[2]) for *_, amount in rows)
    return [(b, lots, int(amount.scaleb(decimals))) for b, lots, amount in rows], decimals


def clashes(rows: Rows) -> list[list[int]]:
    found = defaultdict(list)
    for index, (bidder, lots, _) in enumerate(rows):
        for name in ((bidder,), *lots):
            found[name].append(index)
    return list(found.values())


def on_highs(rows: Rows, decimals: int, seconds: float) -> Solved:
    import highspy

    highs = highspy.Highs()
    for option, value in {"output_flag": False, "mip_rel_gap": 0, "time_limit": seconds}.items():
        highs.setOptionValue(option, value)
    wins = highs.addBinaries(len(rows), obj=[amount / 10**decimals for *_, amount in rows])
    for bids in clashes(rows):
        highs.addRow(0, 1, len(bids), bids, [1] * len(bids))
    highs.maximize()
    won = [index for index, share in enumerate(highs.vals(wins)) if share > 0.5]
    return won, highs.getModelStatus() == highspy.HighsModelStatus.kOptimal


def on_cp_sat(rows: Rows, _: int, seconds: float) -> Solved:
    from ortools.sat.python import cp_model

    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    wins = [model.new_bool_var("") for _ in rows]
    for bids in clashes(rows):
        model.add_at_most_one(wins[index] for index in bids)
    model.maximize(cp_model.LinearExpr.weighted_sum(wins, [amount for *_, amount in rows]))
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 2
    proved = solver.solve(model) == cp_model.OPTIMAL
    return [index for index, win in enumerate(wins) if solver.value(win)], proved


def textbook(
    solve: Callable[[Rows, int, float], Solved], path: str, limit: float
) -> dict[str, Any]:
    """One integer program from cold, and one for each winner. A stopped one counts as done."""
    rows, decimals = read(path)
    solve(rows[:2], decimals, limit)
    seconds, proofs = [], []

    def run(among: Rows) -> list[int]:
        start = time.perf_counter()
        won, proved = solve(among, decimals, limit)
        seconds.append(time.perf_counter() - start)
        proofs.append(proved)
        return won

    won = run(rows)
    winners = sorted({rows[index][0] for index in won})
    for winner in winners[:: -(-len(winners) // SAMPLE)]:
        run([row for row in rows if row[0] != winner])
    return {
        "seconds": seconds[0] + statistics.mean(seconds[1:]) * len(winners),
        "finished": all(proofs),
        "welfare": sum(rows[index][2] for index in won) / 10**decimals,
    }


def by_lotwise(mechanism: str, path: str, limit: float) -> dict[str, Any]:
    """The median of up to five runs, after one on a part of the bids that loads all the code."""
    import lotwise

    book, seconds = lotwise.read_bids(path), list[float]()
    first = [(bid.bidder, bid.lots, bid.amount) for bid in book.bids[:300]]
    lotwise.clear(first, mechanism="pay-as-bid", time_limit=limit)
    while len(seconds) < 5 and sum(seconds) < 8:
        start = time.perf_counter()
        outcome = lotwise.clear(book, mechanism=mechanism, time_limit=limit)
        seconds.append(time.perf_counter() - start)
    found = {"finished": outcome.optimal, "welfare": float(outcome.welfare)}
    return found | {"seconds": statistics.median(seconds)}


PEERS = {"HiGHS": on_highs, "CP-SAT": on_cp_sat}

if __name__ == "__main__":
    name, file, most = sys.argv[1], sys.argv[2], float(sys.argv[3])
    result = textbook(PEERS[name], file, most) if name in PEERS else by_lotwise(name, file, most)
    print(json.dumps(result))
