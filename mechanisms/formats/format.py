"""What every format answers."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import Generic, Self, TypeVar

from mechanisms.model.errors import Problem

Placed = TypeVar("Placed")
"""What a bidder places at once: a bid that stands alone, or offers that are judged together."""


class Format(ABC, Generic[Placed]):
    """An auction at one of its rounds. It has no clock and no storage: each step is a new value.

    What becomes of the bids in the end is each format's own.
    """

    @abstractmethod
    def refusals(self, placed: Placed, /) -> Sequence[Problem]:
        """Why this may not be placed now."""

    @abstractmethod
    def shown_to(self, bidder: str) -> Mapping[str, object]:
        """All that a bidder may know now of the others' bids, by lot."""

    @abstractmethod
    def after_round(self, placed: Iterable[Placed], /) -> Self:
        """What follows when the round closes with these."""
