import re

import openpyxl

import lotwise
from tests.support.paths import FAULTS


def price_list(**rules):
    files = {"bids": FAULTS / "price-list.csv", "lots": FAULTS / "lanes.csv"}
    return lotwise.clear(**files, procurement=True, mechanism="pay-as-bid", **rules)


def test_the_report_says_when_the_limit_on_wins_left_a_lot_over():
    report = lotwise.describe(price_list(), width=300)
    assert "The limit of one win for each bidder left L2 unfilled" in report
    assert "raise --max-wins" in report
    outcome = price_list(max_wins=3)
    assert ({w.bidder for w in outcome.winners}, outcome.revenue) == ({"Alpha"}, 2100)
    assert "The limit of" not in lotwise.describe(outcome)


def test_a_lot_that_more_wins_would_not_sell_is_not_blamed_on_the_limit():
    bids = [("ann", "A", 9), ("ann", "A+B", 8), ("ann", "C", 1)]
    outcome = lotwise.clear(bids, lots=[("A", 1, 0), ("B", 1, 0), ("C", 1, 2)], mechanism="vcg")
    assert list(outcome.unsold) == ["B", "C"]
    assert "The limit of" not in lotwise.describe(outcome)


def test_savings_are_the_ceilings_less_what_is_paid(tmp_path):
    """Ann asks 60 of a ceiling of 100, and is paid Bob's 90. Nobody offers B."""
    tender = {"bids": [("ann", "A", 60), ("bob", "A", 90)], "lots": [("A", 1, 100), ("B", 1, 50)]}
    outcome = lotwise.clear(**tender, procurement=True, mechanism="vcg")
    printed = outcome.to_dict()
    assert (printed["savings"], printed["welfare"]) == ("10.00", "40.00")
    assert re.findall(r"(?im)^.*savings.*?([\d.]+)$", lotwise.describe(outcome)) == ["10.00"]
    lotwise.write_outcome(outcome, tmp_path / "result.xlsx")
    summary = openpyxl.load_workbook(tmp_path / "result.xlsx")["Summary"].values
    assert [value for name, value in summary if "savings" in name] == [10]
    headings, rows = lotwise.compare(**tender, procurement=True).table()
    saved = {row[0]: row[headings.index("Savings")] for row in rows}
    assert (saved["vcg"], saved["pay-as-bid"]) == ("10.00", "40.00")
    assert lotwise.clear([("ann", "A", 60)]).savings is None
