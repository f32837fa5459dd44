import json

import pytest
from typer.testing import CliRunner

import lotwise
from benchmarks.market import benchmark_market
from lotwise.cli import app
from mechanisms import registry

LLG = "bidder,lots,amount\na,A,8\nb,B,6\nglobal,A+B,10\n"


def by_name(trials):
    return {trial.mechanism: trial for trial in trials.mechanisms}


def test_every_mechanism_is_set_beside_the_others(save):
    printed = json.loads(CliRunner().invoke(app, ["compare", str(save(LLG)), "--json"]).stdout)
    found = {t["mechanism"]: [t["value"], t["revenue"], t["sold"]] for t in printed["mechanisms"]}
    assert list(found) == list(registry.mechanisms())
    assert found == {
        "lottery": [7, 3, 1],
        "tight-lottery": pytest.approx([14 / 1.5, 4, 2 / 1.5]),
        "vcg": [14, 6, 2],
        "core": [14, 10, 2],
        "core-nearest-bid": [14, 10, 2],
        "pay-as-bid": [14, 14, 2],
        "greedy": [14, 7.08, 2],
    }
    # One ticket holds 8 and the other 6.
    assert [trial["spread"] for trial in printed["mechanisms"]][::2] == [1, 0, 0, 0]
    assert "honesty is always best" in CliRunner().invoke(app, ["compare", str(save(LLG))]).stdout


def test_a_mechanism_that_cannot_take_the_rules_or_finish_says_so():
    trials = by_name(lotwise.compare([("a", "2×A", 3)], lots=[("A", 2)]))
    assert (trials["lottery"].value, trials["vcg"].value) == (None, 3)
    assert "several units" in trials["lottery"].refusal
    trials = by_name(lotwise.compare(benchmark_market(300, smallest_bundle=2), time_limit=1e-9))
    assert (trials["vcg"].optimal, trials["greedy"].optimal) == (False, True)
    assert "time limit" in trials["vcg"].guarantee
    assert "not run" in trials["core"].refusal
