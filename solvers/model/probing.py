"""The state of a run of offers: which were made, how they turned out, and what room is left."""

from solvers.model.errors import SolverError
from solvers.model.problems import Offers


class Probing:
    """It refuses any offer that is not safe, so no strategy can overfill a vertex."""

    def __init__(self, problem: Offers) -> None:
        self.problem = problem
        self.room: list[int] = problem.capacities.tolist()
        self.made: dict[int, int] = {}
        """The result of each offer so far, in order."""

    def is_safe(self, offer: int) -> bool:
        """Whether an offer is new, and would fit however it turned out."""
        room = self.room
        return offer not in self.made and all(room[v] for v in self.problem.supports[offer])

    def check(self, offer: int) -> None:
        """Refuse an offer that a strategy should not have made."""
        if not (0 <= offer < len(self.problem.results) and self.is_safe(offer)):
            raise SolverError(f"the policy made offer {offer}, which is not safe")

    def record(self, offer: int, result: int) -> None:
        """Make an offer, and note which of its results came about."""
        self.check(offer)
        self.made[offer] = result
        for vertex in self.problem.results[offer][result].vertices:
            self.room[vertex] -= 1
