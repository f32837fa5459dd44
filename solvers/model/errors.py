"""The ways in which a solver gives no answer."""


class SolverError(RuntimeError):
    """A solver could not deliver what it guarantees, and returns nothing rather than less."""


class UnsuitableError(ValueError):
    """A problem is outside what a solver takes. The message says why."""
