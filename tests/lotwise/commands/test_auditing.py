import json

import pytest
from typer.testing import CliRunner

from lotwise.cli import app

BIDS = "bidder,lots,amount\n../<b>ann,A+B,18\nbob,B+C,17\ncy,A+C,16\n"


@pytest.fixture
def run(save, tmp_path, monkeypatch):
    save(BIDS)
    monkeypatch.chdir(tmp_path)
    return lambda line: CliRunner().invoke(app, line.split())


def test_a_record_is_audited_and_the_exit_code_tells_sound_false_and_unreadable(run, tmp_path):
    plain = run("clear bids.csv --seed 2 --json")
    cleared = run("clear bids.csv --seed 2 --json --record r.json --receipts to --signing-key k")
    assert cleared.stdout == plain.stdout
    (receipt,) = (tmp_path / "to").glob("b-ann-bidder-?.json")
    key = json.loads(receipt.read_bytes())["key"]
    assert key in cleared.stderr
    assert key in run("clear bids.csv --record again.json --signing-key k").stderr

    line = f"audit r.json --receipt to/{receipt.name} --key {key}"
    found, printed = json.loads(run(f"{line} --json").stdout), run(f"{line} --bidder me")
    assert (found["sound"], printed.exit_code) == (True, 0)
    for claim in found["claims"]:
        assert f"{claim['statement']}. {claim['detail']}\n" in printed.stdout
    assert "honest: 100%" in printed.stdout

    record = (tmp_path / "r.json").read_text()
    (tmp_path / "r.json").write_text(record.replace('"17.00"', '"17.01"'))
    assert (run(line).exit_code, "NOT SOUND" in run(line).stdout) == (1, True)
    (tmp_path / "r.json").write_text(record[:500])
    assert (run(line).exit_code, "cut short" in run(line).stderr) == (2, True)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--record bids.csv", "would be overwritten"),
        ("--record r.csv --out r.csv", "would be overwritten"),
        ("--record k --signing-key k", "would be overwritten"),
        ("--record nowhere/r.json", "folder does not exist"),
        ("--record r.json --signing-key bids.csv", "not a signing key"),
        ("--record r.json --receipts bids.csv", "cannot make this folder"),
        ("--receipts to", "needs --record"),
    ],
)
def test_a_record_that_could_not_be_written_is_refused_before_the_draw(
    run, tmp_path, options, cause
):
    refused = run(f"clear bids.csv {options}")
    assert (refused.exit_code, refused.stdout) == (2, "")
    assert cause in refused.stderr
    assert (tmp_path / "bids.csv").read_text() == BIDS


def test_a_review_fails_only_a_result_that_breaks_the_bids_and_writes_its_report(
    run, save, tmp_path
):
    save("bidder,lots,price\nbob,B+C,2", "low.csv")
    save("bidder,lots,price\nbob,B+C,20", "high.csv")
    low = run("review bids.csv low.csv --json --report low.html")
    assert (low.exit_code, json.loads(low.stdout)["best_welfare"]) == (0, "18.00")
    report = (tmp_path / "low.html").read_text(encoding="utf-8")
    assert ("../&lt;b&gt;ann" in report, "<b>ann" in report, "/static" in report) == (
        True,
        False,
        False,
    )
    high = run("review bids.csv high.csv")
    assert (high.exit_code, "costs 20.00, and the bid was 17.00" in high.stdout) == (1, True)
