import math
import pickle
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import openpyxl
import pytest

import lotwise
from auctions.clearing.draw import TenderLuck
from auctions.clearing.tenders import comparing, running
from auctions.clearing.tenders.effort import Effort
from auctions.clearing.tenders.running import run_scenarios, with_rule_costs
from mechanisms.model.bidbook import Lot
from mechanisms.model.tender import Package
from mechanisms.model.tender_result import ScenarioResult
from tests.support.random_tenders import random_tender, rule, tender_of

FREIGHT = tender_of(
    [
        Lot("A", 2, baseline=Decimal(11), private=(("Incumbent", "bob"),)),
        Lot("B", baseline=Decimal(20), private=(("Incumbent", "Bob"),)),
        Lot("C", reserve=Decimal(5)),
    ],
    {"=Ann": {"A": 10, "B": 22}, "Bob": {"A": 12, "B": 19, "C": 4}},
    rule("Any", "winners", most=9, scenario="Open"),
    rule("One", "winners", most=1, scenario="Lean"),
    rule("No Bob", "units", "Bob", most=0, scenario="Fresh"),
    rule("Three", "winners", least=3, scenario="Wide"),
)


def test_the_london_bus_package_wins():
    alone = {"613": 299_788, "662": 347_253, "665": 207_205, "671": 307_881, "696": 390_103}
    quotes = {f"Lowest for {route}": {route: ask} for route, ask in alone.items()}
    tender = tender_of(alone, quotes, Package("Joint", tuple(alone), Decimal(1_263_709)))
    (result,) = lotwise.award(tender).scenarios
    assert (result.name, result.status, result.winners) == ("Lowest cost", "optimal", ("Joint",))
    assert result.cost == sum(award.cost for award in result.awards) == 1_263_709
    assert {(loser.reason, loser.extra) for loser in result.losers} == {("package", 288_521)}


def test_scenarios_are_compared_with_the_baseline_the_incumbents_and_each_other():
    result = lotwise.award(FREIGHT)
    first, _, fresh, wide = result.scenarios
    assert result.scenario("lean").winners == ("Bob",)
    assert [(s.cost, s.savings) for s in result.scenarios] == [
        (43, 3),
        (47, -1),  # It ties with Ann's 42 and C at its ceiling, and buys more.
        (42, 0),
        (None, None),
    ]
    assert [comparing.like_for_like(FREIGHT.lots, s) for s in (first, fresh, wide)] == [
        43,
        47,
        None,
    ]
    printed = result.to_dict()["scenarios"]
    assert printed[0]["incumbent_changes"] == [{"lot": "A", "before": ["bob"], "after": ["=Ann"]}]
    assert printed[2]["changes"] == [
        {"lot": "B", "before": ["Bob"], "after": ["=Ann"]},
        {"lot": "C", "before": ["Bob"], "after": []},
    ]
    assert tuple(map(ScenarioResult.from_dict, printed)) == result.scenarios


def test_the_workbook_has_the_answers_and_keeps_names_as_text(tmp_path):
    result = lotwise.award(FREIGHT, scenarios=["Fresh", "Wide"])
    result.write(tmp_path / "award.xlsx")
    book = openpyxl.load_workbook(tmp_path / "award.xlsx")
    rows = {sheet.title: list(sheet.values)[1:] for sheet in book}
    assert [row[:4] for row in rows["Comparison"]] == [
        ("Fresh", "Proved best", 42, 47),
        ("Wide", "Impossible", None, None),
    ]
    assert rows["Awards"][0][:6] == ("Fresh", "A", "=Ann", 2, 20, 10)
    assert rows["Suppliers"] == [("Fresh", "=Ann", 2, 3, 42, 100, "A, B")]
    assert rows["Uncovered"] == [("Fresh", "C", 1, "not bought within the ceiling")]
    assert rows["Rules"][0][:4] == ("Fresh", "No Bob", "Bob gets nothing.", 4)
    assert '"No Bob"' in rows["Losers"][0][-1]
    assert not [c for sheet in book for row in sheet for c in row if c.data_type == "f"]
    result.write(tmp_path / "award.csv")
    assert "Fresh,A,'=Ann,2,20.00,10.0,,,22.00,2.00" in (tmp_path / "award.csv").read_text("utf-8")


