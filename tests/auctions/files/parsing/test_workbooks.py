import datetime
import random
import zipfile
from contextlib import suppress
from decimal import Decimal

import openpyxl
import pytest
import xlsxwriter
from openpyxl.worksheet.formula import ArrayFormula

from auctions.files import limits
from lotwise import Bid, InputError, clear, read_bids, solve
from tests.support.paths import FAULTS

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


BIDS = [("ann", "A", 60), ("bob", "B", 70)]
LOTS = [["lot", "reserve"], ["A"], ["B"]]


def merging(*spans):
    return lambda sheet: [sheet.merge_cells(span) for span in spans]


def formatting(**formats):
    return lambda sheet: [setattr(sheet[at], "number_format", f) for at, f in formats.items()]


def rewritten(path, *changes):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    for old, new in changes:
        assert any(old in part for part in parts.values())
        parts = {name: part.replace(old, new) for name, part in parts.items()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return path


def lots_with(path, write):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(LOTS):
            sheet.write_row(number, 0, row)
        write(sheet)
    return path


def refused_rows(*sources):
    with pytest.raises(InputError, match="recalculate it") as error:
        read_bids(*sources)
    return [int(problem.place.split("row ")[1][0]) for problem in error.value.problems]


def test_formulas_that_were_never_calculated_are_refused(workbook, tmp_path):
    assert refused_rows(FAULTS / "formula-reserve.xlsx") == [2, 3]
    array = lots_with(tmp_path / "a.xlsx", lambda s: s.write_array_formula("B2:B3", "{=D2:D3*2}"))
    assert refused_rows(BIDS, array) == [2, 3]
    bare = workbook(LOTS, change=lambda s: s.cell(2, 2, ArrayFormula("B2:B3", "=D2:D3*2")))
    assert refused_rows(BIDS, bare) == [2, 3]
    shared = rewritten(
        lots_with(tmp_path / "b.xlsx", lambda s: s.write_column("B2", ["=1+1", "=2+2"])),
        (b"<f>1+1</f><v>0</v>", b'<f t="shared" ref="B2:B3" si="0">1+1</f>'),
        (b"<f>2+2</f><v>0</v>", b'<f t="shared" si="0"/>'),
        (b' fullCalcOnLoad="1"', b""),
    )
    assert refused_rows(BIDS, shared) == [2, 3]
    marks = workbook([["bidder", "A", "B", "amount"], ["ann", 1, "=0+1", 5]])
    assert refused_rows(marks) == [2]


def test_formulas_with_results_are_read_and_those_in_a_spare_column_do_no_harm(tmp_path):
    def write(sheet):
        sheet.write_formula("B2", "=5*2", None, 10)
        sheet.write_column("D1", ["check", "=1+1"])

    path = lots_with(tmp_path / "a.xlsx", write)
    assert [lot.reserve for lot in read_bids(BIDS, path).lots] == [10, 0]
    path = lots_with(tmp_path / "b.xlsx", lambda s: s.write_column("B2", ["=1-1", '=""']))
    blank = (b'"B3"><f>""</f><v>0</v>', b'"B3" t="str"><f>""</f><v></v>')
    saved_by_a_spreadsheet = rewritten(path, (b' fullCalcOnLoad="1"', b""), blank)
    assert [lot.reserve for lot in read_bids(BIDS, saved_by_a_spreadsheet).lots] == [0, 0]


@pytest.mark.parametrize(
    ("name", "said"), [("merged-reserve", "merged"), ("hidden-lots", "hidden")]
)
def test_a_merged_or_hidden_reserve_holds(name, said):
    outcome = clear(FAULTS / f"{name}.xlsx", mechanism="vcg")
    assert ([lot.reserve for lot in outcome.book.lots], outcome.winners) == ([100, 100], ())
    assert said in " ".join(outcome.book.reading)


def test_merged_terms_hold_for_each_row_under_a_merged_title(workbook):
    rows = [["Spring sale"], ["lot", "supply", "category", "cap"], ["A", 3, "north", 1], ["B"]]
    path = workbook(rows, change=merging("A1:D1", "B3:B4", "C3:C4", "D3:D4"))
    lots = read_bids(BIDS, path).lots
    assert [(lot.supply, lot.category, lot.cap) for lot in lots] == [(3, "north", 1)] * 2


@pytest.mark.parametrize("amount", [100, "€100"])
def test_an_amount_merged_over_rows_never_becomes_several_bids(workbook, amount):
    path = workbook([HEADER, ["ann", "A", amount], [None, "B"]], change=merging("A2:A3", "C2:C3"))
    with pytest.raises(InputError, match=r'row 3, column "amount".*Unmerge'):
        read_bids(path)


def test_a_header_of_two_merged_rows_is_one_header(workbook):
    rows = [["Bidder", "Lots", None, "Amount"], [None, "A", "B"], ["ann", "x", None, 5]]
    path = workbook(rows, change=merging("A1:A2", "B1:C1", "D1:D2", "B3:C3"))
    assert read_bids(path).bids == (Bid("ann", ("A", "B"), 5),)
    rows = [["Lot", "Reserve"], [None, "low", "high"], ["A", 1, 2], ["B", 1, 2]]
    with pytest.raises(InputError, match="could each be the reserve"):
        read_bids(BIDS, workbook(rows, change=merging("A1:A2", "B1:C1")))


def test_merges_and_formats_serve_solve_too(workbook):
    def change(sheet):
        sheet.merge_cells("A2:A3")
        formatting(C2='"$"0.00', C3='"$"0.00')(sheet)

    rows = [["owner", "uses", "weight"], ["ann", "P1", 5], [None, "P2", 4]]
    assert solve(workbook(rows, change=change), "exact").value == 5


def test_a_hidden_sheet_is_named_and_never_chosen_unasked(workbook):
    def hide(sheet):
        sheet.sheet_state = "hidden"

    book = read_bids(workbook([HEADER, ["a", "A", 1]], [HEADER, ["b", "A", 2]], change=hide))
    assert book.bidders == ("a",)
    assert 'Left out: the hidden sheet "Round 2".' in book.reading[0]
    with pytest.raises(InputError, match=r'only hidden sheets .*"Round 2"'):
        read_bids(workbook([["Cover"]], [HEADER, ["b", "A", 2]], change=hide))


def test_hidden_rows_and_columns_count_and_are_named(workbook):
    def hide(sheet):
        sheet.row_dimensions[3].hidden = sheet.row_dimensions[9].hidden = True
        sheet.column_dimensions["C"].hidden = sheet.column_dimensions["H"].hidden = True

    book = read_bids(workbook([HEADER, *BIDS], change=hide))
    assert book.bidders == ("ann", "bob")
    assert "row(s) 3 and the hidden column(s) C count" in book.reading[1]


@pytest.mark.parametrize("shown", ["yyyy-mm-dd", "[h]:mm:ss", "h:mm AM/PM"])
@pytest.mark.parametrize("number", [-1e300, -5, 0.5, 46_000, 2_958_466, 1e15])
def test_no_date_crashes_the_reader_or_passes_for_an_amount(workbook, shown, number):
    rows = [[*HEADER, "date"], ["a", "A", 1, number], ["b", "A", number]]
    with pytest.raises(InputError, match="is a date or a time") as error:
        read_bids(workbook(rows, change=formatting(D2=shown, C3=shown)))
    assert [p.place for p in error.value.problems] == ['book.xlsx row 3, column "amount"']


@pytest.mark.parametrize(
    "written", ["0000-01-01", "9999-12-31T23:59:59.9999999", "+99999-01-01", "P9999999999D"]
)
def test_an_extreme_date_that_is_stored_as_text_does_no_harm(workbook, written):
    path = workbook([[*HEADER, "date"], ["a", "A", 1, 777]])
    rewritten(path, (b't="n"><v>777', b't="d"><v>' + written.encode()))
    assert read_bids(path).bids == (Bid("a", ("A",), 1),)


def test_dates_may_name_lots_unless_a_spreadsheet_seems_to_have_made_them(workbook):
    day = datetime.date(2026, 1, 2)
    names = [day, datetime.time(8, 30), datetime.datetime(2026, 1, 2, 9), "2026-01-02+Hall"]
    book = read_bids(workbook([HEADER, *(["a", name, 1] for name in names)]))
    assert {lot.name for lot in book.lots} == {*map(str, names[:3]), "Hall"}
    with pytest.raises(InputError, match=r"row 2.*Format the column as text"):
        read_bids(workbook([HEADER, ["a", day, 1], ["b", "1-2+3-4", 2]]))


@pytest.mark.parametrize(
    ("shown", "currency", "decimals"),
    [
        ('"¥"#,##0;[Red]"¥"\\-#,##0', "¥", 0),
        ('"¥"#,##0.00', "¥", 2),
        ("[$¥-804]#,##0", "CNY", 2),
        ('#,##0"円"', "JPY", 0),
        ("[$₩-412]#,##0", "₩", 0),
        ("#,##0.000\\ [$KWD]", "KWD", 3),
        ('_-* #,##0.00\\ "€"_-;\\-* #,##0.00\\ "€"_-', "EUR", 2),
        ("#,##0 CHF", "CHF", 2),
        ('0 "days"', "", 2),
        ("#,##0\\ _€", "", 2),
    ],
)
def test_a_number_format_tells_the_currency(workbook, shown, currency, decimals):
    book = read_bids(workbook([HEADER, *BIDS], change=formatting(C2=shown, C3=shown)))
    assert (book.currency, book.unit.decimals, book.bids[0].amount) == (currency, decimals, 60)


def test_formats_in_two_currencies_are_refused(workbook):
    with pytest.raises(InputError, match=r"row 3.*formatted as £"):
        read_bids(workbook([HEADER, *BIDS], change=formatting(C2="[$€-2]0", C3='"£"0')))
