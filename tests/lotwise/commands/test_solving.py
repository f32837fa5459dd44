import json

import pytest
from typer.testing import CliRunner

import lotwise
from lotwise.cli import app
from tests.support.paths import FAULTS
from tests.support.plug_ins import python_with


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def test_json_is_the_same_as_from_python(examples, tmp_path):
    path = examples / "problems/reviewers.csv"
    result = run(
        "solve", path, "--solver", "multiplicative-auction", "--json", "--out", tmp_path / "a.csv"
    )
    printed = json.loads(result.stdout)
    assert printed == lotwise.solve(path, "multiplicative-auction").to_dict()
    assert len((tmp_path / "a.csv").read_bytes().splitlines()) == len(printed["solution"]) + 1 == 13


def test_capacities_given_by_name_come_before_the_one_for_all(save):
    options = save("owner,uses,weight\n" + "".join(f"{o},{r},1\n" for o in "abc" for r in "XY"))
    named = save("name,capacity\nX,1\n", "capacities.csv")
    result = run(
        "solve", options, "--capacities", named, "--capacity", 3, "--max-wins", 2, "--json"
    )
    assert json.loads(result.stdout)["value"] == 4


def test_offers_are_made_step_by_step(examples):
    command, made = ["solve", examples / "problems/kidneys.csv", "--seed", "x"], []
    while offer := (printed := json.loads(run(*command, "--json").stdout))["next_offer"]:
        assert f"Next offer: {offer['name']}" in run(*command).stdout
        made.append(offer["name"])
        command += ["--outcome", "yes" if len(made) == 2 else "no"]
    assert [offer["name"] for offer in printed["history"]] == made
    assert printed["gained"] == printed["history"][1]["weight"]
    assert run(*command, "--outcome", "no").exit_code == 2


def test_a_comparison_says_why_a_solver_gave_no_answer(examples):
    command = "solve", examples / "problems/cargo.json", "--solver", "all"
    attempts = {a["solver"]: a for a in json.loads(run(*command, "--json").stdout)["attempts"]}
    assert attempts["exact-packing"]["answer"]["value"] == 3070
    assert "several units" in attempts["iterated-packing"]["refusal"]
    assert "3,070" in run(*command).stdout


@pytest.mark.parametrize(
    "options",
    [
        ("--epsilon", 0),
        ("--epsilon", "nan"),
        ("--capacity", -1),
        ("--outcome", "no"),
        ("--solver", "x"),
        ("--longest-cycle", 3),
    ],
)
def test_a_bad_option_exits_2_and_is_named(options, examples):
    result = run("solve", examples / "problems/reviewers.csv", *options)
    assert (result.exit_code, result.stdout) == (2, "")
    assert result.stderr.startswith(f"Error: {options[0]}: ")


def test_a_report_begins_with_the_reading_and_names_what_is_unfilled():
    command = "solve", FAULTS / "unreviewed.csv", "--capacity", 2, "--owner-capacity", 2
    for more in ((), ("--solver", "all")):
        assert run(*command, *more).stdout.startswith('Each row gives an owner ("reviewer")')
        assert "Higher is better." in json.loads(run(*command, *more, "--json").stdout)["reading"]
    assert "Not filled: P3 (0 of 2); 6 are wanted in all, and 4" in run(*command).stdout


def test_a_flag_settles_the_direction():
    command = "solve", FAULTS / "preference.csv"
    assert run(*command).exit_code == 2
    assert "Total rank: 2\nLower bound: 2; it is the best" in run(*command, "--minimise").stdout
    assert "Total weight: 4" in run(*command, "--maximise").stdout


def test_every_solver_is_listed():
    listed = json.loads(run("solvers", "--json").stdout)["solvers"]
    assert [solver["name"] for solver in listed] == list(lotwise.solvers())
    assert all(name in run("solvers").stdout for name in lotwise.solvers())


def test_a_solver_from_another_package_appears_once_it_is_installed(examples, tmp_path):
    python = python_with("third-party-solver", tmp_path)
    assert "random-restarts" not in lotwise.solvers()
    assert "random-restarts" in python("-m", "lotwise", "solvers", "--json")
    command = "solve", examples / "problems/cargo.json", "--solver", "random-restarts", "--json"
    assert json.loads(python("-m", "lotwise", *command))["value"] == 3070
    script = f"""
from pathlib import Path
from tests.support.world import Caller, World, text_of
with World(Path({str(tmp_path)!r})) as world:
    visitor = Caller(world)
    assert 'value="random-restarts"' in visitor.get("/solve").text
    print(text_of(visitor.post("/solve", pasted="uses,weight\\nA,417", solver="random-restarts")))
"""
    assert "random-restarts 417" in python("-c", script)
