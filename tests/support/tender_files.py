"""Small tenders written as text, with ` / ` between the rows of a table."""

import io

import openpyxl

from auctions.files.loading import Upload
from auctions.files.tenders.reader import read_tender
from tests.support.tables import file_of

LOTS = "lot,quantity,region / L1,10,North / L2,20,North / L3,30,South"
QUOTES = "supplier,lot,price / Alpha,L1,900 / Alpha,L2,700 / Beta,L1,850.50 / Beta,L3,1200"
CLEAN = "Alpha L1 900, Alpha L2 700, Beta L1 850.5, Beta L3 1200"


def tender_of(lots=LOTS, quotes=QUOTES, **others):
    tables = {"lots": lots, "quotes": quotes, **others}
    return read_tender({n: file_of(rows, f"{n}.csv") for n, rows in tables.items() if rows})


def shown(quotes):
    """As in `Alpha L1 900, Beta L1 850 x4`."""
    return ", ".join(
        sorted(
            f"{q.supplier} {q.lot} {q.price.normalize():f}"
            + f" x{q.capacity}" * (q.capacity is not None)
            for q in quotes
        )
    )


def cells_of(rows):
    """With numbers as numbers."""
    return [
        [
            float(cell) if cell.replace(".", "").isdigit() else cell or None
            for cell in row.split(",")
        ]
        for row in rows.split(" / ")
    ]


def workbook_of(change=None, **sheets):
    book = openpyxl.Workbook()
    del book["Sheet"]
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in cells_of(rows):
            sheet.append(row)
    if change:
        change(book)
    return saved(book)


def saved(book):
    book.save(content := io.BytesIO())
    return Upload("tender.xlsx", content.getvalue())
