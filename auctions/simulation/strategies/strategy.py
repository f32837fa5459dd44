"""What a strategy sees and does, and the base of all strategies."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from random import Random
from typing import ClassVar, NamedTuple

from pydantic import BaseModel, ConfigDict


class Offer(NamedTuple):
    """A true value, or a bid. One name's offers in one group are alternatives."""

    name: str
    lots: tuple[str, ...]
    amount: float
    group: str = ""


@dataclass
class Seat:
    """One bidder, or one ring, in one sample of the market. It cannot see the others' values."""

    values: Sequence[Offer]
    lots: Sequence[str]
    max_bundle: int
    _seed: str

    @cached_property
    def rng(self) -> Random:
        """The same numbers under every mechanism."""
        return Random(self._seed)


class Section(BaseModel):
    """Part of a scenario. A misspelt key is an error, and a number is never read from text."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)


class Strategy(Section):
    """A way to bid. Its fields are the keys that a scenario may set."""

    together: ClassVar[bool] = False
    """Whether all the bidders who are given it act as one, and share what they win."""

    def bids(self, seat: Seat) -> Iterable[Offer]:
        """The bids to make. A new name is a false name; a bundle that breaks a rule is an error."""
        raise NotImplementedError
