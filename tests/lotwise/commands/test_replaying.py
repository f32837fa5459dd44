import json
from decimal import Decimal

import pytest
from typer.testing import CliRunner

import lotwise
from lotwise.cli import app

BIDS = """bidder,lots,amount
Ann,A+B,16
Bo,A+B,22
Cy,B+C,24
Di,A+C,20

Ed,B,7
Ann,B+A,22
Ed,B,7
Fay,C,8
"""


@pytest.fixture
def replay(tmp_path):
    def run(*options, bids=BIDS, lots="lot,reserve\nA,0\nB,0\nC,0\n"):
        (tmp_path / "bids.csv").write_text(bids, encoding="utf-8")
        (tmp_path / "lots.csv").write_text(lots, encoding="utf-8")
        files = [tmp_path / "bids.csv", "--format", "ascending", "--lots", tmp_path / "lots.csv"]
        return CliRunner().invoke(app, ["replay", *map(str, [*files, *options])])

    return run


def said(result):
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def won(answer):
    return [(w["bidder"], "+".join(w["lots"]), Decimal(w["price"])) for w in answer["winners"]]


def test_the_json_is_that_of_clear_with_refusals_and_the_published_levels(replay):
    asked = [f"--level=new:{lots}" for lots in ("A+B", "C + B", "A+C", "B", "C")]
    answer = said(replay("--increment", 1, "--json", *asked))
    assert answer.keys() > lotwise.clear([("a", "A", 1)], mechanism="pay-as-bid").to_dict().keys()
    assert won(answer) == [("Bo", "A+B", 22), ("Fay", "C", 8)]
    assert [refused["row"] for refused in answer["refused"]] == [8, 9]
    assert "is 23.00" in answer["refused"][0]["cause"]
    levels = [(Decimal(own["dead"]), Decimal(own["winning"])) for own in answer["levels"]]
    assert levels == [(22, 22), (24, 30), (20, 23), (7, 10), (8, 8)]
    assert (answer["levels"][1]["bidder"], answer["levels"][1]["lots"]) == ("new", ["B", "C"])
    assert answer["warnings"] == []


def test_the_report_lists_winners_refusals_and_levels(replay):
    shown = " ".join(replay("--level", "Lee: Sons:B").stdout.split())
    for part in (
        "6 bids accepted, and 2 refused",
        "Fay C 8.00",
        "9 Ed B",
        "Lee: Sons B 7.00 10.00",
    ):
        assert part in shown


def test_alternatives_win_one_each_and_a_misspelt_bidder_is_pointed_out(replay):
    bids = "bidder,lots,amount\nAnna,A,10\nAnna,B,9\nBo,B,3\n"
    assert won(said(replay("--json", bids=bids))) == [("Anna", "A", 10), ("Anna", "B", 9)]
    answer = said(replay("--json", "--alternatives", "--level=Anna:B", "--level=Ana:B", bids=bids))
    assert won(answer) == [("Anna", "A", 10), ("Bo", "B", 3)]
    assert [own["winning"] for own in answer["levels"]] == ["13.00", "3.00"]
    assert 'Did you mean "Anna"' in answer["warnings"][0]


def test_asks_fall_from_the_ceilings_by_the_currencys_unit(replay):
    bids = "supplier,lots,ask\np,A,101\np,A,90\nq,A,90\nq,A,89\n"
    options = "--json", "--procurement", "--currency", "JPY"
    answer = said(replay(*options, bids=bids, lots="lot,ceiling\nA,100\n"))
    assert (won(answer), answer["increment"]) == ([("q", "A", 89)], "1")
    assert [refused["row"] for refused in answer["refused"]] == [2, 4]


def test_a_row_has_the_number_that_a_spreadsheet_shows(replay):
    bids = "\ufeffSale of 3 May\r\n\r\nBidder;Lots;Amount\r\nAnn;A;1.200,50\r\nBo;A;1.200,00\r\n"
    assert [refused["row"] for refused in said(replay("--json", bids=bids))["refused"]] == [5]


def test_a_grid_is_said_to_have_no_order(replay):
    answer = said(replay("--json", bids="lot,Ann,Bo 7\nA,5,4\nB,3,7\n"))
    assert [refused["row"] for refused in answer["refused"]] == [2]
    assert "row by row" in answer["warnings"][0]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--format", "dutch"], '--format: "dutch" is not one of'),
        (["--increment", "0"], "--increment: it must be"),
        (["--increment", "ten"], "--increment: "),
        (["--increment", "0.5", "--currency", "JPY"], "--increment: it must be 1 or"),
        (["--level", "A+B"], "as in Ann:A+B"),
        (["--level", "Ann:A+Z"], 'lot "Z" is not in the auction'),
    ],
)
def test_a_bad_option_is_named(replay, options, cause):
    result = replay(*options)
    assert (result.exit_code, cause in result.stderr) == (2, True)


def test_the_record_is_sound_and_the_result_is_saved(replay, tmp_path):
    record, out = tmp_path / "record.json", tmp_path / "out.csv"
    assert replay("--record", record, "--out", out).exit_code == 0
    assert lotwise.audit(record).sound
    assert "Fay" in out.read_text(encoding="utf-8-sig")


def test_a_book_is_refused_since_it_has_no_order():
    with pytest.raises(lotwise.InputError, match="order"):
        lotwise.replay(lotwise.read_bids([("a", "A", 1)]))
