"""How independent pieces of work are handed out."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

Jobs = Callable[[Callable[[Any, Any], Any], Any, Iterable[Any]], Iterator[Any]]
"""Calls `work(shared, item)` for each item, perhaps elsewhere, and yields the results in order."""


def in_turn(work: Callable[[Any, Any], Any], shared: Any, items: Iterable[Any]) -> Iterator[Any]:
    """Do the jobs here, one after another."""
    return (work(shared, item) for item in items)
