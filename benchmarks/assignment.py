"""The multiplicative auction beside OR-Tools' min-cost flow and scipy's sparse matching.

python -m benchmarks.assignment [--degree 10] [--weights uniform] [--epsilon 0.01]
python -m benchmarks.assignment --weights outliers --baselines unpruned
"""

import argparse
import json
import statistics
import subprocess
import sys
import time
from collections.abc import Callable

import numpy as np
from scipy import sparse

Graph = tuple[sparse.csr_array, np.ndarray, np.ndarray]


def random_graph(edges: int, degree: int, weights: str, most: int) -> Graph:
    """Whole weights: independent, within 40% of a value for each column, or of any order of
    magnitude up to 10^14. Those with `outliers` are independent, but 1 in 100 is 10^8 times as
    heavy. Capacities from 2."""
    rng, size = np.random.default_rng(1), edges // degree
    rows, columns = np.repeat(np.arange(size), degree), rng.integers(0, size, edges)
    values = rng.integers(1, 10**4, edges)
    if weights == "common":
        values = np.rint(rng.uniform(1e3, 1e4, size)[columns] * rng.uniform(0.6, 1.4, edges))
    elif weights == "wide":
        values = np.rint(10 ** rng.uniform(0, 14, edges))
    elif weights == "outliers":
        values = values * np.where(rng.random(edges) < 0.01, 10**8, 1)
    ends = rows.astype(np.int32), columns.astype(np.int32)
    matrix = sparse.csr_array((values.astype(np.float64), ends), (size, size))
    return matrix, *(rng.integers(min(2, most), most + 1, size) for _ in range(2))


def auction(graph: Graph, epsilon: float) -> Callable[[], float]:
    """The whole public call, with reading the matrix and checking the answer."""
    import lotwise

    lotwise.solve(graph[0][:50], "multiplicative-auction")  # Loads the compiled code.
    options = {"owner_capacity": graph[1], "capacities": graph[2], "epsilon": epsilon}
    return lambda: lotwise.solve(graph[0], "multiplicative-auction", **options).value


def unpruned(graph: Graph, epsilon: float) -> Callable[[], float]:
    """The same, with every light edge left in."""
    from solvers.assignment import auction as tuned

    tuned._FEWEST_TO_PRUNE = sys.maxsize
    return auction(graph, epsilon)


def min_cost_flow(graph: Graph, _: float) -> Callable[[], float]:
    """Its `solve` alone. Each row may send any of its supply straight to the sink, for nothing."""
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    matrix, supplies, capacities = graph[0].tocoo(), graph[1], graph[2]
    size, flow = len(supplies), SimpleMinCostFlow()
    nodes = np.arange(2 * size)
    flow.add_arcs_with_capacity_and_unit_cost(
        np.append(matrix.row, nodes),
        np.append(matrix.col + size, np.full(2 * size, 2 * size)),
        np.concatenate([np.ones(matrix.nnz, dtype=np.int64), supplies, capacities]),
        np.append(-matrix.data, np.zeros(2 * size)).astype(np.int64),
    )
    flow.set_nodes_supplies(np.append(nodes[:size], 2 * size), np.append(supplies, -supplies.sum()))

    def run() -> float:
        if flow.solve() != flow.OPTIMAL:
            raise RuntimeError("OR-Tools found no optimum")
        return -flow.optimal_cost()

    return run


def scipy_matching(graph: Graph, _: float) -> Callable[[], float]:
    """It matches every row, so each row gets a column of its own that is worth nothing."""
    from scipy.sparse.csgraph import min_weight_full_bipartite_matching

    matrix, size = graph[0].copy(), len(graph[1])
    matrix.data += 1
    padded = sparse.hstack([matrix, sparse.eye_array(size)], format="csr")
    return lambda: padded[min_weight_full_bipartite_matching(padded, maximize=True)].sum() - size


METHODS = {
    "auction": auction,
    "unpruned": unpruned,
    "or-tools": min_cost_flow,
    "scipy": scipy_matching,
}


def measured(method: str, edges: int, most: int, limit: float) -> tuple[float, float] | None:
    """Seconds and weight, from a process of its own: OR-Tools and HiGHS cannot share one."""
    command = [sys.executable, "-m", __spec__.name, *sys.argv[1:], "--one", method, edges, most]
    try:
        seconds, weight = json.loads(
            subprocess.check_output(list(map(str, command)), timeout=limit)
        )
    except subprocess.TimeoutExpired:
        return None
    return seconds, weight


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edges", type=int, nargs="+", default=[10**6, 10**7])
    parser.add_argument("--degree", type=int, default=10)
    parser.add_argument(
        "--weights", choices=("uniform", "common", "wide", "outliers"), default="uniform"
    )
    parser.add_argument("--epsilon", type=float, default=0.01)
    parser.add_argument("--time-limit", type=float, default=300, help="for each baseline")
    parser.add_argument("--baselines", nargs="+", default=["or-tools", "scipy"])
    parser.add_argument("--one", nargs=3, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.one:
        method, edges, most = options.one
        graph = random_graph(int(edges), options.degree, options.weights, int(most))
        run, times = METHODS[method](graph, options.epsilon), []
        while len(times) < 5 and sum(times) < 15:
            started, weight = time.perf_counter(), run()
            times.append(time.perf_counter() - started)
        print(json.dumps([statistics.median(times), float(weight)]))
        return
    for baseline in options.baselines:
        most, first = (1 if baseline == "scipy" else 5), 0.0
        for edges in options.edges:
            seconds, weight = measured("auction", edges, most, 3600) or (np.nan, np.nan)
            first = first or seconds
            line = (
                f"{edges:>11,} edges, capacity to {most}: {seconds:6.2f} s ({seconds / first:.1f}x)"
            )
            if other := measured(baseline, edges, most, options.time_limit):
                line += f"; {baseline} {other[0]:.2f} s, {other[0] / seconds:.1f} times as long"
                line += f"; {weight / other[1]:.3%} of its weight"
            else:
                line += f"; {baseline} was stopped after {options.time_limit:g} s"
            print(line, flush=True)


if __name__ == "__main__":
    main()
