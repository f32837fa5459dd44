"""The one door to HiGHS. No other module imports highspy, or knows its options and statuses."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import highspy
import numpy as np
from highspy.highs import HighsCallback, HighsCallbackEvent
from numpy.typing import NDArray
from scipy.sparse import csc_array, csr_array

from solvers.model.errors import SolverError
from solvers.model.hypergraph import Floats, Ints

LOWER, BASIC, UPPER = range(3)
"""Where a column, or a row's slack, stands in a basis."""
TO_A_VERTEX = {"solver": "ipm", "run_crossover": "on"}
"""Interior point is far faster than simplex on large matchings, but stops in the middle of an
optimal face. Crossover takes it on to a vertex."""
FEASIBLE = 1e-9
HOT_SIMPLEX = {
    "solver": "simplex",
    "primal_feasibility_tolerance": FEASIBLE,
    # Devex: steepest-edge weights cost more to set up than a short re-solve takes.
    "simplex_dual_edge_weight_strategy": 1,
}
STRICTLY_WHOLE = {"mip_feasibility_tolerance": FEASIBLE}
"""For searches with large demands, in which a millionth of an edge is worth something."""

_Status = highspy.HighsModelStatus
_BASIS = [highspy.HighsBasisStatus(code) for code in (LOWER, BASIC, UPPER)]
_STOPPED = _Status.kTimeLimit, _Status.kSolutionLimit, _Status.kInterrupt
_PRIMAL_SIMPLEX = 4
_MOST_NODES = 2**31 - 1


@dataclass(frozen=True)
class Search:
    """The best solution found, if any, and a bound on all. Without one, `finished` means none."""

    x: Ints | None
    bound: float
    finished: bool


class _Instance:
    def __init__(self) -> None:
        self._highs = highspy.Highs()
        self._set(output_flag=False)

    def stop_when(self, is_enough: Callable[[], bool]) -> None:
        """A search asks this between its steps, which are the same ones in every run."""
        self._highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(is_enough()))

    def _set(self, **options: object) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)

    def _run(self, what: str, *expected: object) -> object:
        self._highs.run()
        if (status := self._highs.getModelStatus()) not in expected:
            ended = self._highs.modelStatusToString(status)
            raise SolverError(f"HiGHS ended the {what} as {ended}")
        return status


