"""Bad input, reported with the place and the cause of each thing that is wrong."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass

_MOST_SHOWN = 1000
_LONGEST_QUOTE = 60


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


def quote(value: object, longest: int = _LONGEST_QUOTE) -> str:
    """A user's text as a message shows it: quoted, short, and with no control characters."""
    text = str(value)
    if len(text) > longest:
        text = text[:longest] + "..."
    return '"' + "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text) + '"'


def suggest(name: str, known: Iterable[str]) -> str:
    """A closing ` Did you mean "…"?`, or nothing where no known name is close."""
    folded = {candidate.casefold(): candidate for candidate in known}
    close = difflib.get_close_matches(name.casefold(), folded, n=1)
    return f" Did you mean {quote(folded[close[0]])}?" if close else ""