def test_the_workers_and_the_other_scenarios_change_no_result():
    tender = random_tender(3)
    rules = (
        rule(f"{measure} {n}", measure, "each", most=n, scenario=f"{measure} {n}")
        for measure in ("lots", "units")
        for n in (1, 2, 3)
    )
    tender = replace(tender, limits=tuple(rules))
    alone = tuple(lotwise.award(tender, scenarios=n).scenarios[0] for n in tender.scenarios)
    assert len({result.cost for result in alone}) > 1
    assert [lotwise.award(tender, workers=n).scenarios for n in (1, 6)] == [alone, alone]


def test_jobs_survive_being_sent_to_another_machine():
    def elsewhere(work, shared, items):
        return (
            pickle.loads(pickle.dumps(work(*pickle.loads(pickle.dumps((shared, item))))))
            for item in items
        )

    effort = Effort(seconds_left=lambda: 60.0, luck=TenderLuck("1"))
    here = list(run_scenarios(FREIGHT, (), effort))
    assert list(run_scenarios(FREIGHT, (), replace(effort, jobs=elsewhere))) == here


@pytest.mark.parametrize(
    ("workers", "used", "parts"),
    [(1, 1, [20, 20, 20]), (1, 0, [20, 30, 60]), (2, 0, [30, 60, 60]), (3, 0, [60, 60, 60])],
)
def test_each_search_gets_an_even_part_of_the_time_that_is_left(workers, used, parts):
    left = [60]

    def step(_, search):
        part = search.seconds_left()
        left[0] -= part * used
        return part

    effort = Effort(seconds_left=lambda: left[0], workers=workers)
    assert list(effort.run("", FREIGHT, [step] * 3)) == parts


def test_searches_that_are_still_running_give_up_when_the_run_ends():
    searches = Effort().run("", FREIGHT, [lambda _, search: search] * 2)
    search = next(searches)
    assert search.seconds_left() == math.inf
    searches.close()
    assert search.seconds_left() < 0


def test_a_rule_cost_is_a_range_under_a_gap_and_missing_without_time(monkeypatch):
    (fresh,) = run_scenarios(FREIGHT, ["Fresh"], Effort(), rule_costs=False)
    assert not fresh.rule_costs
    assert with_rule_costs(FREIGHT, [fresh], Effort(seconds_left=lambda: 0)) == [fresh]
    solve = running.solve
    loosely = {"status": "within_gap", "bound": Fraction(41)}
    monkeypatch.setattr(running, "solve", lambda *given: replace(solve(*given), **loosely))
    (priced,) = with_rule_costs(FREIGHT, [fresh], Effort())
    assert (priced.rule_costs, priced.rule_costs_at_most) == ({"No Bob": 4}, {"No Bob": 6})


def test_the_seed_decides_a_tie_and_nothing_else_does():
    tender = tender_of("A", {"Ann": {"A": 5}, "Bob": {"A": 5}})
    for seed in range(6):
        (result,) = lotwise.award(tender, seed=seed).scenarios
        lucky, unlucky = sorted(("Ann", "Bob"), key=lambda name: TenderLuck(str(seed))(name, "A"))
        assert result.winners == (lucky,)
        assert [(tie.lot, tie.won, tie.lost) for tie in result.ties] == [
            ("A", (lucky,), (unlucky,))
        ]


@pytest.mark.parametrize(
    ("option", "cause"),
    [
        ({"scenarios": "Leen"}, '--scenario: there is no scenario "Leen". Did you mean "Lean"?'),
        ({"scenarios": "Xyz"}, 'Choose from "Open", "Lean", "Fresh" and "Wide".'),
        ({"gap": 1}, "For 1%, give 0.01."),
        ({"gap": math.nan}, "--gap"),
        ({"time_limit": 0}, "--time-limit"),
        ({"workers": 0}, "--workers"),
        ({"seed": ""}, "--seed"),
    ],
)
def test_a_bad_option_is_refused_with_a_cure(option, cause):
    with pytest.raises(lotwise.InputError) as refused:
        lotwise.award(FREIGHT, **option)
    assert cause in str(refused.value)
