"""The one way in which a solver fails."""


class SolverError(RuntimeError):
    """A solver could not deliver what it guarantees, and returns nothing rather than less."""
