"""A solver from outside Lotwise. Installing this package is all that it takes to add it."""

import lotwise

SOLVER = lotwise.Solver(
    name="random-restarts",
    kind="packing",
    function="lotwise_restarts:random_restarts",
    guarantee="none",
    summary="Pack greedily in many shuffled orders, and keep the best.",
)


def random_restarts(problem, settings: lotwise.Settings) -> lotwise.Found:
    """Packing: take the edges by weight, with some noise. Lotwise checks whatever this returns."""
    best = [0] * len(problem.weights)
    for attempt in range(50):
        if not settings.allows(attempt):
            return lotwise.Found(taken=best, finished=False)
        noisy = problem.weights * settings.rng.uniform(0.5, 1.5, len(best))
        taken, room = [0] * len(best), problem.capacities.tolist()
        for edge in (-noisy).argsort():
            column = problem.columns[edge]
            taken[edge] = min(problem.copies[edge], *(room[v] // units for v, units in column))
            for vertex, units in column:
                room[vertex] -= units * taken[edge]
        best = max(best, taken, key=problem.weights.dot)
    return lotwise.Found(taken=best)
