import json
import subprocess
import sys

import pytest
from typer.testing import CliRunner

import lotwise
from lotwise.cli import app

TABLES = {
    "lots": "lot,quantity,baseline\nL1,5,12\nL2,1,20\nL3,2,\n",
    "quotes": "supplier,lot,price,capacity\n"
    "[b]Alpha,L1,10,3\nBeta,L1,11,\nBeta,L2,20,\nCy,L2,19,\n",
    "rules": "scenario,rule,measure,at_least,at_most\n"
    "Wide,Many carriers,winners,4,\nLean,Few carriers,winners,,2\nSolo,One carrier,winners,,1\n",
}


@pytest.fixture
def tender(tmp_path):
    (folder := tmp_path / "tender").mkdir()
    for name, text in TABLES.items():
        (folder / f"{name}.csv").write_text(text)
    return folder


def award(*arguments):
    return CliRunner().invoke(app, ["award", *map(str, arguments)], catch_exceptions=False)


def test_json_has_the_fixed_fields_and_is_the_same_as_from_python(tender):
    done = award(tender, "--json")
    printed = json.loads(done.stdout)
    assert (done.exit_code, printed) == (0, lotwise.award(tender).to_dict())
    wide, lean, _ = printed["scenarios"]
    assert (wide["status"], wide["cost"], wide["conflict"]) == (
        "infeasible",
        None,
        ["Many carriers"],
    )
    assert [lean[name] for name in ("name", "status", "cost", "bound", "conflict")] == [
        "Lean",
        "optimal",
        "72.00",
        72.0,
        [],
    ]
    assert [(a["supplier"], a["lot"], a["quantity"], a["cost"]) for a in lean["awards"]] == [
        ("[b]Alpha", "L1", 3, "30.00"),
        ("Beta", "L1", 2, "22.00"),
        ("Beta", "L2", 1, "20.00"),
    ]
    assert lean["uncovered"] == [{"lot": "L3", "quantity": 2, "reason": "not_offered"}]
    assert lean["rule_costs"] == {"Few carriers": "1.00"}
    assert '"Lean" leaves units of L3 unbought.' in done.stderr


def test_the_report_gives_each_answer(tender):
    said = " ".join(award(tender).stdout.split())
    for part in (
        'Wide: impossible No award meets "Many carriers".',
        "72.00 for 2 lots, from 2 suppliers. That is 8.00 (10.0%) less than the baseline of 80.00.",
        "L1 [b]Alpha as quoted 3 30.00",
        "L3: 2 units not offered.",
        "Few carriers At most 2 suppliers win. 1.00",
        'Cy: As cheap or cheaper on L2, but giving them L2 goes against "Few carriers".',
        'Against "Lean", 1 lot changes hands (L1).',
        "Solo Proved best 75.00 5.00 1 2",
    ):
        assert part in said
    assert "--rule-costs works out" in award(tender, "--no-rule-costs").stdout


def test_a_row_that_only_names_a_scenario_is_no_rule(tender):
    (tender / "rules.csv").write_text(TABLES["rules"] + "Free,,,,\n")
    result = lotwise.award(tender).scenario("Free")
    assert (result.cost, result.rule_costs) == (71, {})
    assert "What it says" not in award(tender, "--scenario", "Free").stdout


def test_a_record_holds_the_first_scenario_with_an_award(tender, tmp_path):
    record, receipts = tmp_path / "record.json", tmp_path / "receipts"
    done = award(tender, "--record", record, "--receipts", receipts, "--out", tmp_path / "a.xlsx")
    assert (done.exit_code, len(list(receipts.iterdir()))) == (0, 3)
    assert 'This one holds "Lean"' in done.stderr
    assert lotwise.audit(record).sound
    done = award(tender, "--scenario", "wide", "--record", tmp_path / "none.json")
    assert (done.exit_code, (tmp_path / "none.json").exists()) == (0, False)
    assert "No record was written" in done.stderr


def test_bad_options_are_refused_and_no_input_is_overwritten(tender):
    done = award(tender, "--scenario", "Leen")
    assert (done.exit_code, done.stdout) == (2, "")
    assert 'Did you mean "Lean"?' in done.stderr
    assert award(tender, "--out", tender / "lots.csv").exit_code == 2
    assert (tender / "lots.csv").read_text() == TABLES["lots"]


def test_awarding_loads_no_library_that_is_slow_to_start(tender):
    script = (
        "import sys; from lotwise.cli import app; app(sys.argv[1:], standalone_mode=False); "
        "print(sorted({'cvxpy', 'numba', 'sqlalchemy', 'distributed'} & sys.modules.keys()))"
    )
    done = subprocess.run([sys.executable, "-c", script, "award", tender], capture_output=True)
    assert done.stdout.splitlines()[-1] == b"[]"
