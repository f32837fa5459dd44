"""What the organiser and each bidder are told of a result."""

import pytest

from auctions.clearing import bid_statuses
from tests.support.world import text_of

pytestmark = pytest.mark.thorough_only("postgresql")
PAIRS = [{"AB": 400}, {"BC": 130}, {"AC": 370}, {"A": 10}]


def bid(world, sheets, lots=(), **terms):
    lots = list(lots) or [{"name": name} for name in "ABC"]
    world.new_auction(lots, [f"b{n}" for n in range(len(sheets))], **terms)
    world.open()
    for bidder, sheet in zip(world.bidders, sheets, strict=True):
        bidder.submit(sheet)


def page(bidder):
    return text_of(bidder.get(f"/bid/{bidder.id}"))


def result(bidder):
    return bidder.api("GET", f"/bidders/{bidder.id}/result")


def test_a_loser_is_told_the_amount_that_would_have_won(world):
    """With B+C at 130, A had to bring 270 to beat the 400 for A+B."""
    bid(world, PAIRS, mechanism="vcg")
    world.finish()
    loser = world.bidders[3]
    assert "Outbid, by €260.00. Anything above €270.00 would have won." in page(loser)
    (told,) = result(loser)["bids"]
    assert (told["shortfall"], told["needed"], told["precision"]) == ("260.00", "270.00", "exact")
    assert "Work out" not in page(loser)


@pytest.mark.parametrize("by", ["page", "api"])
def test_a_bound_is_called_a_bound_until_its_bidder_has_it_worked_out(world, monkeypatch, by):
    monkeypatch.setattr(bid_statuses, "_SECONDS_FOR_FEW", 0)
    bid(world, PAIRS, mechanism="vcg")
    world.finish()
    loser = world.bidders[3]
    assert "would have won" not in page(loser)
    assert "Work out the exact amounts" in page(loser)
    if by == "page":
        loser.post(f"/bid/{loser.id}/shortfalls")
    else:
        assert not loser.api("POST", f"/bidders/{loser.id}/result/shortfalls")["can_work_out"]
    assert "Anything above €270.00 would have won" in page(loser)
    assert result(world.bob)["can_work_out"]


def test_a_buyer_saves_the_ceiling_less_what_is_paid(world):
    lots = [{"name": "A", "reserve": "100"}]
    bid(world, [{"A": 60}, {"A": 90}], lots, mechanism="vcg", procurement=True)
    world.finish()
    assert "Savings€10.00" in text_of(world.owner.get(f"{world.path}/result"))
    assert world.owner.api("GET", f"{world.path}/result")["savings"] == "10.00"
    assert "Undercut, by €30.00. Anything below €60.00 would have won." in page(world.bob)


def test_a_lotterys_organiser_learns_what_vcg_would_have_sold(world):
    bid(world, [{"A": 8}, {"B": 6}, {"AB": 10}])
    world.finish()
    shown = text_of(world.owner.get(f"{world.path}/result"))
    assert "“Best allocation (VCG)” would have sold 2 for €6.00" in shown
    assert world.owner.api("GET", f"{world.path}/result")["alternative"]["revenue"] == "6.00"
    assert "VCG" not in page(world.ann)
    assert "Nothing below €14.00 would have been enough to hold a ticket" in page(world.bidders[2])


@pytest.mark.parametrize("mechanism", ["vcg", "greedy", "lottery"])
def test_a_withdrawn_lot_and_a_disqualified_bidder_are_explained(world, mechanism):
    bid(world, [{"AB": 9}, {"C": 5}, {"C": 7}], mechanism=mechanism)
    world.owner.api("POST", f"{world.path}/amendments", {"withdrawn": ["A"]})
    barred = world.bidders[2]
    world.owner.api("POST", f"{world.path}/bidders/{barred.id}/disqualify", {"reason": "<Late>"})
    world.finish()
    assert "Withdrawn by the organiser" in page(world.ann)
    assert "You were disqualified" in page(barred)
    assert "this reason: <Late>" in page(barred)
    assert result(barred)["disqualified"] == "<Late>"
    shown = text_of(world.owner.get(f"{world.path}/result"))
    assert "Wanted only together with a withdrawn lotB" in shown
    assert " of 2" in shown.partition("Lots sold out")[2][:8]
    assert "A" not in world.owner.api("GET", f"{world.path}/result")["unsold"]