class Program(_Instance):
    """Maximise `costs · x` over `0 ≤ x ≤ most`, with each row at most `upper` and at least `lower`.

    It starts with no columns. Once solved, it can be changed and solved again from its basis.

    >>> program = Program(upper=np.array([3.0]))
    >>> program.add_columns(csc_array([[2.0, 2.0]]), np.array([2.0, 1.0]), most=np.ones(2))
    >>> program.solve()[0].tolist(), program.search(whole=2, seconds=60).x.tolist()
    ([1.0, 0.5], [1, 0])
    """

    def __init__(
        self, upper: Floats, lower: Floats | None = None, method: Mapping[str, object] | None = None
    ) -> None:
        super().__init__()
        self._set(**method or {})
        self._highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
        lower, nothing = np.full(len(upper), -np.inf) if lower is None else lower, _range(0)
        self._highs.addRows(len(upper), lower, upper, 0, nothing, nothing, np.zeros(0))

    def add_columns(self, matrix: "csc_array[np.float64]", costs: Floats, most: Floats) -> None:
        """Add variables, which start at 0."""
        entries = matrix.nnz, matrix.indptr, matrix.indices, matrix.data
        self._highs.addCols(len(costs), costs, np.zeros(len(costs)), most, *entries)

    def set_costs(self, costs: Floats) -> None:
        """Replace the cost of every column."""
        self._highs.changeColsCost(len(costs), _range(len(costs)), costs)

    def start_from(self, columns: Ints, rows: Ints, *, guessed: bool) -> None:
        """Take a basis. One that was `guessed` is repaired if it turns out singular."""
        basis = highspy.HighsBasis()
        basis.col_status = [_BASIS[code] for code in columns.tolist()]
        basis.row_status = [_BASIS[code] for code in rows.tolist()]
        basis.alien = guessed
        self._highs.setBasis(basis)

    def stay_feasible(self) -> None:
        """Use the primal simplex. New columns and costs leave a solution feasible, which the dual
        simplex would throw away."""
        self._set(simplex_strategy=_PRIMAL_SIMPLEX)

    def solve(self) -> tuple[Floats, Floats]:
        """The LP's optimal solution, and its rows' duals."""
        self._run("LP", _Status.kOptimal, _Status.kModelEmpty)
        solution = self._highs.getSolution()
        return np.array(solution.col_value), np.array(solution.row_dual)

    def solves_within(self, seconds: float) -> bool:
        """Whether the LP was solved in time. If so, `solve` has nothing left to do."""
        self._set(time_limit=float(seconds))
        is_solved = self._run("LP", _Status.kOptimal, _Status.kTimeLimit) == _Status.kOptimal
        self._set(time_limit=np.inf, solver="simplex")
        return bool(is_solved)

    def basis(self) -> tuple[Ints, Ints]:
        """The columns that are basic, and the rows whose slack is."""
        _, basic = self._highs.getBasicVariables()
        return basic[basic >= 0], -1 - basic[basic < 0]

    @property
    def pivots(self) -> int:
        """How many the last solve took."""
        return int(self._highs.getInfo().simplex_iteration_count)

    def search(
        self, whole: int, seconds: float, start: Ints | None = None, most_nodes: int | None = None
    ) -> Search:
        """Branch and cut, with the first so many columns `whole`, until the gap is nothing."""
        self._highs.changeColsIntegrality(whole, _range(whole), np.ones(whole, dtype=np.uint8))
        if start is not None:
            self._highs.setSolution(whole, _range(whole), start.astype(np.float64))
        self._set(mip_rel_gap=0.0, mip_abs_gap=0.0, time_limit=max(float(seconds), 0.0))
        if most_nodes is not None:
            self._set(mip_max_nodes=min(most_nodes, _MOST_NODES))
        status = self._run("search", _Status.kOptimal, _Status.kInfeasible, *_STOPPED)
        if status == _Status.kInfeasible:
            return Search(None, 0, finished=True)
        info = self._highs.getInfo()
        x = np.rint(self._highs.getSolution().col_value[:whole]).astype(np.int64)
        bound = info.mip_dual_bound if info.mip_node_count > 0 else np.inf
        return Search(x if _has_solution(info) else None, bound, status == _Status.kOptimal)


@dataclass(frozen=True)
class Cheapest:
    """The best solution found, if any, and a bound on all. That is infinite where there is none."""

    x: Floats | None
    bound: float


