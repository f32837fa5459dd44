import json
import os
import re
import subprocess
import sys

import pytest
from typer.testing import CliRunner

import lotwise
from lotwise.cli import app

TRIANGLE = "bidder,lots,amount\nx,A+B,18\ny,B+C,18\nz,A+C,18\n"


def clear(*arguments):
    return CliRunner().invoke(app, ["clear", *map(str, arguments)], catch_exceptions=False)


def flat(text):
    return " ".join(text.split())


def test_json_is_one_object_and_the_same_as_from_python(save):
    path = save(TRIANGLE)
    result = clear(path, "--json", "--seed", 4)
    printed = json.loads(result.stdout)
    assert printed == lotwise.clear(path, seed=4).to_dict()
    assert (printed["welfare"], printed["revenue"], printed["lp_bound"]) == ("18.00", "0.00", 27)
    assert sorted(str(e["price"]) for e in printed["lottery"]["entries"]) == [
        "0.00",
        "None",
        "None",
    ]
    assert "announced before bidding" in result.stderr


def test_options_reach_the_mechanism(save):
    bids = save("bidder;lots;amount\nx;A;1,200\nx;B;3\ny;A;1,100\n")
    lots = save("lot,reserve\nA,0\nB,2\n", "lots.csv")
    options = ["--lots", lots, "--max-wins", 2, "--max-bundle", 2, "--decimal", "point", "--json"]
    result = clear(bids, *options, "--all-prices")
    entries = json.loads(result.stdout)["lottery"]["entries"]
    assert [(e["price"], e["odds"]) for e in entries] == [("1099.08", 0.5), ("2.92", 0.5)]
    assert result.stderr == ""
    exact = json.loads(clear(bids, *options, "--mechanism", "vcg").stdout)
    assert (exact["lottery"], exact["revenue"], exact["optimal"]) == (None, "1102.00", True)


def test_the_report_explains_winners_odds_and_unsold_lots(examples):
    folder = examples / "airport-slots"
    text = flat(clear(folder / "bids.csv", "--lots", folder / "lots.csv", "--seed", 1).stdout)
    assert "Aurora Air Land 07:00 + Leave 08:00 5,200.00 3,600.00" in text
    assert "Dune Airways 50.0% not drawn" in text
    assert "below reserve: Gale Charter" in text
    assert "not on the drawn ticket: Land 08:00 (2 of 2)" in text
    assert "leaves lots unsold on purpose" in text
    assert "6,225.00 50% of the bound" in text
    assert "wasteful" not in text


def test_large_bundles_bring_a_pointer_to_vcg(save):
    assert "keeps 10.0% of the bound. --mechanism vcg" in flat(
        clear(save(TRIANGLE), "--max-bundle", 10).stdout
    )


def test_each_kind_of_empty_result_says_why():
    assert "no bid is above zero" in lotwise.describe(lotwise.clear([("a", "A", 0)]))
    unlucky = lotwise.clear([("a", "A", 1)], max_bundle=10_000, seed=1)
    assert "the drawn ticket holds no bid" in lotwise.describe(unlucky)


def test_names_are_never_read_as_terminal_markup(save):
    text = clear(save("bidder,lots,amount\n[/bold]:smile:,[red]A,1\n")).stdout
    assert re.search(r"\[/bold\]:smile: +\[red\]A", text)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--max-bundle", 1], "bids.csv row 4: the bundle has 2 lots"),
        (["--max-bundle", 0], "--max-bundle: 0 is not"),
        (["--max-wins", -1], "--max-wins: -1 is not"),
        (["--time-limit", "nan"], "--time-limit"),
        (["--seed", ""], "--seed"),
        (["--mechanism", "dutch"], "not one of lottery, tight-lottery, vcg"),
        (["--decimal", "dot"], "--decimal"),
        (["--lots", "missing.csv"], "missing.csv: cannot read it"),
        (["--out", "result.pdf"], "must end in .csv or .xlsx"),
        (["--out", "no/such/result.csv"], "folder does not exist"),
    ],
)
def test_bad_input_exits_2_with_a_message_and_prints_no_result(save, options, cause):
    result = clear(save(TRIANGLE), *options)
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr


def test_the_result_never_overwrites_the_bids(save):
    path = save(TRIANGLE)
    assert clear(path, "--out", path).exit_code == 2
    assert path.read_text() == TRIANGLE


def test_a_failed_write_keeps_the_old_file_and_still_shows_the_draw(save, monkeypatch):
    path, out = save(TRIANGLE), save("old", "out.csv")

    def disk_full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", disk_full)
    result = clear(path, "--out", out)
    assert (result.exit_code, out.read_text()) == (2, "old")
    assert "Winners" in result.stdout
    assert "No space left" in result.stderr


def run_process(*arguments, **environment):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, env=os.environ | environment, check=True)


def test_an_ascii_terminal_gets_a_result_and_a_real_one_a_progress_bar(save):
    path = save("bidder,lots,amount\n東京,A,5\n")
    done = run_process(
        "-m", "lotwise", "clear", path, PYTHONIOENCODING="ascii", FORCE_COLOR="1", TERM="xterm"
    )
    assert b"\\u6771" in done.stdout
    assert b"Working out prices" in done.stderr


def test_the_outcome_does_not_depend_on_pythons_hash_seed(save):
    rows = [f"b{n},L{n % 7}+L{(n * n + 1) % 5 + 7},10" for n in range(30)]
    command = ["-m", "lotwise", "clear", save("\n".join(["bidder,lots,amount", *rows])), "--seed=1"]
    assert len({run_process(*command, PYTHONHASHSEED=seed).stdout for seed in "12"}) == 1


@pytest.mark.parametrize("asked", [["--help"], ["clear", "--help"], ["--version"]])
def test_help_imports_no_solver(asked):
    command = [sys.executable, "-X", "importtime", "-m", "lotwise", *asked]
    listed = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in listed.splitlines()}
    assert "typer" in imported
    assert not imported & {"solvers", "cvxpy", "highspy", "numba", "numpy", "scipy", "sqlalchemy"}
