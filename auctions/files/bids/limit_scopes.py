"""A limit's cell of bidders or of lots: blank, `each`, names joined by `+`, or `column=value`."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property

from auctions.files.findings import CellError, listing
from auctions.files.tables.names import likeness, read_name, tidy
from auctions.files.tables.table import Cell
from mechanisms.model.limits import Details, Scope
from mechanisms.wording.quoting import quote, suggest

_MOST_PARTS = 8
"""Of one name that itself holds `+`."""
_MOST_HINTS = 20


class Names:
    """A name is found as it is written, or else by its likeness if just one has that."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = dict.fromkeys(names)
        pluses = max((name.count("+") for name in self.names), default=0)
        self._most_parts = min(pluses + 1, _MOST_PARTS)

    @cached_property
    def _alike(self) -> dict[str, list[str]]:
        alike = defaultdict[str, list[str]](list)
        for name in self.names:
            alike[likeness(name)].append(name)
        return alike

    def find(self, text: str) -> str | None:
        if (text := text.strip()) in self.names:
            return text
        alike = self._alike.get(likeness(text), [])
        return alike[0] if len(alike) == 1 else None

    def split(self, text: str) -> Iterator[tuple[str, str | None]]:
        """Each part as it was typed, and its name. The longest name that fits is taken."""
        parts, start = text.split("+"), 0
        while start < len(parts):
            ends = range(min(start + self._most_parts, len(parts)), start, -1)
            end = next((end for end in ends if self.find("+".join(parts[start:end]))), start + 1)
            typed, start = "+".join(parts[start:end]).strip(), end
            listed = [] if self.find(typed) else re.split("[,;]", typed)
            for part in listed if listed and all(map(self.find, listed)) else [typed]:
                yield part, self.find(part)


class ScopeReader:
    """For the bidders, or for the lots. `what` is one of them."""

    def __init__(self, what: str, known: Details) -> None:
        self._what, self._known, self._faults = what, known, 0
        self.names = Names(known)

    def __call__(self, cell: Cell) -> Scope:
        """What a cell that is not blank means."""
        if isinstance(cell, tuple):
            return self._named((name, self.names.find(name)) for name in map(read_name, cell))
        text = tidy(cell) if isinstance(cell, str) else read_name(cell)
        word, name = text.casefold().removesuffix(f" {self._what}"), self.names.find(text)
        if word == "each" and name:
            raise CellError(f"{quote(text)} is also a {self._what}'s name. Rename that one.")
        if name:
            return Scope(names=(name,))
        if word in ("each", "every", "per"):
            return Scope(each=True)
        if word in ("", "all", f"all {self._what}s", "*", "-"):
            return Scope()
        parts = list(self.names.split(text))
        if "=" in text and not all(name for _, name in parts):
            return self._by_column(*map(str.strip, text.split("=", 1)))
        return self._named(parts)

    def one(self, cell: Cell) -> str:
        """The known name that a cell holds."""
        typed = read_name(cell)
        return self.names.find(typed) or self._named([(typed, None)]).names[0]

    def _named(self, parts: Iterable[tuple[str, str | None]]) -> Scope:
        names = []
        for typed, name in parts:
            if not typed:
                raise CellError('a name is missing beside a "+".')
            if name is None:
                hint = self._hint(typed, self._known)
                raise CellError(f"{quote(typed)} is not among the {self._what}s.{hint}")
            names.append(name)
        return Scope(names=tuple(dict.fromkeys(names)))

    @cached_property
    def _columns(self) -> dict[str, dict[str, str]]:
        """Each heading's values, without case and as they are written."""
        columns = defaultdict[str, dict[str, str]](dict)
        for details in self._known.values():
            for heading, value in details:
                columns[heading.casefold()].setdefault(value.casefold(), value)
        return columns

    def _by_column(self, column: str, text: str) -> Scope:
        if (values := self._columns.get(column.casefold())) is None:
            others = listing([quote(heading) for heading in self._columns])
            cure = f"They have {others}." if others else "Join their names with + instead."
            raise CellError(f"the {self._what}s have no column {quote(column)}. {cure}")
        wanted = [text] if text.casefold() in values else [*map(str.strip, text.split("+"))]
        for value in wanted:
            if value.casefold() not in values:
                hint = self._hint(value, values.values())
                raise CellError(f"no {self._what} has {quote(value)} as its {quote(column)}.{hint}")
        return Scope(
            names=tuple(dict.fromkeys(values[v.casefold()] for v in wanted)), column=column
        )

    def _hint(self, typed: str, known: Iterable[str]) -> str:
        self._faults += 1
        return suggest(typed, known) if self._faults <= _MOST_HINTS else ""
