"""Tables that are pasted into a page, with or without their headings."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from auctions.files import limits
from auctions.files.bids.grid_corner import label_in
from auctions.files.bids.limit_scopes import Names
from auctions.files.findings import counted
from auctions.files.parsing.delimited import read_delimited
from auctions.files.tables.amounts import is_amount
from auctions.files.tables.headers import Layout
from auctions.files.tables.table import Row, Table
from auctions.files.tables.vocabulary import meaning_of
from auctions.files.tenders.cells import has_no_price, is_free
from auctions.files.tenders.layouts import QUOTES, TENDER_LOTS, of_one_supplier
from auctions.files.tenders.offer_rows import Rows
from mechanisms.model.bidbook import Lot
from mechanisms.model.errors import InputError
from mechanisms.wording.quoting import quote

MOST_ROWS = 20_000
_PASTED = "pasted prices"
_QUOTES = of_one_supplier(QUOTES)


def pasted_lots(text: str) -> Table:
    """With no header they are a name, a quantity, a ceiling and a baseline."""
    text = _lines(text, source := "pasted lots")
    table = read_delimited(text, source, TENDER_LOTS)
    if TENDER_LOTS.fit(table.columns)[0] and not any(map(is_amount, table.columns)):
        return table
    separator = next((mark for mark in "\t;" if mark in text), ",")
    return _under_header(text, source, TENDER_LOTS, separator)


def other_quantities(rows: Rows, lots: Mapping[str, Lot]) -> list[str]:
    """The lots for which these rows give another quantity than the buyer's, in quotes."""
    pairs = ((label_in(rows.cell(r, "lot")), rows.cell(r, "quantity")) for r in rows.table.rows)
    return [
        quote(name)
        for name, cell in (pairs if "quantity" in rows.roles else ())
        if name in lots and re.sub(r"\D", "", label_in(cell)) not in ("", str(lots[name].supply))
    ]


def pasted_quotes(text: str, lots: Sequence[Lot]) -> Table:
    """Rows of a lot, a price and perhaps a capacity; or one price for each lot, in their order."""
    text = _lines(text, _PASTED)
    names, lines = Names(lot.name for lot in lots), text.removesuffix("\n").split("\n")
    filled = [line.strip() for line in lines if line.strip()]
    table = read_delimited(text, _PASTED, _QUOTES)
    if (
        table.columns[1:]
        and _QUOTES.matches(table.columns)
        and not any(map(names.find, table.columns))
    ):
        return table
    separator = next((mark for mark in "\t;" if any(mark in line for line in filled)), None)
    before_commas = (line.partition(",")[0].strip('"') for line in filled if "," in line)
    before_spaces = (line.rpartition(" ")[0] for line in filled if not is_amount(line))
    if not separator and any(map(names.find, before_commas)):
        if all(map(_is_price, filled)):
            cause = f"{quote(filled[0])} could be a price, or a lot and its price."
            raise InputError.at(_PASTED, f'{cause} Put "price" or "lot,price" in a first line.')
        separator = ","
    if not separator and any(map(names.find, before_spaces)):
        text, separator = "\n".join("\t".join(line.strip().rsplit(" ", 1)) for line in lines), "\t"
    if not separator:
        return _bare_column(lines, lots, names)
    table = _under_header(text, _PASTED, _QUOTES, separator)
    as_quantities = Rows("quotes", table, {"lot": 0, "quantity": 1})
    has_more = any(label_in(cell) for row in table.rows for cell in row.cells[3:])
    if has_more or (
        table.texts(2) and not other_quantities(as_quantities, {lot.name: lot for lot in lots})
    ):
        cause = "it is not clear which column has the prices. Paste the headings too"
        raise InputError.at(_PASTED, f"{cause}, or only the lots and their prices.")
    return table


def _bare_column(lines: list[str], lots: Sequence[Lot], names: Names) -> Table:
    """A blank line is no bid, so there must be just one line for each lot."""
    has_heading = not _is_price(lines[0]) and not any(map(str.isdigit, lines[0]))
    cells = lines[has_heading:]
    while len(cells) > len(lots) and not cells[-1].strip() and cells[0].strip():
        cells.pop()
    if len(cells) != len(lots):
        raise InputError.at(
            _PASTED,
            f"there are {counted(len(cells), 'line')} for {counted(len(lots), 'lot')}, so it is "
            'not clear which price is whose. Write "no bid" in the gaps, or paste the lots too.',
        )
    if cells[1:] and all(
        names.find(cell) == lot.name for cell, lot in zip(cells, lots, strict=True)
    ):
        raise InputError.at(_PASTED, "these are the lots' names. Paste their prices too.")
    pairs = enumerate(zip(lots, cells, strict=True), 1 + has_heading)
    rows = [Row(number, [lot.name, cell.strip()]) for number, (lot, cell) in pairs]
    heading = lines[0].strip() if has_heading and meaning_of(lines[0]) else "price"
    return Table(_PASTED, ["lot", heading], rows, separator="\t")


def _is_price(text: str) -> bool:
    return is_amount(text) or has_no_price(text) or is_free(text)


def _lines(text: str, source: str) -> str:
    text = re.sub(r"\r\n?", "\n", text).replace("\ufeff", "")
    limits.refuse_beyond(MOST_ROWS, text.count("\n"), "rows", source)
    if not text.strip():
        raise InputError.at(source, "nothing was pasted.")
    return text


def _under_header(text: str, source: str, layout: Layout, separator: str) -> Table:
    table = read_delimited(
        f"sep={separator}\n{separator.join(layout.synonyms)}\n{text}", source, layout
    )
    return replace(table, rows=[Row(row.number - 2, row.cells) for row in table.rows])
