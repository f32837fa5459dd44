"""How large a workbook becomes once it is read, which its bytes alone do not tell.

A sheet is laid out as a full rectangle from A1. And a text, a number format or a whole sheet is
stored once, but may be used any number of times.
"""

import re
from collections import Counter
from functools import lru_cache
from xml.parsers import expat

from auctions.files import limits

_MATTERS = re.compile(rb"[<:](?:sheetData|si|sheet|numFmt|Relationship)[\s>/]")
_DEEPEST, _LONGEST_FORMAT = 100, 1000


class Survey:
    """Takes an archive's parts one by one. Damage is a `ValueError`, and size an `InputError`."""

    def __init__(self, source: str, share: float) -> None:
        self._source, self._share = source, share
        self._cells = 0
        self._lengths: Counter[int] = Counter()
        self._uses: Counter[int] = Counter()
        self._links: Counter[str] = Counter()
        self._sheet_parts: list[str] = []

    def add(self, name: str, content: bytes) -> None:
        """Look through one part."""
        if not _MATTERS.search(content):
            return
        part = _Part(self._source, int(self._share * limits.CELLS), self._cells)
        try:
            part.read(content)
        except (expat.ExpatError, LookupError) as error:
            raise ValueError(f"{name[:100]}: {str(error)[:100]}") from None
        self._cells += part.height * part.width
        self._lengths |= part.lengths
        self._uses.update(part.uses)
        self._links |= part.links
        if part.is_sheet:
            self._sheet_parts.append(last_steps(name))

    def finish(self) -> None:
        """Check what no one part shows."""
        if any(self._links[name] > 1 for name in self._sheet_parts):
            raise ValueError("two sheets share their cells")
        text = sum(count * self._lengths[index] for index, count in self._uses.items())
        most = int(self._share * limits.FILE_BYTES)
        limits.refuse_beyond(most, text, "characters of text", self._source)


class _Part:
    """One XML file of the archive. It is parsed, since a pattern can be slipped past."""

    def __init__(self, source: str, most_cells: int, earlier_cells: int) -> None:
        self.height = self.width = 0
        self.is_sheet = False
        self.lengths: Counter[int] = Counter()
        self.uses: Counter[int] = Counter()
        self.links: Counter[str] = Counter()
        self._source, self._most_cells, self._earlier_cells = source, most_cells, earlier_cells
        self._row, self._column, self._cell_row, self._is_shared = 1, 0, 1, False
        self._sheets: set[str] = set()
        self._open: list[str] = []
        self._text: list[str] = []
        self._parser = expat.ParserCreate()

    def read(self, content: bytes) -> None:
        self._parser.buffer_text = True
        self._parser.StartDoctypeDeclHandler = refuse_doctype
        self._parser.StartElementHandler, self._parser.EndElementHandler = self._start, self._end
        self._parser.Parse(content.lstrip(), True)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        name = tag.rpartition(":")[2]
        if self._open and self._open[-1] == "c":
            self._fill_cell()
        self._open.append(name)
        if len(self._open) > _DEEPEST:
            raise ValueError("it is nested too deeply")
        if name == "c":
            self._cell_row, self._column = self._row, self._column + 1
            if address := attributes.get("r"):
                self._cell_row, self._column = cell_at(address)
            self._is_shared = attributes.get("t") == "s"
        elif name == "si" or (name == "v" and self._is_shared):
            self._parser.CharacterDataHandler = self._text.append
        elif name == "row":
            self._row = _number(attributes["r"]) if "r" in attributes else self._row
        elif name != "v":
            self._start_another(name, attributes)

    def _start_another(self, name: str, attributes: dict[str, str]) -> None:
        if name == "sheetData":
            self.is_sheet = True
        elif name == "Relationship":
            self.links[last_steps(attributes.get("Target", ""))] += 1
        elif name == "numFmt" and len(attributes.get("formatCode", "")) > _LONGEST_FORMAT:
            raise ValueError("a number format is too long")
        elif name == "sheet":
            for link in (value for key, value in attributes.items() if key.endswith(":id")):
                if link in self._sheets:
                    raise ValueError("two sheets share their cells")
                self._sheets.add(link)
            limits.refuse_beyond(limits.SHEETS, len(self._sheets), "sheets", self._source)

    def _fill_cell(self) -> None:
        """A cell that is only formatted takes no room."""
        if self._cell_row > self.height or self._column > self.width:
            self.height = max(self.height, self._cell_row)
            self.width = max(self.width, self._column)
            cells = self._earlier_cells + self.height * self.width
            limits.refuse_beyond(self._most_cells, cells, "cells", self._source)

    def _end(self, _: str) -> None:
        name = self._open.pop()
        if name == "row":
            self._row, self._column = self._row + 1, 0
        elif name == "si" or (name == "v" and self._is_shared):
            text = "".join(self._text)
            if name == "si":
                self.lengths[len(self.lengths)] = len(text)
            elif text:
                self.uses[_number(text)] += 1
            self._text.clear()
            self._parser.CharacterDataHandler = None


def cell_at(address: str) -> tuple[int, int]:
    """The row and the column of an address such as `B7`, counted from 1."""
    letters = address.rstrip("0123456789")
    return _number(address[len(letters) :]), _column(letters)


def _number(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) <= 12):
        raise ValueError(f"{text[:20]!r} stands where a number should")
    return int(text)


@lru_cache(maxsize=1024)
def _column(letters: str) -> int:
    if not (letters.isascii() and letters.isalpha() and len(letters) <= 9):
        raise ValueError(f"{letters[:20]!r} is not a column")
    steps = enumerate(reversed(letters.upper()))
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in steps)


def last_steps(path: str) -> str:
    """A part's folder and name, however a link spells the way there."""
    return "/".join(re.split(r"[/\\]", path.lower())[-2:])


def refuse_doctype(*_: object) -> None:
    """A document type could define entities that unfold without end."""
    raise ValueError("it declares a document type")
