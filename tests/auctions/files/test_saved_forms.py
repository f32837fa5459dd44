"""The examples, saved again as spreadsheets and people elsewhere save them."""

import csv
import io
import json
import random
from decimal import Decimal

import openpyxl
import pytest

import lotwise


def as_text(rows, separator=",", end="\n", **options):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=end, **options).writerows(rows)
    return text.getvalue()


def as_workbook(*sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


def numbers(rows, write):
    """The rows with every number rewritten."""
    return [[write(Decimal(cell)) if cell[0].isdigit() else cell for cell in row] for row in rows]


def last_column(rows, write):
    return [rows[0], *([*row[:-1], write(Decimal(row[-1]))] for row in rows[1:])]


def german(number):
    return f"{number:,.2f}".translate(str.maketrans(",.", ".,"))


def shuffled(rows):
    return [rows[0], *random.Random(1).sample(rows[1:], len(rows) - 1)]


SYNONYMS = {"amount": "Price (EUR)", "lots": "Items", "Bid": "Offer", "reserve": "Reserve price"}
FORMS = {
    "byte-order mark": lambda r: as_text(r, end="\r\n").encode("utf-8-sig"),
    "unicode text": lambda r: as_text(r, "\t", "\r\n").encode("utf-16"),
    "unmarked utf-16": lambda r: as_text(r).encode("utf-16-be"),
    "utf-32": lambda r: as_text(r).encode("utf-32"),
    "german excel": lambda r: as_text(numbers(r, german), ";", "\r\n").encode("cp1252"),
    "old mac": lambda r: as_text(r, end="\r").encode("mac_roman"),
    "decomposed accents": lambda r: as_text(r).replace("é", "e\u0301"),
    "euro signs": lambda r: as_text(last_column(r, lambda n: f"€{n:,}")).encode("cp1252"),
    "french": lambda r: as_text(
        last_column(r, lambda n: german(n).replace(".", "\xa0") + " €"), ";"
    ),
    "all quoted": lambda r: as_text(r, quoting=csv.QUOTE_ALL),
    "padded": lambda r: "\n".join(" , ".join(row).replace("+", " + ") for row in r),
    "separator line": lambda r: "sep=|\n" + as_text(r, "|"),
    "title": lambda r: as_text([["Bids, lots; and price list"], ["Saved", "2026-03-01"], [], *r]),
    "blank rows": lambda r: as_text([row for full in r for row in (full, [], [""] * len(full))]),
    "upper-case header": lambda r: as_text(
        [[h.upper() if h.islower() else h for h in r[0]], *r[1:]]
    ),
    "synonyms": lambda r: as_text([[SYNONYMS.get(h, h) for h in r[0]], *r[1:]]),
    "reversed columns": lambda r: as_text([row[::-1] for row in r]),
    "index and notes": lambda r: as_text(
        [[n or "", *row, "called back" if n else "Remark"] for n, row in enumerate(r)]
    ),
    "header repeated": lambda r: as_text([*r[:3], r[0], *r[3:]]),
    "markdown": lambda r: "\n".join(
        f"| {' | '.join(row)} |" for row in [r[0], ["---"] * 3, *r[1:]]
    ),
    "shuffled": lambda r: as_text(shuffled(r)),
    "xlsx": lambda r: as_workbook(numbers(r, float)),
    "xlsx as text": lambda r: as_workbook([["Read me"]], [["Title"], [], *([None, *x] for x in r)]),
    "json": lambda r: json.dumps([dict(zip(r[0], x, strict=True)) for x in numbers(r[1:], float)]),
    "json lines": lambda r: "\n".join(json.dumps(dict(zip(r[0], x, strict=True))) for x in r[1:]),
}


def rows_of(path):
    return list(csv.reader(path.read_text(encoding="utf-8").splitlines()))


def result(bids, lots=None):
    found = lotwise.clear(bids, lots=lots, seed=5, all_prices=True).to_dict()
    return found | {"warnings": None, "reading": None, "currency": None}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("example", ["airport-slots", "market-stalls"])
def test_a_resaved_example_gives_the_clean_result(examples, save, example, form):
    clean = sorted((examples / example).glob("*.csv"))
    resaved = [save(FORMS[form](rows_of(path)), f"{path.stem}.dat") for path in clean]
    assert result(*resaved) == result(*clean)


def test_the_clean_examples_hold_what_they_show(examples):
    airport = lotwise.read_bids(*sorted((examples / "airport-slots").glob("*.csv")))
    assert (len(airport.bids), airport.lots[1]) == (12, lotwise.Lot("Land 08:00", 2, 500))
    assert lotwise.Bid("Boréal Express", ("Land 07:00", "Leave 09:00"), 4750.5) in airport.bids
    stalls = lotwise.read_bids(examples / "market-stalls/bids.csv")
    assert lotwise.Bid("Florist", ("Arcade", "Corner"), 170) in stalls.bids
    freight = lotwise.read_bids(examples / "freight-lanes/auction.json")
    assert (len(freight.bids), freight.lots[0]) == (5, lotwise.Lot("Lyon-Milan", 2, 400))


def test_one_workbook_may_hold_both_lots_and_bids(examples, save):
    bids, lots = sorted((examples / "airport-slots").glob("*.csv"))
    both = save(as_workbook(rows_of(lots), rows_of(bids)))
    assert result(both) == result(both, both) == result(bids, lots)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Société Générale", "Müller & Söhne", "Ørsted", "São João"]),
        ("cp1250", ["Łódź Trans", "Dąbrowski", "Świętokrzyska"]),
        ("cp850", ["Müller", "Société"]),
        ("cp1251", ["Северная компания", "Иванов и сыновья", "Московский завод"]),
        ("cp932", ["株式会社さくら", "東京のみなと運輸", "やまだ商店"]),
    ],
)
def test_a_legacy_code_page_is_recognised_and_reported(save, encoding, names):
    path = save(
        "bidder,lots,amount\n" + "".join(f"{name},A,1\n" for name in names), encoding=encoding
    )
    book = lotwise.read_bids(path)
    assert set(book.bidders) == set(names)
    assert "--encoding" in book.warnings[0]
    assert lotwise.read_bids(path, encoding=encoding).warnings == ()


def test_one_stray_byte_does_not_garble_a_utf8_file(save):
    path = save("bidder,lots,amount\nSociété,A,1\n".encode() + "Müller,A,2".encode("cp1252"))
    assert lotwise.read_bids(path).bidders == ("Müller", "Société")
