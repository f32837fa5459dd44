"""Which sheet, file or list holds each table of a tender. None is passed over in silence."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import TypeAlias

from auctions.files import limits
from auctions.files.bids.reader import Source, is_file
from auctions.files.findings import Findings, listing
from auctions.files.loading import File, Upload, load, name_of
from auctions.files.parsing.delimited import delimited_rows
from auctions.files.parsing.encoding import read_text
from auctions.files.parsing.json_rows import json_values, looks_like_json, read_records
from auctions.files.parsing.merges import merged_table
from auctions.files.parsing.workbook import ZIP, Sheet, read_sheets, say_what_is_unseen
from auctions.files.tables.headers import ROWS_SEARCHED, Layout, below_header
from auctions.files.tables.pricing import Pricing
from auctions.files.tables.table import Row, Table, is_blank
from auctions.files.tables.vocabulary import heading_words
from auctions.files.tenders.headings import check_title, joined_headings
from auctions.files.tenders.layouts import LAYOUTS, ListOrGrid, misspelling_of, table_named
from mechanisms.model.errors import InputError
from mechanisms.wording.quoting import quote

TenderSource: TypeAlias = File | Mapping[str, Source]
"""A workbook, a JSON file or a folder; or each table's rows or file, by the table's name."""

_GUARD = re.compile(r"'(?=[-=+@＝＋－＠])")
"""How a CSV file keeps a name from running as a formula."""
_TABLE_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".json", ".jsonl")
_EASILY_MISSED = ("rules", "discounts", "packages", "suppliers")


@dataclass(frozen=True, eq=False)
class Part:
    """A sheet, a file or a list, which can be read as a `table` of some layout."""

    name: str
    source: str
    table: Callable[[Layout], Table]
    sheet: Sheet | None = None
    is_foreign: bool = False
    """Whether its file's ending is that of no table."""

    @property
    def is_hidden(self) -> bool:
        """Only a sheet can be."""
        return bool(self.sheet and self.sheet.hidden)

    def filled(self, layout: Layout) -> Table | None:
        """The table, if it has rows. One row alone must be a header or a title."""
        table = self.table(layout)
        if (
            not table.rows
            and sum(map(bool, table.columns)) > 1
            and not isinstance(layout, ListOrGrid)
        ):
            layout.roles(table)
        return table if table.rows else None

    def has(self, layout: Layout) -> set[str]:
        """The roles in its header, if those that are required are among them."""
        with suppress(InputError):
            roles = set(layout.matches(self.table(layout).columns))
            return roles if roles >= set(layout.required) else set()
        return set()


