import json
from contextlib import suppress
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lotwise
from auctions.files import limits
from lotwise import Bid, InputError, Lot, read_bids

HEADER = "bidder,lots,amount\n"


def problems(*sources, **options):
    with pytest.raises(InputError) as error:
        read_bids(*sources, **options)
    return [str(problem) for problem in error.value.problems]


def test_every_bad_row_of_both_files_is_reported_at_once(save):
    bids = save(f"Title\n\n{HEADER}ann,B7,5\n,A,x\nok,A,1\n\nbob,A+A,-1\ncy,,2\ndi,A,1,200\n")
    lots = save("lot,supply,reserve\nA,1.5,\nB17,,\nA,1,0\n", "lots.csv")
    assert problems(bids, lots) == [
        'lots.csv row 2, column "supply": "1.5" is not a whole number from 0 to 1,000,000,000.',
        'lots.csv row 4, column "lot": lot "A" is listed twice.',
        'bids.csv row 4, column "lots": lot "B7" is not in the auction. Did you mean "B17"?',
        'bids.csv row 5, column "bidder": the name is missing.',
        'bids.csv row 5, column "amount": "x" is not a number.',
        'bids.csv row 8, column "lots": lot "A" is named twice, and its supply is 0.',
        'bids.csv row 8, column "amount": "-1" is negative.',
        'bids.csv row 9, column "lots": no lot is named.',
        'bids.csv row 10: "200" stands after the last column, "amount". Put a value that holds "," '
        "in double quotes.",
    ]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "the file is empty"),
        ("\ufeff \r\n", "the file is empty"),
        (HEADER, "there are no bids"),
        ("[]", "there are no bids"),
        ("ann,A,5\n", 'no column is named "bidder" or "amount"'),
        ("bidder,amount\nann,5\n", 'no column is named "lots"'),
        ("bidder,lots,bid,price\nann,A,1,5\n", '"bid" and "price" could each be the amount'),
        ('bidder,lots,amount,note\na,A,1,"oops\nb,B,2,\n', "row 2: a double quote opens"),
        ("bidder,lots,amount,note\na,A,1,200\nb,B,2,\n", '"1,200" may be one amount'),
        ("bidder,lots,amount,qty\na,A,1,3\n", "one unit of each"),
        ("bidder,lots,amount,currency\na,A,1,EUR\nb,A,1,USD\n", "row 3.*one currency"),
        (HEADER + "a,A+,1\n", "no lot on one side"),
        (HEADER + 'a,"A,B",1\nb,A,1\n', "could be one lot or several"),
        (HEADER + "\x1b[31ma,A,1\n", r'"\\x1b\[31ma" holds a control character'),
        (HEADER + "a" * 201 + ",A,1\n", "longer than 200"),
        ("bidder,A,B,bid\na,1,2,5\n", 'row 2, column "B": "2" is not 0 or 1'),
        ("bidder,A,A,bid\na,1,0,5\n", "already has a column"),
        ("bidder,A,,bid\na,0,1,5\n", "column 3: the name is missing"),
        ("bidder,A,bid\na,1,5\nTotal,1,5\n", "row of totals"),
        ('[{"bidder": "a", "lots": ["A"], "amount": 1,}]', "line 1, column 4.*not valid JSON"),
        ('[{"bidder": "a", "lots": "A", "amount": 1, "amount": 2}]', '"amount" twice'),
        ('[{"bidder": "a", "lots": [["A"]], "amount": 1}]', "bid 1.*a list here"),
        ('[{"bidder": "\\ud800", "lots": "A", "amount": 1}]', "control character"),
        ('[{"bidder": "a", "lots": "A", "amount": NaN}]', "not an amount"),
        ('[{"bidder": "a", "lots": "A", "amount": 1e-999999999}]', "decimals"),
        ('[{"bidder": "a", "lots": "A", "amount": true}]', "not a number"),
        ('{"bids": [3]}', "bid 1: expected an object"),
        pytest.param("[" * 100_000, "nested too deeply", id="deep"),
        (b"%PDF-1.7", "a PDF"),
        (b"\xd0\xcf\x11\xe0", "old or password-protected"),
        (bytes(range(256)), "not a CSV"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(save, content, cause):
    with pytest.raises(InputError, match=f"(?s)bids.csv.*{cause}"):
        read_bids(save(content))


def test_a_path_that_cannot_be_read_is_named(tmp_path):
    assert "nowhere.csv: cannot read it" in problems(tmp_path / "nowhere.csv")[0]
    assert "cannot read it" in problems(tmp_path)[0]


def test_a_wrong_encoding_option_is_refused(save):
    path = save(HEADER + "é,A,1")
    assert "line 2: this is not valid ascii" in problems(path, encoding="ascii")[0]
    assert "not a text encoding" in problems(path, encoding="klingon")[0]


def test_names_stay_as_typed(save):
    book = read_bids(save(HEADER + 'NA,007,1\n#1 Cars,7,1\n"O""Neil, Ltd",1e3,1\nnull,TRUE,1\n'))
    assert {(bid.bidder, *bid.lots) for bid in book.bids} == {
        ("NA", "007"),
        ("#1 Cars", "7"),
        ('O"Neil, Ltd', "1e3"),
        ("null", "TRUE"),
    }


def test_other_joins_split_a_bundle_only_into_known_lots():
    lots = ["A", "B", "C++", "Paris, France"]
    book = read_bids([("a", "B; A", 1), ("b", "C++", 1), ("c", "Paris, France+A", 1)], lots)
    assert [bid.lots for bid in book.bids] == [("A", "B"), ("C++",), ("A", "Paris, France")]
    assert "read as one lot" in read_bids([("a", "Paris, France", 1)]).warnings[0]


def test_marks_may_be_crosses_or_words(save):
    book = read_bids(save("id,bidder,A,B,C,bid\n1,a,x,,TRUE,5\n2,b,no,1.0,0,6\n3,c,,,,7\n"))
    assert book.bids == (Bid("a", ("A", "C"), 5), Bid("b", ("B",), 6))
    assert "on no lots (row 4)" in book.warnings[0]


def test_whatever_is_skipped_or_doubtful_gets_a_warning(save):
    bids = save("bidder,lots,amount,x\nann,A,5,hm\nAnn,A,6,\nann,A,7,\nTotal,,18,\n")
    book = read_bids(bids, save("lot,supply\nA,1\nB,2\nTotal,3\n", "lots.csv"))
    assert book.bids == (Bid("Ann", ("A",), 6), Bid("ann", ("A",), 7))
    assert book.lots == (Lot("A"), Lot("B", 2))
    expected = ['totals, "Total"', "row 5: skipped", '"x"', '"Ann" / "ann"', "skipped: row 2."]
    assert all(part in warning for part, warning in zip(expected, book.warnings, strict=True))


def test_rows_in_memory_and_json_numbers_keep_their_exact_value(save):
    rows = [{"Bidder": 7, "Items": [1, 2.0], "Bid": 0.1}, {"Bidder": "b", "Items": "1", "Bid": 3}]
    expected = (Bid("7", ("1", "2"), Decimal("0.1")), Bid("b", ("1",), 3))
    assert read_bids(rows).bids == read_bids(save(json.dumps({"bids": rows}))).bids == expected
    assert read_bids([("7", {1, 2}, np.float64(0.1)), ("b", "1", np.int64(3))]).bids == expected


def test_a_huge_file_is_refused_without_reading_it(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    assert "more than 100,000,000 bytes" in problems(tmp_path / "big.csv")[0]


def test_too_many_rows_are_refused_before_parsing(save):
    assert "more than 2,000,000 rows" in problems(save(HEADER + "a\n" * limits.ROWS))[0]


PIECES = [*',;\t|"+#%[]{}:\n\n\n .-0123é\x00', "bidder", "lots", "amount", "goods 3\n", "1e9", "A"]


@settings(max_examples=600)
@given(
    start=st.sampled_from(
        ["", HEADER, "bidder;A;bid\n", "lot,supply\n", "goods 3\nbids 1\n", "[{"]
    ),
    rest=st.lists(st.sampled_from(PIECES), max_size=30).map("".join).map(str.encode) | st.binary(),
)
def test_any_content_is_either_read_or_refused_cleanly(tmp_path_factory, start, rest):
    path = tmp_path_factory.getbasetemp() / "anything"
    path.write_bytes(start.encode() + rest)
    for sources in ([path], [[("a", "A", 1)], path]):
        with suppress(lotwise.InputError):
            book = read_bids(*sources)
            names = {lot.name for lot in book.lots}
            assert all(b.lots and set(b.lots) <= names and b.amount >= 0 for b in book.bids)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("a," * 30_000, "20,000 columns"),
        ("bidder,bid" + ",L" * 10_000 + "\na,1" * 3_000, "25,000,000 cells"),
        ('["",' + "1," * limits.JSON_VALUES, "10,000,000 values"),
    ],
    ids=["columns", "cells", "values"],
)
def test_a_table_of_too_many_cells_is_refused(save, content, cause):
    assert cause in problems(save(content))[0]
