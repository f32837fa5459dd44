"""Section 4 of "Simultaneous Matchings": the linear and the integer program."""

from dataclasses import replace

import numpy as np

from solvers.exact.branch_and_cut import optimise
from solvers.lp.floating import relax
from solvers.model.contract import Found, Settings
from solvers.model.filling import top_up
from solvers.model.problems import Simultaneous
from solvers.packing.best_ticket import iterated_packing


def simultaneous_lp(problem: Simultaneous, settings: Settings) -> Found:
    """Simultaneous matching: solve the LP, and round it by iterated packing.

    Guarantee: `1/g` of the LP, where no variable is in more than `g` groups, however many groups
    there are. Cost: one LP. Paper: Elbassioni, Katriel, Kutz and Mahajan, "Simultaneous Matchings",
    section 4, with the rounding of Parekh and Pritchard.

    >>> import lotwise
    >>> groups = {"x": "a+b", "y": "b+c", "z": "a+c"}
    >>> exams = [{"exam": exam, "slot": "9am", "groups": g} for exam, g in groups.items()]
    >>> answer = lotwise.solve(exams, "simultaneous-lp")
    >>> answer.value, answer.bound
    (1.0, 1.5)
    """
    return iterated_packing(problem.packing, settings)


def perfect_simultaneous(problem: Simultaneous, settings: Settings) -> Found:
    """Simultaneous matching in which every variable must get a value, as in Sudoku.

    Guarantee: the heaviest such matching, or the finding that there is none, if it finishes. Cost:
    NP-hard even for two groups, so it stops at the limits. Paper: Elbassioni, Katriel, Kutz and
    Mahajan, "Simultaneous Matchings", SIM-W-PERF-MATCH and section 4.

    >>> import lotwise
    >>> rows = [("x", "1", 9), ("x", "2", 1), ("y", "1", 1)]
    >>> lotwise.solve(rows, "perfect-simultaneous").value
    2.0
    """
    packing, relaxed = problem.packing, relax(problem.packing)
    partial = top_up(packing, np.zeros(len(relaxed.x), dtype=np.int64), relaxed.x)
    search = optimise(packing, settings, partial, full=len(problem.groups_of))
    found = Found(taken=partial, prices=relaxed.prices, guarantee=1, finished=search.finished)
    if search.x is not None:
        bound = float(packing.weights @ search.x) if search.finished else search.bound
        return replace(found, taken=search.x, bound=bound)
    cause = "There is no way" if search.finished else "No way was found"
    note = f"{cause} to serve everyone. This answer serves only some."
    return replace(found, guarantee=None, notes=(note,))