@dataclass
class Sources:
    """Opens files, within a `share` of the size limits."""

    findings: Findings
    pricing: Pricing
    share: float
    encoding: str | None = None
    as_shown: bool = False
    layouts: Mapping[str, Layout] = field(default_factory=lambda: LAYOUTS)

    def parts(self, source: TenderSource) -> list[Part]:
        """All that might be a table."""
        if isinstance(source, Mapping):
            return [self._given(str(name), rows) for name, rows in source.items()]
        if not is_file(source):
            cause = 'expected a workbook, a folder, or tables by name: {"lots": …, "quotes": …}.'
            raise InputError.at("tender", cause)
        if not isinstance(source, Upload) and Path(source).is_dir():
            return [self._file(path.stem, path) for path in files_in(Path(source))]
        return self._opened(load(source))

    def tables(self, parts: Sequence[Part], needed: Sequence[str]) -> dict[str, Part]:
        """Each table's part, by its name; or, for those that are `needed`, by its header."""
        named = defaultdict[str, list[Part]](list)
        for part in parts:
            if (table := table_named(part.name)) in self.layouts:
                named[str(table)].append(part)
        found = {table: self._only(table, rivals) for table, rivals in named.items()}
        for table in needed:
            unclaimed = (part for part in parts if not table_named(part.name))
            spare = [p for p in unclaimed if not (p.is_hidden or p in found.values())]
            if table not in found and (chosen := self._by_header(table, spare)):
                found[table] = chosen
                self.findings.read_as(f"{chosen.source} was read as the {table}.")
        for part in parts:
            if part not in found.values():
                self._leave_out(part, [table for table in self.layouts if table not in found])
            elif part.sheet:
                say_what_is_unseen(part.sheet, self.findings)
        return found

    def _only(self, table: str, rivals: list[Part]) -> Part:
        rivals = [part for part in rivals if not (part.is_hidden or part.is_foreign)] or rivals
        if rivals[1:]:
            others = listing([part.source for part in rivals[1:]])
            cause = f"this and {others} could each be the {table}. Join them, or keep just one."
            self.findings.problem(rivals[0].source, cause)
        return rivals[0]

    def _by_header(self, table: str, spare: list[Part]) -> Part | None:
        fitting = [part for part in spare if part.has(self.layouts[table])]
        if fitting[1:] and table == "lots":
            fitting = [part for part in fitting if "quantity" in part.has(self.layouts[table])]
        elif not fitting and not any(map(self._looks_like, spare)):
            fitting = [part for part in spare if not part.is_foreign]
        return fitting[0] if len(fitting) == 1 else None

    def _looks_like(self, part: Part, tables: Iterable[str] = _EASILY_MISSED) -> str | None:
        """A table that it may have been meant as, by its name or by its header."""
        tables = [table for table in tables if table in self.layouts and table in _EASILY_MISSED]
        for word in heading_words(part.name):
            if table := misspelling_of(word, tables):
                return table
        for table in tables:
            is_named = table in map(table_named, heading_words(part.name))
            is_telling = table in ("rules", "discounts")
            if (is_named or is_telling) and len(part.has(self.layouts[table])) > (not is_named):
                return table
        return None

    def _leave_out(self, part: Part, lacking: list[str]) -> None:
        if not part.is_hidden and (table := self._looks_like(part, lacking)):
            cause = f"this looks like the {table}, and would not be obeyed. Name it {quote(table)}"
            self.findings.problem(part.source, f"{cause}, or take it out.")
        else:
            why = "is no table" if part.is_foreign else f"is not named {_either(self.layouts)}"
            why = "is hidden" if part.is_hidden else why
            self.findings.warn(part.source, f"this {why}, and was not read.")

    def _given(self, name: str, rows: Source) -> Part:
        if table_named(name) is None:
            raise InputError.at(quote(name), f"a tender's table is named {_either(self.layouts)}.")
        if is_file(rows):
            return self._file(name, rows)
        if not isinstance(rows, Iterable) or isinstance(rows, Mapping | bytes):
            raise InputError.at(name, "expected a list of rows, or a file's path.")
        return self._records(name, name, rows)

    def _records(self, name: str, source: str, rows: Iterable[object]) -> Part:
        def table(layout: Layout) -> Table:
            findings = Findings()
            read = read_records(rows, source, "entry", layout, findings)
            findings.raise_problems()
            return read

        return Part(name, source, table)

    def _file(self, name: str, file: File) -> Part:
        """A file that holds one table. It is opened only when that is asked for."""
        is_wanted = table_named(name) is not None
        is_foreign = not name_of(file).casefold().endswith(_TABLE_ENDINGS)

        def table(layout: Layout) -> Table:
            if is_foreign and not is_wanted:
                return Table(name_of(file), (), ())
            opener = self if is_wanted else replace(self, findings=Findings(), pricing=Pricing())
            parts = opener._opened(load(file))
            own = table_named(name)
            chosen = min(parts, key=lambda part: (part.is_hidden, table_named(part.name) != own))
            for part in parts:
                if part is not chosen:
                    opener.findings.warn(part.source, "a file holds one table; this was not read.")
                elif part.sheet:
                    say_what_is_unseen(part.sheet, opener.findings)
            return chosen.table(layout)

        return Part(name, name_of(file), table, is_foreign=is_foreign)

    def _opened(self, file: Upload) -> list[Part]:
        name, source = Path(file.name).stem, file.name
        if file.data.startswith(ZIP):
            sheets = read_sheets(file.data, source, self.share, self.as_shown)
            filled = [s for s in sheets if not all(is_blank(c) for row in s.grid for c in row)]
            return [Part(s.name, s.source, partial(_on_sheet, s), s) for s in filled or sheets[:1]]
        text = read_text(file.data, source, self.encoding, self.findings)
        limits.refuse_beyond(int(self.share * limits.ROWS), text.count("\n"), "lines", source)
        if not looks_like_json(text):
            return [Part(name, source, partial(_in_text, text, source))]
        whole, *more = values = json_values(text, source)
        if isinstance(whole, dict) and not more:
            lists = {key: rows for key, rows in whole.items() if isinstance(rows, list)}
            if lists and "supplier" not in whole:
                self.pricing.state(str(whole.get("currency", "")), source)
                if others := [quote(key) for key in whole if key not in (*lists, "currency")]:
                    self.findings.warn(source, f"ignored {listing(others)}.")
                return [self._records(k, f"{source} {quote(k)}", v) for k, v in lists.items()]
        return [
            self._records(name, source, whole if isinstance(whole, list) and not more else values)
        ]


def files_in(folder: Path) -> list[Path]:
    """All but hidden files, and those with which a spreadsheet locks or Windows lists others."""
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        raise InputError.at(str(folder), f"cannot read it: {error.strerror}.") from None
    limits.refuse_beyond(limits.SHEETS, len(paths), "files", str(folder))
    own = re.compile(r"(?i)\.|~\$|__macosx$|thumbs\.db$|desktop\.ini$")
    return [path for path in paths if not own.match(path.name)]


def _on_sheet(sheet: Sheet, layout: Layout) -> Table:
    rows, merges = [Row(number, cells) for number, cells in enumerate(sheet.grid, 1)], sheet.merges
    if isinstance(layout, ListOrGrid) and (last := joined_headings(rows)):
        merges = [merge for merge in merges if merge.rows[0] >= last]
    table = merged_table(sheet.source, [row.cells for row in rows], merges, layout)
    check_title(rows, table, layout)
    return table


def _in_text(text: str, source: str, layout: Layout) -> Table:
    limits.refuse_beyond(limits.QUOTES, text.count("\n") - ROWS_SEARCHED, "rows", source)
    rows, separator = delimited_rows(text, source, layout)
    if _GUARD.search(text):
        rows = [Row(row.number, [_unguarded(str(cell)) for cell in row.cells]) for row in rows]
    if isinstance(layout, ListOrGrid):
        joined_headings(rows)
    table = below_header(source, rows, layout, separator)
    check_title(rows, table, layout)
    return table


def _unguarded(text: str) -> str:
    return text[1:] if _GUARD.match(text) else text


def _either(names: Iterable[str]) -> str:
    *first, last = names
    return f"{', '.join(first)} or {last}"
