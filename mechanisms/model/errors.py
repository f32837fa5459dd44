"""Bad input, reported with the place and the cause of each thing that is wrong."""

from dataclasses import dataclass

_MOST_SHOWN = 1000


@dataclass(frozen=True, slots=True)
class Problem:
    """One thing wrong with the input. `place` names a file, row and column, as far as known."""

    place: str
    cause: str

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause


class InputError(ValueError):
    """Input that cannot be used. `problems` holds everything found wrong with it."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    @classmethod
    def at(cls, place: str, cause: str) -> "InputError":
        """An error with one problem."""
        return cls(Problem(place, cause))

    def __str__(self) -> str:
        count = len(self.problems)
        if count == 1:
            return str(self.problems[0])
        lines = [f"{count:,} problems:", *(f"  {p}" for p in self.problems[:_MOST_SHOWN])]
        if count > _MOST_SHOWN:
            lines.append(f"  and {count - _MOST_SHOWN:,} more")
        return "\n".join(lines)
