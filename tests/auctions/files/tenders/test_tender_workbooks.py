import datetime
import json
from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from auctions.files.loading import Upload
from auctions.files.tenders.reader import read_draft, read_pasted_draft, read_tender
from auctions.files.tenders.writer import tender_workbook, write_tender
from benchmarks.tender_market import freight
from mechanisms.model.bidbook import Lot
from mechanisms.model.errors import InputError
from mechanisms.model.limits import Bound, Limit, Scope
from mechanisms.model.tender import Discount, Package, Quote, Tender
from tests.support.paths import ROOT
from tests.support.tender_files import CLEAN, LOTS, QUOTES, shown, tender_of, workbook_of

RULES = "rule,measure,at_most / Few,winners,1"
GRID = "L1,900,850.5 / L2,700, / L3,,1200"


def folder_of(path, **files):
    for name, rows in files.items():
        (path / name).write_text(rows.replace(" / ", "\n"))
    return path


def test_a_folder_has_its_tables_in_any_case_and_format(tmp_path):
    rules = json.dumps([{"rule": "Few", "measure": "winners", "at_most": 1}])
    files = {"LANES.tsv": LOTS.replace(",", "\t"), "Rules.json": rules, "rules.pdf": "%PDF"}
    folder_of(tmp_path, **files, **{"~$rates.xlsx": "lock", ".rules.csv": "x", "memo.txt": "Hi"})
    (tmp_path / "Carrier rates.xlsx").write_bytes(workbook_of(Sheet1=QUOTES).data)
    tender = read_tender(tmp_path)
    assert tender == tender_of(rules=RULES)
    assert [warning.partition(":")[0] for warning in tender.warnings] == ["memo.txt", "rules.pdf"]


@pytest.mark.parametrize(
    ("name", "rows", "refusal"),
    [
        ("rulse.csv", RULES, "rulse.csv: this looks like the rules, and would not be obeyed"),
        ("policy.csv", RULES, "looks like the rules"),
        ("discuonts.csv", "a,b", "looks like the discounts"),
        ("pakages.csv", "a,b", "looks like the packages"),
        ("final packages.csv", "supplier,lots,ask / A,L1,5", "looks like the packages"),
        ("rates.csv", QUOTES, "could each be the quotes"),
        ("rules.ods", "PK\x03\x04", "rules.ods: the workbook is damaged"),
    ],
)
def test_a_table_that_would_be_passed_over_is_refused(tmp_path, name, rows, refusal):
    folder_of(tmp_path, **{"lots.csv": LOTS, "quotes.csv": QUOTES, name: rows})
    with pytest.raises(InputError, match=refusal):
        read_tender(tmp_path)


def test_unnamed_sheets_are_told_by_their_headers():
    assert read_tender(workbook_of(Sheet1=QUOTES, Sheet2=LOTS)) == tender_of()


def test_one_json_file_may_hold_the_tables():
    whole = {"currency": "EUR", "lots": ["L1"], "quotes": [["Alpha", "L1", 9.5]]}
    tender = read_tender(Upload("tender.json", json.dumps(whole).encode()))
    assert (shown(tender.quotes), tender.currency) == ("Alpha L1 9.5", "EUR")


@pytest.mark.parametrize(
    ("rows", "merges"),
    [
        (f"Rates /  / Lane,Carriers, / ,Alpha,Beta / {GRID}", "A1:C1 A3:A4 B3:C3"),
        (f"Lane,Alpha,Beta / ,Rate,Rate / {GRID}", "A1:A2"),
        (
            "Lane,Alpha,,Beta, / ,Price,Total,Price,Total / L1,900,9000,850.5,8505 / "
            "L2,700,14000 / L3,,,1200,36000",
            "A1:A2 B1:C1 D1:E1",
        ),
        ("Carrier,Lane,Rate / Alpha,L1,900 / ,L2,700 / Beta,L1,850.5 / ,L3,1200", "A2:A3 A4:A5"),
    ],
)
def test_merged_headings_and_names_give_the_same_quotes(rows, merges):
    def merge(book):
        for cells in merges.split():
            book["Rates"].merge_cells(cells)

    assert shown(read_tender(workbook_of(merge, Lanes=LOTS, Rates=rows)).quotes) == CLEAN


