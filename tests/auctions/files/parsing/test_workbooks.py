import datetime
import random
import zipfile
from contextlib import suppress
from decimal import Decimal

import openpyxl
import pytest

from auctions.files import limits
from lotwise import Bid, InputError, read_bids

HEADER = ["bidder", "lots", "amount"]


@pytest.fixture
def workbook(tmp_path):
    def write(*sheets, change=None):
        book = openpyxl.Workbook()
        for number, rows in enumerate(sheets, 1):
            sheet = book.create_sheet(f"Round {number}")
            for row in rows:
                sheet.append(row)
        del book["Sheet"]
        if change:
            change(sheet)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return write


def test_numbers_are_read_as_the_spreadsheet_shows_them(workbook):
    book = read_bids(workbook([HEADER, [7, 12, 1.1 * 1.1 + 1e-15], ["b", 12.0, 1.125]]))
    assert book.bids == (Bid("7", ("12",), Decimal("1.21")), Bid("b", ("12",), Decimal("1.125")))


def test_a_merged_bidder_cell_stands_for_each_of_its_rows(workbook):
    rows = [HEADER, ["ann", "A", 1], [None, "B", 2]]
    book = read_bids(workbook(rows, change=lambda sheet: sheet.merge_cells("A2:A3")))
    assert [bid.bidder for bid in book.bids] == ["ann", "ann"]


@pytest.mark.parametrize("reserve", ["#REF!", "=2*3", datetime.date(2026, 5, 1), True])
def test_an_error_formula_or_date_is_never_a_reserve_of_zero(workbook, reserve):
    with pytest.raises(InputError, match='row 2, column "reserve"'):
        read_bids([("a", "A", 1)], workbook([["lot", "reserve"], ["A", reserve]]))


def test_two_sheets_of_bids_need_a_choice(workbook):
    path = workbook([HEADER, ["a", "A", 1]], [HEADER, ["b", "A", 2]])
    with pytest.raises(InputError, match="Choose one with --sheet"):
        read_bids(path)
    with pytest.raises(InputError, match='Did you mean "Round 2"'):
        read_bids(path, sheet="round2")
    assert read_bids(path, sheet="Round 2").bidders == ("b",)


def test_one_far_cell_cannot_fill_the_memory(workbook):
    path = workbook([HEADER], change=lambda sheet: sheet.cell(1_048_576, 16_384, 1))
    with pytest.raises(InputError, match="more than 25,000,000 cells"):
        read_bids(path)


def test_a_far_cell_that_is_only_formatted_does_no_harm(workbook):
    def format_far_cell(sheet):
        sheet.cell(1_048_576, 16_384).number_format = "0.00"

    assert len(read_bids(workbook([HEADER, ["a", "A", 1]], change=format_far_cell)).bids) == 1


def test_an_archive_that_unpacks_too_large_is_refused(workbook, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1_000_000)
    path = workbook([HEADER, ["a", "A", 1]])
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(1_000_000))
    with pytest.raises(InputError, match="once unpacked"):
        read_bids(path)


def test_a_damaged_workbook_is_refused_cleanly(workbook, save):
    content, rng = workbook([HEADER, ["a", "A", 1]]).read_bytes(), random.Random(0)
    with pytest.raises(InputError, match="damaged"):
        read_bids(save(content[:-100]))
    for _ in range(300):
        damaged = bytearray(content)
        damaged[rng.randrange(len(content))] = rng.randrange(256)
        with suppress(InputError):
            assert read_bids(save(bytes(damaged))).bids == (Bid("a", ("A",), 1),)
