import json
from dataclasses import replace
from decimal import Decimal

import pytest
from typer.testing import CliRunner

import lotwise
from auctions.clearing import alternative
from benchmarks.market import benchmark_market
from lotwise.cli import app

LLG = "bidder,lots,amount\na,A,8\nb,B,6\nglobal,A+B,10\n"


def test_a_lotterys_report_says_what_vcg_would_have_sold(save):
    """a and b win, and pay 10 − 6 and 10 − 8."""
    command = ["clear", str(save(LLG)), "--seed", "1"]
    printed = json.loads(CliRunner().invoke(app, [*command, "--json"]).stdout)
    assert (printed["mechanism"], len(printed["winners"])) == ("lottery", 1)
    assert printed["alternative"] == {
        "mechanism": "vcg",
        "sold": 2,
        "bid_total": "14.00",
        "welfare": "14.00",
        "revenue": "6.00",
        "best": True,
    }
    report = " ".join(CliRunner().invoke(app, command).stdout.split())
    assert "This draw sold 1 of 2 lots for" in report
    assert "--mechanism vcg would have sold 2 for 6.00, with winning bids of 14.00" in report
    assert "drawing again, would reward dishonest bids" in report


def test_other_mechanisms_have_none(save):
    assert lotwise.clear(save(LLG), mechanism="vcg").to_dict()["alternative"] is None


@pytest.mark.parametrize("bound", ["_MOST_BIDS", "_SECONDS"])
def test_a_search_that_is_too_large_or_too_slow_gives_way_to_greedy(monkeypatch, bound):
    monkeypatch.setattr(alternative, bound, 0)
    book = benchmark_market(300, smallest_bundle=2)
    outcome, greedy = (lotwise.clear(book, seed=1, mechanism=m) for m in ("lottery", "greedy"))
    assert outcome.alternative.to_dict() == {
        "mechanism": "greedy",
        "sold": sum(len(winner.lots) for winner in greedy.winners),
        "bid_total": str(greedy.bid_total),
        "welfare": str(greedy.welfare),
        "revenue": None,
        "best": False,
    }
    report = lotwise.describe(outcome, width=999)
    assert "another allocation may have more value" in report
    assert "No allocation has more" not in report


def test_unproved_prices_are_left_out(save, monkeypatch):
    from mechanisms.exact.allocation import BestAllocation

    outcome, whole = lotwise.clear(save(LLG), seed=1), BestAllocation.outcome
    monkeypatch.setattr(BestAllocation, "outcome", lambda *a: replace(whole(*a), optimal=False))
    assert (outcome.alternative.bid_total, outcome.alternative.revenue) == (Decimal(14), None)
