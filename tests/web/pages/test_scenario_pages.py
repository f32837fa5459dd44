"""What the buyer reads of scenarios, at each stage of a tender."""

from decimal import Decimal

import pytest

from auctions.hosting.scenarios.comparison import Comparison, Figures
from tests.support import tenders_hosted as hosted
from tests.support.scenarios import add, approve
from tests.support.world import text_of
from web.rendering.scenario_charts import charts

pytestmark = pytest.mark.thorough_only("postgresql")


def read(world, page):
    response = world.owner.get(f"{world.path}/{page}")
    assert response.status_code == 200, page
    return text_of(response)


def says(world, *sentences, key="1"):
    pages = ("scenarios", f"scenarios/{key}", f"scenarios/{key}/lots", f"scenarios/{key}/rules")
    text = " ".join(read(world, page) for page in (*pages, "new-scenario", "fixed-rules"))
    assert not [sentence for sentence in sentences if sentence not in text], text


def test_each_stage_says_where_the_scenarios_stand(world):
    says(hosted.draft(world), "once the tender is open")
    says(hosted.quoted(world), "Round 1 is open", "Not solved yet")
    says(hosted.close(world), "Being solved", "Stop the search")
    world.owner.post(f"{world.path}/scenarios", action="stop")
    says(world, "You stopped the search.", "Solve it again")
    world.owner.post(f"{world.path}/scenarios/1", action="solve")
    world.work()
    hosted.open_next(world)
    says(world, "Out of date: round 1")
    approve(hosted.close(world))
    says(world, "You approved Lowest cost", "Download record 1")
    world.bob.api("POST", f"/bidders/{world.bob.id}/award/decline", {})
    world.work()
    says(world, "Award everything afresh", "No longer stands", "€2,677.96")


def test_a_round_with_no_offers_can_be_read_and_is_warned_of(world):
    hosted.close(hosted.opened(world)).work()
    says(world, "No offer counts.", "17 units of Lyon, Milan and Oslo stay unbought")
    assert "It buys nothing at all." in read(world, "scenarios/1/approve")


def test_conflicts_breaches_and_ties_are_told(world):
    prices = {"Alpha": {"Lyon": "9", "Oslo": "7"}, "Bravo": {"Milan": "8", "Oslo": "7"}}
    hosted.under_review(world, prices=prices)
    says(world, "Luck decided 1 lot", "Tied with")
    one = {"rule": "One", "measure": "winners", "at_most": "1"}
    says(world, 'No award meets "One"', "In the conflict", key=add(world, "Hard", one)["id"])
    soft = add(world, "Soft", one | {"penalty": "25"})
    says(world, "Missed by 1 winner", "a penalty of €25.00", key=soft["id"])
    assert 'It breaks "One"' in read(world, f"scenarios/{soft['id']}/approve")


def test_bars_share_a_scale_and_a_loss_lies_left_of_zero():
    shown = [Figures(None, Decimal(1), savings=Decimal(saved)) for saved in (30, -10, 15)]
    bars = charts(Comparison(tuple(shown), "", {})).savings
    assert [bar.pieces[0][:3] for bar in bars] == [
        (25, 75, "paid"),
        (0, 25, "lost"),
        (25, 37.5, "paid"),
    ]