def test_what_is_hidden_is_named():
    def hide(book):
        book["Rates"].sheet_state = book["Rules"].sheet_state = "hidden"
        book["Quotes"].row_dimensions[3].hidden = True

    book = workbook_of(hide, Lots=LOTS, Rates="lot,Old / L1,1", Quotes=QUOTES, Rules=RULES)
    tender = read_tender(book)
    assert tender == tender_of(rules=RULES)
    said = " ".join(tender.warnings)
    assert '"Rates": this is hidden, and was not read' in said
    assert '"Rules": this sheet is hidden, and was read' in said
    assert "hidden or filtered row(s) 3" in said


@pytest.mark.parametrize(
    ("value", "shown_as", "cause"),
    [
        ("=B2*2", "General", "has no result yet"),
        ("#REF!", "General", "is not a number"),
        (datetime.date(2027, 5, 1), "yyyy-mm-dd", "is a date"),
        (0.05, "0%", "formatted as a percentage"),
        (0, '_("€"* #,##0_);_("€"* (#,##0);_("€"* "-"_)', "0 could mean no bid"),
        (5, "[$$-409]#,##0", "Write them all in one currency"),
    ],
)
def test_a_cell_that_is_no_price_is_refused(value, shown_as, cause):
    def change(book):
        book["Quotes"]["C2"].number_format = "[$€-407]#,##0"
        book["Quotes"]["C3"], book["Quotes"]["C3"].number_format = value, shown_as

    with pytest.raises(InputError, match=f'sheet "Quotes" row 3, column "price": .*{cause}'):
        read_tender(workbook_of(change, Lots=LOTS, Quotes=QUOTES))


def test_an_ask_merged_over_several_lots_is_refused():
    packages = "supplier,lots,ask / Alpha,L1,20000 / Alpha,L2"
    book = workbook_of(
        lambda book: book["Packages"].merge_cells("C2:C3"),
        Lots=LOTS,
        Quotes=QUOTES,
        Packages=packages,
    )
    with pytest.raises(InputError, match='row 3, column "ask": "merged 20000'):
        read_tender(book)


def test_a_draft_keeps_from_suppliers_whatever_may_tell_a_name_or_a_price():
    private = "Incumbent,Target,Budget,Notes,Best Freight,Average,Run by,Alpha,Then,Depot"
    lots = (
        f"Lane,Loads,Last price,Description,Origin,Distance,Fee (public),{private} / "
        "L1,5,950,Dry,Oslo,410,toll,Zeta,900,4500,dear,880,905,ALPHA since May,yes,€7,B4"
    )

    def hide(book):
        book["Lots"].column_dimensions["Q"].hidden = True

    (lot,) = read_draft(workbook_of(hide, Lots=lots), "EUR", suppliers={"Alpha": ()}).lots
    assert (lot.supply, lot.reserve, lot.baseline, lot.description) == (5, 0, 950, "Dry")
    assert dict(lot.details) == {"Origin": "Oslo", "Distance": "410", "Fee": "toll"}
    assert [heading for heading, _ in lot.private] == private.split(",")


@pytest.mark.parametrize("header", ["", "Lane\tVolume\tCeiling\n"])
def test_pasted_lots_need_no_header(header):
    assert read_pasted_draft(
        f"{header}Lane\t4\t9,50\nB".replace("Lane\t4", "A\t4"), "EUR"
    ).lots == (
        Lot("A", 4, Decimal("9.5")),
        Lot("B"),
    )
    with pytest.raises(InputError, match=f"pasted lots row {1 + bool(header)}, column"):
        read_pasted_draft(f"{header}A\tx", "EUR")


def test_the_example_is_read_without_a_warning():
    tender = read_tender(ROOT / "examples/freight-tender.xlsx")
    assert (len(tender.lots), len(tender.suppliers), len(tender.scenarios)) == (24, 6, 4)
    assert (tender.currency, tender.warnings) == ("EUR", ())
    assert {heading for lot in tender.lots for heading, _ in lot.private} == {"Incumbent"}


def test_a_folder_that_is_written_again_loses_its_old_rules(tmp_path):
    write_tender(tender := freight(30, 8), tmp_path)
    assert read_tender(tmp_path) == tender
    write_tender(plain := replace(tender, limits=(), packages=()), tmp_path)
    assert read_tender(tmp_path) == plain


