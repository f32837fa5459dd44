"""The multiplicative auction, tuned."""

import numpy as np

from solvers.assignment import bidding
from solvers.assignment.pruning import pruned
from solvers.assignment.sides import held
from solvers.model.contract import Found, Settings
from solvers.model.errors import UnsuitableError
from solvers.model.hypergraph import Floats, Ints
from solvers.model.problems import Assignment

_SMALLEST_EPSILON = 1e-4
_FEWEST_TO_PRUNE = 100_000
_SAMPLE = 1_000


def multiplicative_auction(problem: Assignment, settings: Settings) -> Found:
    """Weighted bipartite b-matching. One side bids for copies of the other side's vertices.

    It keeps the paper's object copies, and ends like it with every bidder strongly ε-happy. It
    differs in two ways that save time. A bidder's queue is a heap with one entry for each edge,
    lowered when it is found stale. And each bid is the largest that leaves its bidder ε-happy,
    which needs no rounding of weights. Its cost does not grow with the range of the weights, so it
    prunes light edges only from a large graph in which most are light.

    Guarantee: `1 − ε` of the optimum, proved by its prices. Cost: `O(m/ε · log Δ)` for `m` edges
    and degrees up to `Δ`. Paper: Samineni, Ferdous, Halappanavar and Krishnamoorthy, "Approximate
    Bipartite b-Matching using Multiplicative Auction".

    >>> import lotwise
    >>> from scipy.sparse import csr_array
    >>> answer = lotwise.solve(csr_array([[5, 4], [3, 0]]), "multiplicative-auction")
    >>> answer.value, answer.to_matrix().toarray().tolist()
    (7.0, [[0, 1], [1, 0]])
    """
    epsilon = checked_epsilon(settings)
    if _is_worth_pruning(problem, epsilon):
        return pruned(_compiled, problem, epsilon)
    taken, prices = held(_compiled, problem, epsilon)
    return Found(taken=taken, prices=prices, guarantee=1 - epsilon)


def checked_epsilon(settings: Settings) -> float:
    """An auction cannot be stopped part way, and its time can grow as `1/ε`."""
    if settings.epsilon < _SMALLEST_EPSILON:
        raise UnsuitableError(
            f'it takes no epsilon below {_SMALLEST_EPSILON}. For the optimum, use "exact".'
        )
    return settings.epsilon


def _is_worth_pruning(problem: Assignment, epsilon: float) -> bool:
    """Setting light edges aside takes passes over all edges, so a sample must show that it pays."""
    if len(problem.weights) < _FEWEST_TO_PRUNE:
        return False
    sample = problem.weights[:: len(problem.weights) // _SAMPLE]
    vertices = len(problem.left_capacities) + len(problem.right_capacities)
    light = (sample > 0) & (sample < epsilon * sample.max() / vertices)
    return bool(light.mean() > 1 / 2)


def _compiled(problem: Assignment, epsilon: float) -> tuple[Ints, Floats, Floats]:
    """numpy allocates the large arrays, because it asks the system for huge pages."""
    bidders = np.zeros(len(problem.left_capacities), dtype=bidding.BIDDER)
    queues = np.empty(len(problem.weights), dtype=bidding.ENTRY)
    objects = np.zeros(len(problem.right_capacities), dtype=bidding.OBJECT)
    objects["copies"] = problem.right_capacities
    objects["start"] = np.cumsum(problem.right_capacities) - problem.right_capacities
    copies = np.zeros(problem.right_capacities.sum(), dtype=bidding.COPY)
    copies["edge"] = bidding.NOBODY
    outbid = np.empty(problem.left_capacities.sum() + 1, dtype=bidding.OUTBID)

    ends = problem.left, problem.right
    bidding.line_up(*ends, problem.weights, epsilon, objects, bidders, queues)
    profits = bidding.run(
        problem.left_capacities, epsilon, bidders, queues, objects, copies, outbid
    )

    taken = np.zeros(len(problem.weights), dtype=np.int64)
    taken[copies["edge"][copies["edge"] != bidding.NOBODY]] = 1
    return taken, profits, objects["price"].copy()
