"""A tender as a workbook or a folder of tables, which reads back as the same tender."""

import io
import os
from collections.abc import Iterable, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeAlias

from auctions.files.saving import check_writable, save
from auctions.files.tables.rule_columns import decides_rows, sets_a_limit
from auctions.files.tenders.cells import price_text
from auctions.files.tenders.layouts import LAYOUTS, TENDER_LOTS
from auctions.files.tenders.privacy import is_private
from mechanisms.model.errors import InputError
from mechanisms.model.limits import details_of, named_bidders
from mechanisms.model.tender import Tender
from mechanisms.wording.quoting import quote

Value: TypeAlias = str | int | Decimal | None
Tables: TypeAlias = dict[str, list[list[Value]]]
_LONGEST_CELL = 32_767
_SPREADSHEET_DIGITS = 15


def write_tender(tender: Tender, path: str | os.PathLike[str]) -> None:
    """To an `.xlsx` workbook, or else to a folder of CSV files, which is made if need be."""
    from auctions.files.export import as_csv

    if (path := Path(path)).suffix.lower() == ".xlsx":
        check_writable(path)
        save(path, tender_workbook(tender))
        return
    try:
        path.mkdir(exist_ok=True)
    except OSError as error:
        raise InputError.at(str(path), f"cannot make this folder: {error.strerror}.") from None
    tables = _tables(tender)
    for name in LAYOUTS:
        # An empty table is written only over an earlier one, which would else be obeyed.
        if name in tables or (path / f"{name}.csv").exists():
            rows = tables.get(name, [[*LAYOUTS[name].synonyms]])
            save(path / f"{name}.csv", as_csv([*map(_text, row)] for row in rows))


def tender_workbook(tender: Tender) -> bytes:
    """One sheet for each table that has rows. It has all that only the buyer may see."""
    import xlsxwriter

    with xlsxwriter.Workbook(content := io.BytesIO(), {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for name, rows in _tables(tender).items():
            sheet = book.add_worksheet(name.capitalize())
            for index, row in enumerate(rows):
                for column, value in enumerate(row):
                    put(sheet, index, column, value, None if index else bold)
            sheet.freeze_panes(1, 0)
            sheet.set_column(0, len(rows[0]) - 1, 20)
    return content.getvalue()


def put(sheet: Any, row: int, column: int, value: Value, style: Any = None) -> None:
    """Text stays text, and so does an amount with more digits than a spreadsheet keeps."""
    if isinstance(value, Decimal) and len(value.as_tuple().digits) > _SPREADSHEET_DIGITS:
        value = price_text(value)
    if value is None or value == "":
        sheet.write_blank(row, column, None, style)
    elif not isinstance(value, str):
        sheet.write_number(row, column, float(value), style)
    elif len(value) > _LONGEST_CELL:
        cause = f"{quote(value)} is longer than the {_LONGEST_CELL:,} characters that a cell holds."
        raise InputError.at(f"sheet {quote(sheet.name)} row {row + 1}", cause)
    else:
        sheet.write_string(row, column, value, style)


def joined(lots: Iterable[str]) -> str:
    """Several lots in one cell."""
    return "+".join(lots)


def _tables(tender: Tender) -> Tables:
    money = f" ({tender.currency})" * bool(tender.currency)
    details = {name: dict(pairs) for name, pairs in tender.supplier_details.items()}
    tables: Tables = {
        "lots": _lots(tender, money),
        "quotes": [["supplier", "lot", f"price{money}", "capacity"]],
        "packages": [["supplier", "lots", f"ask{money}"]],
        "discounts": [["supplier", "lots", "at_least", "percent"]],
        "suppliers": [["supplier", *_headings(details)]],
        "rules": [["scenario", "rule", "measure", "suppliers", "lots", "at_least", "at_most"]],
    }
    tables["quotes"] += [[q.supplier, q.lot, q.price or "free", q.capacity] for q in tender.quotes]
    tables["packages"] += [[p.supplier, joined(p.lots), p.ask] for p in tender.packages]
    tables["discounts"] += [
        [d.supplier, joined(d.lots), d.at_least, f"{d.percent:f}%"] for d in tender.discounts
    ]
    headings = _headings(details)
    absent = [name for name in named_bidders(tender.limits) if name not in tender.suppliers]
    for name in dict.fromkeys((*details, *absent, *tender.suppliers)) if details or absent else ():
        tables["suppliers"].append([name, *map(details.get(name, {}).get, headings)])
    tables["rules"][0] += ["penalty", "adjust"]
    for limit in tender.limits:
        scopes, bounds = (limit.bidders, limit.lots), (limit.at_least, limit.at_most)
        tables["rules"].append(
            [
                *(limit.scenario, limit.rule, limit.measure, *map(str, scopes)),
                *(b.value if b and not b.is_share else str(b or "") for b in bounds),
                limit.penalty,
                None if limit.adjust is None else f"{limit.adjust:f}%",
            ]
        )
    return {name: rows for name, rows in tables.items() if rows[1:] or name == "quotes"}


def _lots(tender: Tender, money: str) -> list[list[Value]]:
    """A heading says who sees its column, where that could be misjudged."""
    public = {name: dict(pairs) for name, pairs in details_of(tender.lots).items()}
    private = {lot.name: dict(lot.private) for lot in tender.lots}
    columns: dict[str, list[Value]] = {
        "lot": [lot.name for lot in tender.lots],
        "quantity": [lot.supply for lot in tender.lots],
        f"ceiling{money}": [lot.reserve or None for lot in tender.lots],
        f"baseline{money}": [lot.baseline for lot in tender.lots],
        "description": [lot.description or None for lot in tender.lots],
    }
    suppliers = {*tender.suppliers, *tender.supplier_details}
    for heading in _headings(public):
        texts = [cells.get(heading, "") for cells in public.values()]
        is_taken = TENDER_LOTS.matches([heading]) or decides_rows(heading) or sets_a_limit(heading)
        is_doubtful = bool(is_taken) or is_private(heading, texts, suppliers)
        columns[heading + " (public)" * is_doubtful] = [text or None for text in texts]
    for heading in _headings(private):
        columns[f"{heading} (private)"] = [cells.get(heading) for cells in private.values()]
    filled = [[h, *cells] for h, cells in columns.items() if any(c is not None for c in cells)]
    return [list(row) for row in zip(*filled, strict=True)]


def _headings(details: Mapping[str, Mapping[str, str]]) -> list[str]:
    return list(dict.fromkeys(heading for cells in details.values() for heading in cells))


def _text(value: Value) -> str:
    if isinstance(value, Decimal):
        return price_text(value) if value else "0"
    return "" if value is None else str(value)
