import io

import numpy as np
import openpyxl
import pytest
from scipy import sparse

import lotwise
from lotwise import InputError, read_problem, solve

CLEAN = "owner,uses,weight\nZoë,P1,1200.5\nZoë,P2,4\nBo,P1,3\n"
NAMES = ["bookings", "cargo", "crews", "estate", "exams", "grants", "kidneys", "reviewers"]


def workbook(**sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize("name", NAMES)
def test_each_example_says_the_same_as_a_table_and_as_json(name, examples):
    capacities = examples / f"problems/{name}-capacities.csv"
    table = read_problem(
        examples / f"problems/{name}.csv", capacities if capacities.exists() else None
    )
    answer = solve(table)
    assert answer.to_dict() == solve(examples / f"problems/{name}.json").to_dict()
    assert answer.value > 0
    assert not answer.warnings


@pytest.mark.parametrize(
    "saved",
    [
        "\ufeffReviewer;Paper;Score\r\nZoë;P1;1.200,50\r\nZoë;P2;4\r\n\r\nBo;P1;3\r\n",
        "Scores, autumn\n\nscore\tpaper\treviewer\n3\tP1\tBo\n4\tP2\tZoë\n1,200.50\tP1\t Zoë \n",
        "Gutachter;Arbeit;Punkte\nZoë;P1;1200,5\nZoë;P2;4\nBo;P1;3\n",
        ",P1,P2\nZoë,1200.5,4\nBo,3,\n",
        "reviewer;P1;P2\nZoë;1200,5;4\nBo;3;\n",
        CLEAN + "Total,,1207.5\n",
        CLEAN + "Zoë,P2,1\n",
        CLEAN.encode("utf-16"),
        CLEAN.encode("cp1252"),
        "bidder,P1,P2,amount\nZoë,1,0,1200.5\nZoë,0,1,4\nBo,1,0,3\n",
        '[["Zoë", "P1", 1200.5], ["Zoë", ["P2"], 4], ["Bo", "P1", "3"]]',
        '{"owner":"Zoë","uses":"P1","weight":1200.5}\n{"owner":"Zoë","uses":"P2","weight":4}\n'
        '{"owner":"Bo","uses":"P1","weight":3}',
        workbook(notes=[["Read me"]], data=[line.split(",") for line in CLEAN.split()]),
    ],
    ids=lambda _: "",
)
def test_a_table_as_people_save_it_is_the_clean_one(saved, save):
    assert read_problem(save(saved)).options == read_problem(save(CLEAN, "clean.csv")).options


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the file is empty"),
        ("owner,uses,weight\n", "there are no options"),
        ("a,X,5\nb,Y,3\n", "Put a header above it"),
        ("uses,demand\nX,-1\n", 'row 2, column "demand": "-1" is negative'),
        ("owner,uses,weight\na,X,\n", "the number is missing"),
        ("owner,uses,weight\n,X,1\n", 'column "owner": the name is missing'),
        ("owner,uses,weight\na,X+X,1\n", "repeats a name"),
        ("owner,uses,weight\na,X+,1\n", "no name on one side"),
        ("owner,uses,weight\na,X,1,200\n", "stands after the last column"),
        ("uses,probability\nX,80\n", "is above 1"),
        ("uses,demand\nX,1.5\n", "not a whole number from 1"),
        ("name,uses,probability\nn,X,0.7\nn,Y,0.7\n", "add up to 1.4"),
        ("owner,uses,capacity\na,X,1\nb,X,2\n", 'row 3: the capacity of "X" was given as 1'),
        ("colour,note\nred,x\n", 'no column is named "uses"'),
        ('{"options": 3}', 'an object with "options"'),
        ('{"options": [["a", "X", NaN]]}', "is not an amount"),
        ('{"options": [["a", "X", 1]], "capacities": 7, "patience": "x"}', "expected names"),
        ('{"options": [["1", "1", 1]], "capacities": {"1": 2}}', "Say which"),
    ],
)
def test_bad_input_is_refused_with_its_place_and_cause(text, message, save):
    with pytest.raises(InputError, match=r"^bids\.csv") as error:
        read_problem(save(text))
    assert message in str(error.value)


