import csv

import openpyxl
import pytest

import lotwise

NAMES = ["+1", "-2", "007", "=1+1", "@home", "https://example.org", "مزاد"]


@pytest.fixture(scope="module")
def outcome():
    return lotwise.clear([(name, [name], "12.5") for name in NAMES], lots=[*NAMES, "=x"], seed="=s")


def test_csv_names_cannot_run_as_formulas(outcome, tmp_path):
    lotwise.write_outcome(outcome, tmp_path / "out.csv")
    header, *rows = csv.reader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines())
    safe = ["'+1", "'-2", "007", "'=1+1", "'@home", "https://example.org", "مزاد"]
    assert header == ["bidder", "lots", "bid", "price"]
    assert sorted(rows) == sorted([name, name, "12.50", "0.00"] for name in safe)


def test_xlsx_names_are_text_cells_and_money_is_numbers(outcome, tmp_path):
    lotwise.write_outcome(outcome, tmp_path / "out.XLSX")
    book = openpyxl.load_workbook(tmp_path / "out.XLSX")
    assert book.sheetnames == ["Winners", "Odds", "Lottery", "Unsold", "Summary"]
    assert sorted(list(book["Winners"].values)[1:]) == [(name, name, 12.5, 0) for name in NAMES]
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]


def test_an_amount_too_long_for_a_spreadsheet_keeps_its_digits_as_text(tmp_path):
    amount = "999999999999.12345678"
    lotwise.write_outcome(lotwise.clear([("a", "A", amount)]), tmp_path / "out.xlsx")
    assert openpyxl.load_workbook(tmp_path / "out.xlsx")["Winners"]["C2"].value == amount
