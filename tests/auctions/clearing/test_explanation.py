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