class Minimiser(_Instance):
    """Minimise `costs · x` between bounds, with each row between its ends.

    >>> rows, ends = csr_array([[2.0, 2.0]]), (np.array([3.0]), np.array([np.inf]))
    >>> program = Minimiser(np.array([1.0, 2.0]), np.zeros(2), np.ones(2), rows, *ends)
    >>> program.relaxed(lambda: 60).bound
    2.0
    """

    def __init__(
        self,
        costs: Floats,
        least: Floats,
        most: Floats,
        rows: "csr_array[np.float64]",
        lower: Floats,
        upper: Floats,
    ) -> None:
        super().__init__()
        self._highs.addCols(len(costs), costs, least, most, 0, _range(0), _range(0), np.zeros(0))
        self._highs.addRows(
            len(lower), lower, upper, rows.nnz, rows.indptr, rows.indices, rows.data
        )

    def set_bounds(self, column: int, least: float, most: float) -> None:
        """The next LP starts from the last one's basis."""
        self._highs.changeColBounds(column, least, most)

    def relaxed(self, seconds_left: Callable[[], float], cutoff: float = math.inf) -> Cheapest:
        """The LP's optimum. There is no `x` once the bound passes the cutoff, or time runs out."""
        self._set(objective_bound=float(cutoff))
        status = self._run_while(seconds_left, self._highs.cbSimplexInterrupt)
        value = self._highs.getObjectiveValue()
        if status == _Status.kOptimal:
            return Cheapest(np.array(self._highs.getSolution().col_value), value)
        bounds = {_Status.kInfeasible: math.inf, _Status.kObjectiveBound: cutoff}
        return Cheapest(None, bounds.get(status, -math.inf))

    def roughly(self, seconds: float, steps: int) -> tuple[Floats, Floats] | None:
        """So many steps of a first-order method: a solution and duals, neither quite feasible."""
        self._set(solver="hipdlp", presolve="off", pdlp_iteration_limit=steps)
        self._set(time_limit=max(float(seconds), 0.0))
        self._highs.run()
        solution = self._highs.getSolution()
        x, duals = np.array(solution.col_value), np.array(solution.row_dual)
        is_whole = (len(x), len(duals)) == (self._highs.getNumCol(), self._highs.getNumRow())
        return (x, duals) if is_whole and np.isfinite(duals).all() else None

    def reduced_costs(self) -> Floats:
        """Those of the last LP."""
        return np.array(self._highs.getSolution().col_dual)

    def search(
        self,
        whole: NDArray[np.bool_],
        seconds_left: Callable[[], float],
        gap: float = 0,
        start: Floats | None = None,
        most_nodes: int = _MOST_NODES,
        *,
        cutoff: float = math.inf,
        strictly: bool = False,
    ) -> Cheapest:
        """Branch and cut, to within a relative gap. The bound holds only up to the `cutoff`."""
        highs = self._highs
        highs.changeColsIntegrality(len(whole), _range(len(whole)), whole.astype(np.uint8))
        self._set(mip_rel_gap=float(gap), mip_abs_gap=0.0, mip_max_nodes=most_nodes)
        self._set(objective_bound=float(cutoff))
        self._set(time_limit=max(float(seconds_left()), 0.0), **STRICTLY_WHOLE if strictly else {})
        if start is not None:
            highs.setSolution(len(start), _range(len(start)), start)
        status = self._run_while(seconds_left, highs.cbMipInterrupt)
        if status in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible, _Status.kObjectiveBound):
            return Cheapest(None, math.inf)
        if status not in (_Status.kOptimal, *_STOPPED):
            raise SolverError(f"HiGHS ended the search as {highs.modelStatusToString(status)}")
        info = highs.getInfo()
        x = np.array(highs.getSolution().col_value) if _has_solution(info) else None
        if not whole.any():
            return Cheapest(
                x, highs.getObjectiveValue() if status == _Status.kOptimal else -math.inf
            )
        return Cheapest(x, info.mip_dual_bound)

    def _run_while(self, seconds_left: Callable[[], float], steps: HighsCallback) -> object:
        """Whatever the clock raises is raised here, once HiGHS has stopped."""
        raised: list[BaseException] = []

        def look(event: HighsCallbackEvent) -> None:
            try:
                event.interrupt(bool(raised) or seconds_left() <= 0)
            except BaseException as error:
                raised.append(error)
                event.interrupt(True)

        steps.subscribe(look)
        self._highs.run()
        steps.unsubscribe(look)
        if raised:
            raise raised[0]
        return self._highs.getModelStatus()


def _has_solution(info: highspy.HighsInfo) -> bool:
    return bool(info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible)


def cost_scale(magnitude: float) -> float:
    """A power of two that brings a weight of this size to where HiGHS is most accurate."""
    return math.ldexp(1.0, math.frexp(magnitude)[1] - 10)


def _range(count: int) -> NDArray[np.int32]:
    return np.arange(count, dtype=np.int32)