NAMES = ["=1+1", "-5", "007", "1-2", "A, B", 'Q "x"', "Zoë;Co", "C++", "@me", "上海", "1.5", "#3"]
PRICES = st.builds(
    lambda n, places: Decimal(n).scaleb(-places), st.integers(0, 10**7), st.integers(0, 6)
)


@st.composite
def tenders(draw):
    names = st.lists(st.sampled_from(NAMES), min_size=2, max_size=4, unique=True)
    lots, suppliers = draw(names), draw(names)
    columns = {"details": (("Rate type", "=A1"),), "private": (("Origin", "Oslo"),)}
    return Tender(
        tuple(
            Lot(name, draw(st.integers(0, 2000)), draw(PRICES), baseline=draw(PRICES), **columns)
            for name in lots
        ),
        tuple(
            Quote(supplier, lot, draw(PRICES), draw(st.none() | st.integers(0, 9)))
            for supplier in suppliers
            for lot in lots[draw(st.integers(0, 1)) :]
        ),
        (Package(suppliers[0], tuple(lots), draw(PRICES)),),
        (Discount(suppliers[1], tuple(lots[: draw(st.integers(0, 2))]), 1, Decimal("0.5")),),
        (
            Limit(
                "=Cap",
                "spend",
                Scope(each=True),
                at_most=Bound(1 + draw(PRICES)),
                penalty=draw(PRICES),
            ),
            Limit("Near", "spend", Scope(names=tuple(suppliers)), scenario="2", adjust=Decimal(-5)),
        ),
        dict.fromkeys(suppliers, (("size", "small"),)),
        currency=draw(st.sampled_from(["", "EUR"])),
    )


@settings(max_examples=settings().max_examples // 3)
@given(tenders(), st.booleans())
def test_a_written_tender_reads_back_equal(tmp_path_factory, tender, as_folder):
    source = (
        tmp_path_factory.mktemp("tender") if as_folder else Upload("t", tender_workbook(tender))
    )
    if as_folder:
        write_tender(tender, source)
    read = read_tender(source)
    assert (read, read.currency) == (tender, tender.currency)
    assert [(lot.baseline, lot.details, lot.private) for lot in read.lots] == [
        (lot.baseline, lot.details, lot.private) for lot in tender.lots
    ]


@given(st.data())
def test_a_grid_gives_its_quotes_however_it_is_dressed(data):
    def maybe(*cells):
        return [*cells] * data.draw(st.booleans())

    names = data.draw(st.permutations(["Alpha", "B", "Carrier 3", "Zoë Ltd"]))[
        : data.draw(st.integers(2, 4))
    ]
    cell = st.integers(700, 1300) | st.sampled_from(["", "-", "no bid", "N/A"])
    prices = {f"L{n}": [data.draw(cell) for _ in names] for n in (1, 2, 3)}
    prices["L1"][0] = 900
    before, after = maybe("Volume") + maybe("Baseline"), maybe("Lowest") + maybe("Average")
    form = data.draw(st.sampled_from(["{}", "€{}", "{},00 €", "EUR {:,}.00"]))
    is_turned = data.draw(st.booleans())
    rows = [
        [
            data.draw(st.sampled_from(["", "Carrier" if is_turned else "Lane"])),
            *before,
            *names,
            *after,
        ]
    ]
    for lot, own in prices.items():
        cells = [form.format(price) if isinstance(price, int) else price for price in own]
        rows.append([lot, *(f"{lot[1]}0" for _ in before), *cells, *("800" for _ in after)])
    rows += maybe(["Total", *["2700"] * (len(rows[0]) - 1)])
    rows = [*map(list, zip(*rows, strict=True))] if is_turned else rows
    rows.insert(data.draw(st.integers(1, len(rows))), [])
    margin, title = maybe(""), maybe(["Freight rates 2027"], [])
    text = " / ".join(";".join(margin + row) for row in (*title, *rows, *maybe(["Excludes VAT"])))
    assert set(tender_of(quotes=text).quotes) == {
        Quote(name, lot, price)
        for lot, own in prices.items()
        for name, price in zip(names, own, strict=True)
        if isinstance(price, int)
    }
