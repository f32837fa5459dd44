import io
import zipfile
from decimal import Decimal

import openpyxl
import pytest

from auctions.files.loading import Upload
from auctions.files.tenders.sent import read_offers, read_pasted_offers, read_typed_offers
from auctions.files.tenders.supplier_workbook import supplier_workbook
from mechanisms.model.bidbook import Lot
from mechanisms.model.errors import InputError
from mechanisms.model.tender import Discount, Package, Quote
from tests.support.tables import file_of
from tests.support.tender_files import saved, shown

PUBLIC = (("Capacity", "24 t"), ("Status", "void"), ("Price", "=1+1"), ("Region", "North"))
SECRET = {"baseline": Decimal(7531), "private": (("Incumbent", "Rival"),)}
LOTS = [
    Lot("L1", 10, Decimal(999), details=PUBLIC, **SECRET),
    Lot("L2", 20, description="Dry goods", **SECRET),
    Lot("=L3", 30, **SECRET),
]
OFFERS = (
    Quote("me", "L1", Decimal("1.125"), 4),
    Quote("me", "=L3", Decimal(0)),
    Package("me", ("L1", "L2"), Decimal(500)),
    Discount("me", ("L1",), 1, Decimal("0.5")),
)


def made():
    offers = (*OFFERS, Quote("Rival", "L2", Decimal(8642)))
    return supplier_workbook("Freight", "me", LOTS, offers, "EUR", {"L1": "Rank 2"})


def pasted(text, lots=LOTS):
    return read_pasted_offers(text, "me", lots, "EUR")


def test_a_suppliers_workbook_reads_back_as_their_offers():
    sent = read_offers(Upload("mine.xlsx", made()), "me", LOTS, "EUR")
    assert (sent.over([Quote("me", "L2", Decimal(1))]), sent.bad, sent.warnings) == (OFFERS, (), ())


def test_it_holds_no_formula_and_nothing_of_the_buyers_or_a_rivals():
    with zipfile.ZipFile(io.BytesIO(made())) as archive:
        text = b"".join(archive.read(name) for name in archive.namelist() if "theme" not in name)
    assert all(word in text for word in (b"Rank 2", b"Dry goods", b"=1+1", b">999<"))
    assert not [
        word for word in (b"Rival", b"Incumbent", b">7531", b">8642", b"<f>") if word in text
    ]


def test_every_bad_cell_is_placed_and_the_good_ones_are_kept():
    book = openpyxl.load_workbook(io.BytesIO(made()))
    first, second, _ = book["Quotes"].iter_rows(min_row=5)
    first[-2].value, first[-1].value, second[-2].value = "$5", 2.5, 700
    book["Packages"]["A6"], book["Packages"]["B6"], book["Discounts"]["C5"] = "L1+L9", 9, "lots"
    sent = read_offers(saved(book), "me", LOTS, "EUR")
    assert [(bad.table, bad.row, bad.lot, bad.column, bad.typed) for bad in sent.bad] == [
        ("quotes", 5, "L1", "price", "$5"),
        ("quotes", 5, "L1", "capacity", "2.5"),
        ("packages", 6, "", "lots", "L1+L9"),
        ("discounts", 5, "", "percent", "lots"),
    ]
    assert (shown(sent.quotes), sent.packages) == ("me =L3 0, me L2 700", OFFERS[2:3])
    with pytest.raises(InputError, match='sheet "Packages" row 6, column "Lots"'):
        sent.raise_problems()


@pytest.mark.parametrize(
    "text",
    [
        "L1\t900.50\nL2\t\n=L3\t1200",
        "=L3;1.200,00\r\nL1;900,50\r\n",
        "l1,900.50\n=L3,1200\nL2,no bid",
        "L1 900,50\n=L3 €1200",
        "Rate\tLane\n900.50\tL1\n1200\t=L3\n2100.50\tTotal",
        "Lot\tCapacity\tQuantity\tYour price\nL1\t\t10\t900.50\n=L3\t\t30\t1200",
        "900,50\n\n1200\n",
        "Price (EUR)\r\n900.50\r\n-\r\n1,200.00\r\n\r\n",
    ],
)
def test_prices_are_pasted_with_or_without_lots_and_headings(text):
    sent = pasted(text)
    assert (shown(sent.quotes), sent.bad) == ("me =L3 1200, me L1 900.5", ())


def test_a_paste_leaves_alone_what_it_does_not_mention():
    assert set(pasted("L2\t7\t3\n=L3\t").over(OFFERS)) == {
        Quote("me", "L2", Decimal(7), 3),
        OFFERS[0],
        *OFFERS[2:],
    }


def test_blank_lines_keep_a_bare_column_in_step():
    assert shown(pasted("\n\n5").quotes) == "me =L3 5"
    assert [(bad.lot, bad.typed) for bad in pasted("5\n0\n7x").bad] == [("L2", "0"), ("=L3", "7x")]


@pytest.mark.parametrize(
    ("text", "refusal"),
    [
        ("900\n800", "2 lines for 3 lots"),
        ("900\n800\n700\n2400", "4 lines for 3 lots"),
        ("\n900\n800\n\n", "4 lines for 3 lots"),
        ("Alpha\n900\n800", "2 lines for 3 lots"),
        ("L1\t10\t900\nL2\t20\t800", "which column has the prices"),
        ("L1\t410\t10\t900", "which column has the prices"),
        ("Lot,Total price\nL1,9000", "whole quantity"),
        ("Lot,Price (USD)\nL1,9", '"USD" is not "EUR"'),
        ("supplier,lot,price\nme,L1,9\nyou,L2,8", "several suppliers"),
        ("Code\tCapacity\tPrice\nL1\t4\t900", 'no column is named "lot"'),
        ("Quantity\n10\n20\n30", 'no column is named "price"'),
        (" \n", "nothing was pasted"),
    ],
)
def test_a_paste_that_could_be_misaligned_is_refused(text, refusal):
    with pytest.raises(InputError, match=refusal):
        pasted(text)


@pytest.mark.parametrize(
    ("text", "refusal"), [("1,50\n2,75", "could be a price"), ("1\n2", "names")]
)
def test_numbered_lots_are_not_taken_for_prices(text, refusal):
    with pytest.raises(InputError, match=refusal):
        pasted(text, [Lot("1"), Lot("2")])


def test_a_plain_table_may_be_uploaded():
    sent = read_offers(file_of("Carrier,Lane,Rate / me,L1,5 / me,L1,6", "a.csv"), "me", LOTS, "EUR")
    assert [(bad.row, bad.lot) for bad in sent.bad] == [(3, "L1")]
    assert sent.packages is sent.discounts is None


def test_a_discount_picks_lots_by_public_columns_alone():
    rows = [("region=north", "1", "5"), ("", "", ""), ("Incumbent=Rival", "1", "5")]
    sent = read_typed_offers("me", LOTS, "EUR", quotes=[("L1", "5", "")], discounts=rows)
    assert sent.discounts == (Discount("me", ("L1",), 1, 5),)
    assert [(bad.row, bad.cause.partition(".")[0]) for bad in sent.bad] == [
        (3, 'the lots have no column "Incumbent"')
    ]
