"""Linear and integer programs on floating-point weights, straight on HiGHS."""

from dataclasses import dataclass

import highspy
import numpy as np
from scipy.sparse import csc_array

from solvers.lp.refinement import cost_scale
from solvers.model.contract import Settings
from solvers.model.errors import SolverError
from solvers.model.hypergraph import Floats, Ints
from solvers.model.problems import Packing

_Status = highspy.HighsModelStatus
_MOST_NODES = 2**31 - 1


@dataclass(frozen=True)
class Relaxation:
    """An optimal vertex of a packing's LP, and the vertices' duals."""

    x: Floats
    prices: Floats
    value: float


@dataclass(frozen=True)
class Search:
    """The best solution found, if any, and a bound on all. Without one, `finished` means none."""

    x: Ints | None
    bound: float
    finished: bool


def maximising(
    matrix: "csc_array[np.float64]", costs: Floats, most: Floats, rows: tuple[Floats, Floats]
) -> highspy.Highs:
    """Maximise `costs · x` over `0 ≤ x ≤ most`, with `matrix @ x` between the two `rows`."""
    highs, nothing = highspy.Highs(), np.zeros(0, dtype=np.int32)
    highs.setOptionValue("output_flag", False)
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    highs.addRows(matrix.shape[0], *rows, 0, nothing, nothing, np.zeros(0))
    zeros = np.zeros(len(costs))
    highs.addCols(
        len(costs), costs, zeros, most, matrix.nnz, matrix.indptr, matrix.indices, matrix.data
    )
    return highs


def solved(highs: highspy.Highs) -> tuple[Floats, Floats]:
    """Run an LP to its optimum, and return its solution and its rows' duals."""
    highs.run()
    if (status := highs.getModelStatus()) not in (_Status.kOptimal, _Status.kModelEmpty):
        raise SolverError(f"HiGHS ended the LP as {highs.modelStatusToString(status)}")
    solution = highs.getSolution()
    return np.array(solution.col_value), np.array(solution.row_dual)


def relax(problem: Packing) -> Relaxation:
    """Solve the LP relaxation."""
    highs, scale = _packing_program(problem, 0)
    highs.setOptionValue("solver", "ipm")
    x, duals = solved(highs)
    return Relaxation(x.clip(0), duals.clip(0) * scale, float(problem.weights @ x))


def optimise(problem: Packing, settings: Settings, start: Ints, full: int = 0) -> Search:
    """Solve the integer program, in which the first `full` vertices must be used up."""
    highs, scale = _packing_program(problem, full)
    found = branch_and_cut(highs, start, settings)
    return Search(found.x, found.bound * scale, found.finished)


def branch_and_cut(highs: highspy.Highs, start: Ints, settings: Settings) -> Search:
    """Search with the first `len(start)` columns whole. A step is a node of the search tree."""
    whole = np.arange(len(start), dtype=np.int32)
    highs.changeColsIntegrality(len(whole), whole, np.ones(len(whole), dtype=np.uint8))
    highs.setSolution(len(whole), whole, start.astype(np.float64))
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("mip_abs_gap", 0.0)
    highs.setOptionValue("mip_feasibility_tolerance", 1e-9)
    highs.setOptionValue("time_limit", max(settings.seconds_left(), 0.0))
    if settings.max_steps is not None:
        highs.setOptionValue("mip_max_nodes", min(settings.max_steps, _MOST_NODES))
    highs.run()
    status, info = highs.getModelStatus(), highs.getInfo()
    if status == _Status.kInfeasible:
        return Search(None, 0, finished=True)
    if status not in (_Status.kOptimal, _Status.kTimeLimit, _Status.kSolutionLimit):
        raise SolverError(f"HiGHS ended the search as {highs.modelStatusToString(status)}")
    x = np.rint(highs.getSolution().col_value[: len(whole)]).astype(np.int64)
    has_solution = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    bound = info.mip_dual_bound if info.mip_node_count > 0 else np.inf
    return Search(x if has_solution else None, bound, status == _Status.kOptimal)


def _packing_program(problem: Packing, full: int) -> tuple[highspy.Highs, float]:
    most = problem.most_copies.astype(np.float64)
    weights = problem.weights * (most > 0)
    scale = cost_scale(weights.max(initial=0)) / 2**10
    upper = problem.capacities.astype(np.float64)
    lower = np.where(np.arange(len(upper)) < full, upper, -np.inf)
    return maximising(problem.usage, weights / scale, most, (lower, upper)), scale
