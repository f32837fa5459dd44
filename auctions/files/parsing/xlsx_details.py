"""What the spreadsheet library does not tell: number formats, formulas, and what is hidden.

It reads a formula that was never calculated as blank, or as the zero that its writer stored.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from xml.parsers import expat

from auctions.files import limits
from auctions.files.parsing.number_formats import BUILT_IN, NumberFormat
from auctions.files.parsing.xlsx_size import cell_at, last_steps, refuse_doctype
from auctions.files.tables.sheet_cells import UNCALCULATED
from auctions.files.tables.table import Cell

STYLES = "xl/styles.xml"
_HAS_DETAILS = re.compile(rb"[<:]f[\s>/]|hidden\s*=\s*.[1t]")
_TRUE, _FALSE = ("1", "true"), ("0", "false")


@dataclass
class Hidden:
    """A sheet's hidden rows and columns, counted from 1. A filter hides rows too."""

    rows: list[int] = field(default_factory=list)
    columns: set[int] = field(default_factory=set)


class Details:
    """A workbook's settings, by which each sheet's values are then put right."""

    def __init__(self, parts: Mapping[str, bytes], as_shown: bool = False) -> None:
        self.from_1904 = self.is_stale = False
        """Whether dates count from 1904, and whether the writer left formulas to the reader."""
        self.formats = _formats(parts.get(STYLES, b""), as_shown)
        by_path = {last_steps(name): content for name, content in parts.items()}
        targets = {
            found.get("Id"): last_steps(found.get("Target", ""))
            for _, _, found in _elements(by_path.get("_rels/workbook.xml.rels", b""))
        }
        self._sheets: dict[str, bytes] = {}
        for _, name, found in _elements(parts["xl/workbook.xml"]):
            if name == "workbookPr":
                self.from_1904 |= found.get("date1904") in _TRUE
            elif name == "calcPr":
                self.is_stale = found.get("fullCalcOnLoad") in _TRUE or any(
                    found.get(key) in _FALSE for key in ("calcCompleted", "calcOnSave")
                )
            elif name == "sheet":
                link = next((v for key, v in found.items() if key.endswith(":id")), "")
                target = targets.get(link, "")
                content = by_path.get(target) or by_path.get(f"xl/{target}", b"")
                self._sheets[found.get("name", "")] = content

    def apply(self, sheet: str, grid: list[list[Cell]]) -> Hidden:
        """Turn a sheet's numbers into dates and money, and mark its formulas with no result."""
        content = self._sheets.get(sheet)
        if not content:
            raise ValueError("a sheet is missing")
        cells = _Cells(self, grid)
        if self.formats or _HAS_DETAILS.search(content):
            cells.read(content)
        return cells.hidden


class _Cells:
    """One pass over a sheet's XML, which changes its grid."""

    def __init__(self, details: Details, grid: list[list[Cell]]) -> None:
        self.hidden = Hidden()
        self._details, self._grid = details, grid
        self._row, self._at = 0, (0, 0)
        self._cell: dict[str, str] = {}
        self._formula: dict[str, str] | None = None
        self._has_value = False
        self._arrays: list[tuple[str, bool]] = []
        self._columns_to = 0

    def read(self, content: bytes) -> None:
        parser = _parser()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.Parse(content.lstrip(), True)
        width = max(map(len, self._grid), default=0)
        for cells in self._grid:
            cells += [""] * (width - len(cells))
        self._mark_arrays(width)

    def _start(self, tag: str, found: dict[str, str]) -> None:
        name = tag.rpartition(":")[2]
        if name == "c":
            self._at = cell_at(found["r"]) if found.get("r") else (self._row, self._at[1] + 1)
            self._cell, self._formula, self._has_value = found, None, False
        elif name in ("v", "is"):
            self._has_value = True
        elif name == "f":
            self._formula = found
        elif name == "row":
            self._row = int(found.get("r", self._row + 1))
            self._at = self._row, 0
            if found.get("hidden") in _TRUE and self._row <= len(self._grid):
                self.hidden.rows.append(self._row)
        elif name == "col" and found.get("hidden") in _TRUE:
            first = max(int(found.get("min", 1)), self._columns_to + 1)
            self._columns_to = max(self._columns_to, min(int(found.get("max", 0)), limits.COLUMNS))
            self.hidden.columns.update(range(first, self._columns_to + 1))

    def _end(self, tag: str) -> None:
        if tag.rpartition(":")[2] != "c" or min(self._at) < 1:
            return
        row, column = self._at[0] - 1, self._at[1] - 1
        is_inside = row < len(self._grid) and column < len(self._grid[row])
        value = self._grid[row][column] if is_inside else ""
        if self._formula is not None:
            is_text = self._has_value and self._cell.get("t") in ("str", "s", "inlineStr")
            has_no_result = self._is_placeholder(value) or (value == "" and not is_text)
            if self._formula.get("t") in ("array", "dataTable") and "ref" in self._formula:
                self._arrays.append((self._formula["ref"], has_no_result))
            if has_no_result:
                self._grid += [[] for _ in range(row + 1 - len(self._grid))]
                self._grid[row] += [""] * (column + 1 - len(self._grid[row]))
                self._grid[row][column] = UNCALCULATED
                return
        shown = self._details.formats.get(self._cell.get("s", "0"))
        if shown and isinstance(value, Decimal):
            self._grid[row][column] = shown.show(value, from_1904=self._details.from_1904)

    def _is_placeholder(self, value: Cell) -> bool:
        return self._details.is_stale and value in ("", "0", "False", Decimal(0))

    def _mark_arrays(self, width: int) -> None:
        """An array's formula stands only in its first cell."""
        room = len(self._grid) * width
        for span, has_no_result in self._arrays:
            (top, left), (bottom, right) = (cell_at(span.split(":")[end]) for end in (0, -1))
            columns = range(max(left - 1, 0), min(right, width))
            for cells in self._grid[max(top - 1, 0) : bottom]:
                if (room := room - max(len(columns), 1)) < 0:
                    raise ValueError("its array formulas overlap")
                for column in columns:
                    if has_no_result or self._is_placeholder(cells[column]):
                        cells[column] = UNCALCULATED


def _formats(styles: bytes, as_shown: bool) -> dict[str, NumberFormat]:
    """The formats that matter, by the number of the style that has them."""
    codes, used = dict(BUILT_IN), []
    for parent, name, found in _elements(styles):
        if (parent, name) == ("numFmts", "numFmt"):
            codes[found.get("numFmtId", "")] = found.get("formatCode", "")
        elif (parent, name) == ("cellXfs", "xf"):
            used.append(found.get("numFmtId", "0"))
    formats = {number: NumberFormat.of(codes.get(number, ""), as_shown) for number in set(used)}
    return {str(style): shown for style, number in enumerate(used) if (shown := formats[number])}


def _elements(content: bytes) -> Iterator[tuple[str, str, dict[str, str]]]:
    """Each element of a part: its parent's name, its own, and its attributes."""
    parser, names, found = _parser(), [""], []

    def start(tag: str, attributes: dict[str, str]) -> None:
        names.append(tag.rpartition(":")[2])
        found.append((names[-2], names[-1], attributes))
        if len(names) > 100:
            raise ValueError("it is nested too deeply")

    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: names.pop()
    content, step = content.lstrip(), 1 << 20
    for offset in range(0, len(content), step):
        parser.Parse(content[offset : offset + step], offset + step >= len(content))
        yield from found
        found.clear()


def _parser() -> expat.XMLParserType:
    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler = refuse_doctype
    return parser
