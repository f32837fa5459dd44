"""The workbook that one supplier fills in. It holds nothing that they may not see."""

import io
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from auctions.files.tenders.writer import Value, joined, put
from mechanisms.model.bidbook import Lot
from mechanisms.model.limits import details_of
from mechanisms.model.tender import Discount, Offer, Package, Quote

PRICE = "Your price per unit"
CAPACITY = "Your capacity"
_SPARE_ROWS = 20
_HEADER_ROW = 3
_ADVICE = {
    "Quotes": "Give a price for one unit, or leave it blank for no bid. A blank capacity is all.",
    "Packages": "Optional. One total for the whole quantity of several lots, joined by +.",
    "Discounts": "Optional. A percentage off your quotes on some lots, joined by + (blank is all), "
    "once at least so many of them win in full.",
}


def supplier_workbook(
    title: str,
    supplier: str,
    lots: Sequence[Lot],
    offers: Iterable[Offer],
    currency: str,
    feedback: Mapping[str, str] | None = None,
) -> bytes:
    """The lots with their public columns, and of the `offers` only this supplier's."""
    import xlsxwriter

    own, money = [o for o in offers if o.supplier == supplier], f" ({currency})" * bool(currency)
    packages: list[list[Value]] = [["Lots", f"Ask{money}"]]
    packages += [[joined(o.lots), o.ask or "free"] for o in own if isinstance(o, Package)]
    discounts: list[list[Value]] = [["Lots", "At least", "Percent"]]
    discounts += [
        [joined(o.lots), o.at_least, f"{o.percent:f}%"] for o in own if isinstance(o, Discount)
    ]
    quotes = _quotes(lots, {o.lot: o for o in own if isinstance(o, Quote)}, money, feedback or {})
    sheets = {"Quotes": quotes, "Packages": packages, "Discounts": discounts}
    with xlsxwriter.Workbook(content := io.BytesIO(), {"in_memory": True}) as book:
        for name, rows in sheets.items():
            _add_sheet(book, name, f"{title}: the {name.lower()} of {supplier}", rows)
    return content.getvalue()


def _quotes(
    lots: Sequence[Lot], quotes: Mapping[str, Quote], money: str, feedback: Mapping[str, str]
) -> list[list[Value]]:
    details = {name: dict(pairs) for name, pairs in details_of(lots).items()}
    headings = dict.fromkeys(heading for pairs in details.values() for heading in pairs)
    shown: list[tuple[str, Sequence[Value]]] = [
        ("Description", [lot.description for lot in lots]),
        *((heading, [details[lot.name].get(heading) for lot in lots]) for heading in headings),
        ("Quantity", [lot.supply for lot in lots]),
        (f"Ceiling per unit{money}", [lot.reserve or None for lot in lots]),
        ("Last round", [feedback.get(lot.name) for lot in lots]),
    ]
    shown = [(heading, cells) for heading, cells in shown if any(cells)]
    rows: list[list[Value]] = [["Lot", *(heading for heading, _ in shown), PRICE + money, CAPACITY]]
    for index, lot in enumerate(lots):
        offer = quotes.get(lot.name)
        answer: list[Value] = [offer.price or "free", offer.capacity] if offer else [None, None]
        rows.append([lot.name, *(cells[index] for _, cells in shown), *answer])
    return rows


def _add_sheet(book: Any, name: str, title: str, rows: list[list[Value]]) -> None:
    """The cells to fill in are shaded. Those for names are text, so that `1-2` is no date."""
    sheet, width = book.add_worksheet(name), len(rows[0])
    shaded = {"bg_color": "#FFF8DC", "border": 1, "border_color": "#BBBBBB"}
    bold, number = book.add_format({"bold": True}), book.add_format(shaded)
    text = book.add_format(shaded | {"num_format": "@"})
    if name == "Quotes":
        styles = [None] * (width - 2) + [number] * 2
    else:
        styles, rows = [text] + [number] * (width - 1), rows + [[None] * width] * _SPARE_ROWS
    put(sheet, 0, 0, title, bold)
    put(sheet, 1, 0, _ADVICE[name])
    for index, row in enumerate(rows):
        for column, value in enumerate(row):
            put(sheet, _HEADER_ROW + index, column, value, styles[column] if index else bold)
    for column in range(width):
        longest = max(len(str(row[column])) for row in rows)
        sheet.set_column(column, column, 40 if styles[column] is text else min(longest + 3, 40))
    sheet.freeze_panes(_HEADER_ROW + 1, 1)
