"""How a hosted tender gathers its offers."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

Feedback = Literal["none", "rank", "light"]
Light = Literal["green", "amber", "red"]


@dataclass(frozen=True, kw_only=True)
class TenderSettings:
    """They are signed at opening, and hold in every round."""

    may_raise: bool = True
    """Whether an offer may get worse for the buyer, or go, once its round has closed."""


@dataclass(frozen=True, kw_only=True)
class Showing:
    """What suppliers are told of the last round, for each lot that they quoted.

    A rank is 1 plus the number of lower quotes. A light is green up to `green` percent above the
    lowest quote, amber up to `amber` percent, and else red.
    """

    feedback: Feedback = "none"
    green: Decimal = Decimal(2)
    amber: Decimal = Decimal(10)
