import io
from datetime import date, datetime
from decimal import Decimal

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lotwise
from auctions.files.bids import uploads
from auctions.files.bids.lot_details import detail_headings, in_format
from auctions.files.findings import Findings
from auctions.files.loading import Upload
from auctions.files.tables.table import Row, Table
from mechanisms.model.rules import Rules

AS_A_SPREADSHEET_SHOWS_THEM = [
    (1998, "General", "1998"),
    (1e20, "General", "100000000000000000000"),
    (0.1 + 0.2, "General", "0.3"),
    (0.35, "0%", "35%"),
    (0.0725, "0.00%", "7.25%"),
    (501, "00000", "00501"),
    (2 / 3, "0.00", "0.67"),
    (2.5, "0", "3"),
    (-1234567.891, "#,##0.0", "-1,234,567.9"),
    (12.5, '0.0# "ha"', "12.5 ha"),
    (1200, "[$€-407]#,##0.00;[Red]-#,##0.00", "€1,200.00"),
    (1200, '_("$"* #,##0_);_("$"* \\(#,##0\\);_("$"* "-"_);_(@_)', "1,200"),  # Built in: no sign.
    (1200, '_-"£"* #,##0_-;\\-"£"* #,##0_-', "£1,200"),
    (date(2030, 3, 1), "dd/mm/yyyy", "2030-03-01"),
    (datetime(2030, 3, 1, 14, 30), "m/d/yy h:mm", "2030-03-01 14:30"),
    (12345, "0.00E+00", "12345"),
    (12345, '#,##0,"k"', "12345"),
]


def hosted(content):
    findings = Findings()
    return uploads.read_lots(content, "lots", "EUR", None, findings, Rules()), findings


def workbook(cells):
    sheet = (book := openpyxl.Workbook()).active
    sheet.append(["Lot", "Reserve", "Fact"])
    for number, (value, code) in enumerate(cells):
        sheet.append([f"L{number}", 5, value])
        sheet.cell(number + 2, 3).number_format = code
    book.save(file := io.BytesIO())
    return file.getvalue()


def test_a_workbooks_numbers_and_dates_read_as_they_are_shown():
    lots, _ = hosted(workbook([case[:2] for case in AS_A_SPREADSHEET_SHOWS_THEM]))
    assert [dict(lot.details)["Fact"] for lot in lots] == [
        shown for *_, shown in AS_A_SPREADSHEET_SHOWS_THEM
    ]


def test_a_formula_with_no_result_is_not_shown_to_bidders():
    (problem,) = hosted(workbook([("=1+1", "General")]))[1].problems
    assert (problem.place, "no result yet" in problem.cause) == ('lots row 2, column "Fact"', True)


def test_a_hosted_auction_keeps_the_columns_that_a_clearing_leaves_out():
    table = b"lot,Soil,,Soil,status,Empty,reserve\nA,loam,dry,clay,active,,5\nB,,,sand,active,,5"
    lots, findings = hosted(table)
    assert [lot.details for lot in lots] == [
        (("Soil", "loam"), ("Column 3", "dry"), ("Soil (2)", "clay")),
        (("Soil (2)", "sand"),),
    ]
    said = " ".join(findings.reading)
    assert (findings.warnings, "left out" in said) == ([], False)
    assert 'Bidders will also see the column(s) "Soil", "Column 3", "Soil (2)".' in said
    cleared = lotwise.clear([("a", "A", 9)], lots=Upload("lots.csv", table), mechanism="greedy")
    assert 'ignored the column(s) "Soil", 3, "Soil"' in str(cleared.to_dict()["warnings"])


def test_pasted_rows_may_have_only_free_columns_beside_the_lot():
    pasted = "Tract\tCounty\tSoil\nNorth\tStory\tloam"
    (lot,) = uploads.read_pasted_lots(pasted, "EUR", None, Findings(), Rules())
    assert (lot.name, lot.details) == ("North", (("County", "Story"), ("Soil", "loam")))


def test_lists_and_numbers_in_json_become_text():
    (lot,), _ = hosted(b'[{"lot": "A", "tags": ["dry", 2.50], "far": 1e99}]')
    assert lot.details == (("tags", "dry, 2.5"), ("far", "1E+99"))


@given(st.lists(st.sampled_from(["", "a", "a (2)", "a (3)", "Column 1", "Column 2"])))
def test_no_two_columns_share_a_heading(written):
    table = Table("lots", written, [Row(2, ["x"] * len(written))])
    assert len(set(detail_headings(table, range(len(written))).values())) == len(written)


@given(st.decimals(-(10**15), 10**15, places=6), st.text('0#,.%"\\[]$;_ xE?', max_size=12))
def test_a_format_shows_a_number_or_gives_way(number, code):
    shown = in_format(number, code)
    assert shown is None or any(character.isdigit() for character in shown)
    assert Decimal(in_format(number, "#,##0.000000").replace(",", "")) == pytest.approx(number)
