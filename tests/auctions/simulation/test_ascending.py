import pytest

import lotwise
from auctions.simulation.playing import Sample, Stage
from auctions.simulation.reading import read_scenario
from tests.support.world import text_of

OPEN = {"mechanisms": ["ascending"], "samples": 4}


def played(scenario, samples=15):
    """Each sample, with its values and how the bidding went."""
    (point,) = read_scenario(OPEN | scenario).points
    stage = Stage(point)
    for number in range(samples):
        sample = Sample(stage, "test", number)
        yield sample, sample.play([group.strategy for _, group in stage.seats])


def rows(scenario):
    return {(m.mechanism, m.measure, m.strategy): m for m in lotwise.simulate(scenario).measures}


def on_file(save, bids, lots=None):
    market = {"kind": "file", "noise": 0, "file": str(save(f"bidder,lots,amount\n{bids}"))}
    return market | ({"lots": str(save(lots, "lots.csv"))} if lots else {})


@pytest.mark.parametrize("alternatives", [False, True])
def test_one_lot_sells_within_an_increment_of_the_second_value(alternatives):
    table = {"increment": 0.02, "alternatives": alternatives}
    for sample, end in played({"market": {"kind": "single-lot", "bidders": 3}, "ascending": table}):
        *_, second, first = sorted(value.amount for (value,) in sample.values)
        assert abs(end.revenue - second) <= 0.02 + 1e-9
        assert end.welfare >= first - 0.02


def test_additive_values_are_served_to_within_an_increment_for_each_lot():
    market = {"bidders": 3, "lots": 4, "bids": 6, "bundle": 1}
    scenario = {"market": market, "rules": {"max_wins": 4}, "ascending": {"increment": 2}}
    for sample, end in played(scenario, 8):
        tops = {}
        for value in sorted((v for own in sample.values for v in own), key=lambda v: v.amount):
            tops[value.lots] = value.amount
        assert sum(tops.values()) - 2 * len(tops) <= end.welfare <= sum(tops.values()) + 1e-9
        assert (end.sold, end.exposure) == (len(tops), 0)


def test_small_bidders_who_each_wait_to_lead_alone_lose_to_a_large_one_worth_less(save):
    market = on_file(save, "a,A,70\nb,B,70\nlarge,A+B,100")
    large = {"strategy": "jump-bidding", "size": 90, "bidders": ["large"]}
    for to_lead, welfare in ((False, 140), (True, 100)):
        population = [large, {"strategy": "straightforward", "to_lead": to_lead}]
        scenario = {"market": market, "population": population, "ascending": {"increment": 1}}
        assert {end.welfare for _, end in played(scenario, 6)} == {welfare}


@pytest.mark.parametrize("kind", ["random", "regions", "paths", "matching", "scheduling", "lake"])
def test_by_default_nobody_pays_more_than_their_lots_are_worth(kind):
    population = [{"strategy": "jump-bidding", "count": 2}]
    for sample, end in played({"market": {"kind": kind}, "population": population}, 2):
        assert min(end.utilities) >= -1e-9
        assert 0 < end.revenue <= end.welfare <= sample.best_welfare + 1e-9


def test_where_alternatives_can_win_together_the_loss_is_shown():
    scenario = OPEN | {"market": {"bidders": 4}, "samples": 20, "ascending": {"increment": 10}}
    assert ("ascending", "exposure", "") not in rows(scenario | {"samples": 2})
    scenario["ascending"]["alternatives"] = False
    ends = [end for _, end in played(scenario, 20)]
    losses = [-sum(min(utility, 0) for utility in end.utilities) for end in ends]
    assert [end.exposure for end in ends] == pytest.approx(losses)
    assert max(losses) > 0
    assert "more in an auction than their lots" in next(lotwise.simulate(scenario).verdicts())


def test_a_lone_bidder_pays_the_reserve_and_a_jump_costs_its_size(save):
    market = on_file(save, "a,A,50", "lot,reserve\nA,20")
    population = [{"strategy": "jump-bidding", "size": 4}]
    scenario = OPEN | {"market": market, "population": population, "ascending": {"increment": 5}}
    found = {measure: row.mean for (_, measure, _), row in rows(scenario).items()}
    assert found == {
        "revenue": 40,
        "utility": 10,
        "gain": -20,
        "bids": 1,
        "efficiency": 1,
        "lots_sold": 1,
    }


def test_the_lake_has_its_published_values():
    sample, _ = next(played({"market": {"kind": "lake"}, "ascending": {"increment": 50}}))
    values = {"".join(value.lots): value.amount for value in sample.values[0]}
    assert [values[lots] for lots in ("A", "D", "ABE", "ABF")] == [100, 12.5, 190, 240]


def test_beside_it_the_sealed_results_are_the_same_and_each_group_is_named():
    sealed = {"market": {"kind": "llg"}, "mechanisms": ["vcg"], "samples": 6, "regret": False}
    both = sealed | {"mechanisms": ["vcg", "ascending"]}
    alone = lotwise.simulate(both)
    assert alone.measures[: len(before := lotwise.simulate(sealed).measures)] == before
    assert list(alone.verdicts()) == [
        "Under ascending, no way of bidding is known to be best, and none was sought."
    ]
    jumping = both | {"samples": 2, "population": [{"strategy": "jump-bidding", "count": 1}]}
    assert [(at, who) for at, measure, who in rows(jumping) if measure == "utility"] == [
        ("vcg", "jump-bidding (honest here)"),
        ("vcg", "honest"),
        ("ascending", "jump-bidding"),
        ("ascending", "honest (straightforward here)"),
    ]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"population": [{"strategy": "shading"}]}, 'population.1.strategy: "shading" makes seal'),
        ({"population": [{"strategy": "learner"}]}, "Choose straightforward or jump-bidding"),
        ({"market": {"kind": "llg"}, "equilibrium": {}}, "equilibrium: it is of sealed bids"),
        ({"market": {"supply": 2}}, "market: .* each lot is one unit"),
        ({"market": {"lots": 201}}, "market: there are 201 lots"),
        ({"rules": {"max_bids": 2}}, "rules.max_bids: in an ascending auction"),
        ({"ascending": {"increment": 0}}, "ascending.increment: .* greater than 0"),
        ({"ascending": {"increment": 1.00001}}, "ascending.increment: it must be 0.0001 or a mul"),
        ({"ascending": {"increment": 0.001}}, "ascending.increment: .* too long"),
        ({"ascending": {"step": 1}}, "ascending.step: there is no such key"),
        ({"ascending": {}, "mechanisms": ["vcg"]}, "ascending: this table has no effect"),
    ],
)
def test_what_cannot_apply_is_refused_with_the_reason(change, message):
    with pytest.raises(lotwise.InputError, match=message):
        read_scenario(OPEN | {"market": {}} | change)


@pytest.mark.thorough_only("postgresql")
def test_the_page_names_it_and_shows_its_bids(world):
    assert ", ascending" in world.stranger.get("/simulate").text
    scenario = "mechanisms = ['ascending', 'vcg']\nsamples = 2\npractice = 2\nmarket.kind = 'llg'"
    started = world.stranger.post("/simulate", scenario=scenario)
    page = text_of(world.stranger.get(started.headers["location"]))
    assert "Number of bids" in page
    assert "increment 0.02; any number of wins" in page
