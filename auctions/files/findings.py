"""All that is wrong or doubtful in an input, gathered so that it can be reported at once."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from mechanisms.model.errors import InputError, Problem

_EXAMPLES = 8


class CellError(ValueError):
    """Why one value cannot be used. Whoever catches it knows the place."""


@dataclass
class Findings:
    """Problems, which refuse the input, and warnings, which travel with it."""

    problems: list[Problem] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    reading: list[str] = field(default_factory=list)
    """How the input was read, in sentences. A report begins with them."""

    def problem(self, place: str, cause: object) -> None:
        """Note something that makes the input unusable."""
        self.problems.append(Problem(place, str(cause)))

    def warn(self, place: str, message: str) -> None:
        """Note something that was skipped or assumed."""
        self.warnings.append(f"{place}: {message}")

    def read_as(self, sentence: str) -> None:
        """Say who bids, on what, in which direction, or what was left out."""
        self.reading.append(sentence)

    def raise_problems(self) -> None:
        """Refuse the input if anything was wrong with it."""
        if self.problems:
            raise InputError(*self.problems)


def counted(number: int, noun: str) -> str:
    """`1 bid`, `1,200 bids`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listing(items: Sequence[object]) -> str:
    """The first few items, and a count of the rest."""
    shown = ", ".join(map(str, items[:_EXAMPLES]))
    return shown if len(items) <= _EXAMPLES else f"{shown} and {len(items) - _EXAMPLES:,} more"
