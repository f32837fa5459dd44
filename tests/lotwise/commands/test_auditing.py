import json

import pytest
from typer.testing import CliRunner

from lotwise.cli import app
from tests.support.paths import STORED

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


@pytest.mark.parametrize(
    ("record", "verdict", "code", "words"),
    [
        ("released/lottery", "sound", 0, "Sound: "),
        ("forged/vcg-wrong-winner", "unsound", 1, "NOT SOUND: "),
        ("forged/unknown-mechanism", "not_established", 4, "off by up to 1,901.00"),
    ],
)
def test_each_verdict_is_in_the_json_the_exit_code_the_text_and_the_report(
    run, save, tmp_path, record, verdict, code, words
):
    save((STORED / f"{record}.json").read_text(), "r.json")
    as_json, printed = run("audit r.json --json"), run("audit r.json --report r.html")
    found = json.loads(as_json.stdout)
    assert (found["verdict"], found["sound"]) == (verdict, code == 0)
    assert (as_json.exit_code, printed.exit_code) == (code, code)
    assert words in " ".join(printed.stdout.split())
    assert "Caveat: No receipt was given" in printed.stdout
    report = (tmp_path / "r.html").read_text(encoding="utf-8")
    headings = ["The record is sound", "The audit failed", "The result is not established"]
    assert [heading in report for heading in headings] == [code == n for n in (0, 1, 4)]


def test_proof_only_leaves_a_wrong_winner_open_and_a_review_can_run_out_of_time(run, save):
    save((STORED / "forged/vcg-wrong-winner.json").read_text(), "r.json")
    assert run("audit r.json --proof-only").exit_code == 4
    assert run("audit r.json --solve-again").exit_code == 1
    sides = [(x, y, n) for n in range(60) for x, y in ("AB", "BC", "AC")]
    save("bidder,lots,amount\n" + "\n".join(f"{x}{y}{n},{x}{n}+{y}{n},10" for x, y, n in sides))
    save("bidder,lots,price\n" + "\n".join(f"AB{n},A{n}+B{n},10" for n in range(60)), "won.csv")
    hurried = run("review bids.csv won.csv --time-limit 1e-9 --json")
    assert (hurried.exit_code, json.loads(hurried.stdout)["verdict"]) == (4, "not_established")
