"""CSV and its kin: find the separator, and split the text into numbered rows."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress

from auctions.files import limits
from auctions.files.tables.headers import Layout, below_header, best_header
from auctions.files.tables.table import Row, Table
from mechanisms.model.errors import InputError

_SEPARATORS = ",;\t| "
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t]*(?=\n)', re.IGNORECASE)
_HEAD = 1_000_000


class _QuotingError(InputError):
    """Quotes that do not pair up."""


def read_delimited(text: str, source: str, layout: Layout) -> Table:
    """The table in a text."""
    rows, separator = delimited_rows(text, source, layout)
    return below_header(source, rows, layout, separator)


def delimited_rows(text: str, source: str, layout: Layout) -> tuple[list[Row], str]:
    """All the rows, and their separator: the one under which a header shows best."""
    if declared := _SEPARATOR_LINE.match(text):
        text = text[declared.end() :]
    head = text[:_HEAD].split("\n")
    separator = max(_SEPARATORS, key=lambda candidate: _header_fit(head, candidate, layout))
    if declared and declared[1] != '"':
        separator = declared[1]
    limits.refuse_beyond(limits.CELLS, text.count(separator), "cells", source)
    widest = max(line.count(separator) for line in head)
    limits.refuse_beyond(limits.COLUMNS, widest, "columns", source)
    try:
        rows = list(_rows(text, separator, source, strict=True))
    except _QuotingError:
        rows = list(_rows(text, separator, source, strict=False))
    return rows, separator


def _header_fit(lines: list[str], separator: str, layout: Layout) -> tuple[bool, int]:
    """Each line is split on its own, so that a stray quote in a title hides nothing below it."""

    def rows() -> Iterator[Row]:
        for line in lines:
            if line.count(separator) > limits.COLUMNS:
                continue
            with suppress(csv.Error):
                yield Row(0, next(csv.reader([line], delimiter=separator, skipinitialspace=True)))

    header = best_header(rows(), layout)
    complete, roles = layout.fit(header.cells if header else ())
    # A title's words, split at spaces, must not pass for a header.
    if separator == " " and header:
        words = [cell for cell in header.cells if cell]
        if len(layout.matches(words)) != len(words) or re.search(
            r"[,;\t|]\w", " ".join(map(str, words))
        ):
            return False, 0
    return complete, roles


def _rows(text: str, separator: str, source: str, *, strict: bool) -> Iterator[Row]:
    """Loose quoting is forgiven only within a line: across lines it would swallow other bids."""
    lines = io.StringIO(text + "\n\n")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
    number = 1
    try:
        for cells in reader:
            if not strict and reader.line_num > number:
                raise csv.Error
            limits.refuse_beyond(limits.COLUMNS, len(cells), "columns", source)
            yield Row(number, cells)
            number = reader.line_num + 1
    except csv.Error:
        cause = "a double quote opens a value here and does not close it, or a value is too long."
        raise _QuotingError.at(f"{source} row {number}", cause) from None