def test_capacities_come_in_many_forms(save):
    rows = [(owner, used, 1) for owner in "12" for used in "123"]
    sheets = workbook(
        points=[["student", "course", "points"], *rows],
        students=[["student", "capacity"], [1, 3]],
        courses=[["course", "seats"], [1, 2]],
    )
    typed = save("type,name,capacity\nstudent,1,3\nresource,1,2\n", "capacities.csv")
    for problem in (
        read_problem(save(sheets)),
        read_problem(rows, typed),
        read_problem(rows, {"owners": {"1": 3}, "resources": {1: 2}}),
        read_problem(rows, [2, 1, 1], owner_capacity={"1": 3}),
    ):
        assert [problem.named[role].capacities.tolist() for role in ("owner", "resource")] == [
            [3, 1],
            [2, 1, 1],
        ]


def test_a_misspelt_capacity_is_pointed_out():
    (warning,) = read_problem([("ann", "Paper 1", 1)], {"Papr 1": 2}).warnings
    assert 'Did you mean "Paper 1"' in warning


def test_a_bid_file_has_the_auctions_optimum_above_reserves(examples):
    files = examples / "airport-slots/bids.csv", examples / "airport-slots/lots.csv"
    for bids, lots in (files, (examples / "freight-lanes/auction.json", None)):
        outcome = lotwise.clear(bids, lots=lots, mechanism="vcg", max_wins=2)
        for solver in ("exact", "exact-offers"):
            answer = solve(bids, solver, capacities=lots, owner_capacity=2)
            assert answer.value == pytest.approx(float(outcome.welfare))


@pytest.mark.parametrize(
    "name", sorted(lotwise.solvers().keys() - {"bounded-colour", "complete-simultaneous"})
)
def test_bids_on_single_lots_suit_every_solver(name, save):
    answer = solve(save("bidder,lots,amount\nann,A,5\nbob,A,5\nbob,B,5\n"), name)
    assert 0 < answer.value <= 10


@pytest.mark.parametrize(
    ("name", "solver", "message"),
    [
        ("kidneys", "iterated-packing", "does not take probabilities"),
        ("cargo", "iterated-packing", 'Use "local-ratio"'),
        ("crews", "multiplicative-auction", "must use one resource"),
        ("reviewers", "simultaneous-matching", "capacities must be 1"),
        ("exams", "santa-claus", "does not take groups"),
        ("estate", "santa-clause", 'Did you mean "santa-claus"'),
    ],
)
def test_a_solver_refuses_what_it_would_have_to_ignore(name, solver, message, examples):
    with pytest.raises(InputError, match=message):
        solve(examples / f"problems/{name}.json", solver)


def test_matrices_are_read_and_left_as_they_were():
    repeated = sparse.csr_array(([1.0, 2, 4], [1, 1, 0], [0, 2, 3]), (2, 2))
    assert solve(repeated).value == 7
    assert repeated.data.tolist() == [1, 2, 4]
    triangle = sparse.csr_matrix([[1, 0, 1], [1, 1, 0], [0, 1, 1]])
    answer = solve(triangle, "iterated-packing", weights=[2, 3, 2])
    assert (answer.bound, answer.to_matrix().toarray().tolist()) == (3.5, [[0, 1, 0]])
    for bad in (
        {"problem": -1e16 * repeated},
        {"problem": np.array([[np.nan]])},
        {"problem": np.ones(3)},
    ):
        with pytest.raises(InputError, match="matrix"):
            read_problem(**bad)
    with pytest.raises(InputError, match="expected 2 capacities"):
        read_problem(repeated, [1, 2, 3])


def test_names_stay_text_in_exports(tmp_path):
    answer = solve([("=1+1", "@X", 2.5), ("007", "Y", 1)], "exact")
    lotwise.write_answer(answer, tmp_path / "a.csv")
    lotwise.write_answer(answer, tmp_path / "a.xlsx")
    assert "'=1+1,'@X,2.5" in (tmp_path / "a.csv").read_text(encoding="utf-8")
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx")["Solution"]
    assert {(cell.value, cell.data_type) for cell in sheet["A"][1:]} == {
        ("=1+1", "s"),
        ("007", "s"),
    }
