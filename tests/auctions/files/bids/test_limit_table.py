import io
import json

import pytest
import xlsxwriter
from typer.testing import CliRunner

import lotwise
from auctions.files.loading import Upload
from lotwise.cli import app
from tests.support.tables import book_of, file_of

BOOK = book_of(
    "bidder,lots,amount / Alpha,N1,9 / B+B Ltd,N2,8 / Gamma,S1,7",
    "lot,Region / N1,North / N2,north / S1,South",
)
HEADER = "rule,measure,bidders,lots,at_least,at_most"
RIGHT = [
    {"rule": "Few", "measure": "winners", "at_most": "3"},
    {"rule": "Spread", "measure": "spend", "bidders": "each", "at_most": "57.5%"},
    {
        "rule": "North",
        "measure": "units",
        "bidders": ["Alpha", "B+B Ltd"],
        "lots": {"region": ["North"]},
        "at_least": "1",
    },
]


def read(source):
    return lotwise.clear(BOOK, mechanism="pay-as-bid", limits=source).to_dict()["limits"]


def workbook(percent):
    book = xlsxwriter.Workbook(saved := io.BytesIO())
    sheet = book.add_worksheet()
    sheet.write_row(2, 0, HEADER.split(","))
    sheet.write_row(3, 0, ["Few", "winners", "", "", "", 3])
    sheet.write_row(4, 0, ["Spread", "spend", "each"])
    sheet.write(4, 5, 0.575, book.add_format({"num_format": percent}))
    sheet.write_row(5, 0, ["North", "units", "Alpha+B+B Ltd", "region=North", 1])
    book.close()
    return Upload("limits.xlsx", saved.getvalue())


@pytest.mark.parametrize(
    "source",
    [
        file_of(
            f"{HEADER} / Few,winners,,,,3 / Spread,spend,each,,,57.5% / "
            "North,units,Alpha+B+B Ltd,region=North,1,"
        ),
        file_of(
            "\ufeffOur limits /  / Rule;Measure;Suppliers;Lots;Min;At most;Note / "
            "Few;Winners;all;;0;3,00;x / Spread;SPEND;Each ;;-;57,5 % / "
            "North;units;alpha + b+b ltd.;region = NORTH;1"
        ),
        workbook("0.0%"),
        workbook(10),
        Upload(
            "l.json",
            json.dumps({"limits": [*RIGHT[:2], RIGHT[2] | {"lots": "region=North"}]}).encode(),
        ),
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(source):
    assert read(source) == RIGHT


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ("R,unitz,,,,1", 'row 2, column "measure": "unitz" is not a measure. Did you mean "units"'),
        ("R,units,Alpah,,,1", '"Alpah" is not among the bidders. Did you mean "Alpha"'),
        ("R,units,,N1+X9,,1", 'column "lots": "X9" is not among the lots'),
        ("R,units,,N1+,,1", "a name is missing"),
        ("R,units,,zone=North,,1", 'the lots have no column "zone". They have "region"'),
        ("R,units,,region=Nort,,1", 'no lot has "Nort" as its "region". Did you mean "North"'),
        ("R,units,size=big,,,1", 'the bidders have no column "size"'),
        ("R,units,,,,1.5", "not a whole number of units"),
        ("R,spend,each,,,0.4", "For a share, write 40%"),
        ("R,spend,each,,,140%", "not from 0% to 100%"),
        ("R,spend,each,,,1,200", "stands after the last column"),
        ("R,units,,,,-1", "negative"),
        ("R,units,,,3,2", "nothing is at least 3 and at most 2"),
        ("R,units,each,,,", 'row 2: fill in "at most"'),
        (" / ".join(["R,units,,,,1"] * 501), "more than 500 limits"),
    ],
    ids=lambda value: value[:24],
)
def test_a_bad_row_is_refused_with_its_place_and_cause(rows, said):
    with pytest.raises(lotwise.InputError) as error:
        read(file_of(f"{HEADER} / {rows}"))
    assert said in str(error.value)


@pytest.mark.parametrize(
    ("column", "cells", "said"),
    [
        ("penalty", ("", "50"), "only a tender obeys a penalty"),
        ("adjust", ("-5%", ""), "only a tender obeys adjust"),
        ("scenario", ("Lean", "Broad"), "an auction has one scenario"),
        ("at_leest", ("1", ""), '"at_leest" would not be obeyed'),
    ],
)
def test_what_an_auction_would_not_obey_is_refused(column, cells, said):
    with pytest.raises(lotwise.InputError, match=said):
        read(file_of(f"measure,at_most,{column} / units,2,{cells[0]} / lots,2,{cells[1]}"))


def test_the_command_says_how_it_read_the_limits_and_which_bids_they_bar(examples):
    bids, lots, limits = (
        str(examples / f"spectrum/{n}.csv") for n in ("band-bids", "bands", "limits")
    )
    result = CliRunner().invoke(
        app, ["clear", bids, "--lots", lots, "--limits", limits, "--mechanism", "vcg"]
    )
    said = " ".join(result.output.split())
    assert "Each bidder may win at most 3 units of the lots whose band is Low." in said
    assert '1 bid can never win under it: "Nationwide" on' in said
    assert "ignored" not in said
