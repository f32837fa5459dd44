"""The editor of a tender's rules."""

import pytest

from auctions.hosting.scenarios.sentences import SENTENCES
from tests.support import tenders_hosted as hosted
from tests.support.scenarios import scenario
from tests.support.world import field_of, text_of

pytestmark = pytest.mark.thorough_only("postgresql")

CELLS = ("measure", "bidders", "lots", "at_least", "at_most", "penalty", "adjust")
MEANT = {
    "share": ({"share": "60 %", "penalty": "1,200"}, "spend,each,,,60%,1200,"),
    "most-winners": ({"lots": "region = south"}, "winners,,region=South,,3,,"),
    "fewest-winners": ({}, "winners,,,2,,,"),
    "unsplit": ({}, "winners,,each,,1,,"),
    "split": ({}, "winners,,each,2,,,"),
    "cap": ({}, "lots,each,,,10,,"),
    "floor": ({"suppliers": "alpha", "lots": "Oslo"}, "units,Alpha,Oslo,50%,,,"),
    "ceiling": ({"suppliers": "Alpha + Bravo"}, "spend,Alpha+Bravo,,,20%,,"),
    "without": ({"suppliers": "Bravo"}, "units,Bravo,,,0,,"),
    "rank": (
        {"suppliers": "Bravo", "direction": "cheaper", "percent": "2,5"},
        "spend,Bravo,,,,,-2.5",
    ),
    "other": ({"suppliers": "each", "at_least": "1", "at_most": "9"}, "units,each,,1,9,,"),
}


def rows(world, name):
    return [",".join(rule[cell] for cell in CELLS) for rule in scenario(world, name)["rules"]]


def started(world):
    hosted.opened(world)
    sent = {"name": "Mine", "sentence": "most-winners", "number": "2"}
    return world.owner.post(f"{world.path}/new-scenario", **sent).headers["location"] + "/rules"


def test_each_sentence_makes_the_row_that_it_says_and_that_row_can_be_typed_back(world):
    editor = started(world)
    assert MEANT.keys() == SENTENCES.keys()
    for key, (typed, _) in MEANT.items():
        assert world.owner.get(f"{editor}?sentence={key}").status_code == 200
        for _ in ["double", "click"]:
            saved = world.owner.post(editor, sentence=key, **{**SENTENCES[key].usual, **typed})
            assert saved.status_code == 303, text_of(saved)
    before = scenario(world, "Mine")["rules"]
    assert rows(world, "Mine")[1:] == [row for _, row in MEANT.values()]
    for place, rule in enumerate(before, 1):
        page = world.owner.get(f"{editor}?place={place}")
        sent = {n: field_of(page, n) for n in ("rule", "suppliers", "place", "seen", *CELLS[2:])}
        assert world.owner.post(editor, measure=rule["measure"], **sent).status_code == 303
    assert scenario(world, "Mine")["rules"] == before


def test_a_changed_rule_is_not_left_with_the_name_of_what_it_was(world):
    editor = started(world)
    page = world.owner.get(f"{editor}?place=1")
    sent = {name: field_of(page, name) for name in ("rule", "place", "seen")}
    world.owner.post(editor, measure="winners", at_most="3", **sent)
    assert [r["rule"] for r in scenario(world, "Mine")["rules"]] == ["At most 3 suppliers win"]
    assert world.owner.post(editor, action="remove", **sent).status_code == 409
    assert rows(world, "Mine") == ["winners,,,,3,,"]


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ({"suppliers": "Alpah"}, 'Suppliers: "Alpah" is not among'),
        ({"suppliers": " "}, "Suppliers: fill this in."),
        ({"share": "140"}, "Share: 140% is not from 0% to 100%."),
        ({"lots": "region=West"}, 'Lots: no lot has "West"'),
    ],
)
def test_a_bad_blank_is_named_and_nothing_typed_is_lost(world, typed, said):
    sent = {"suppliers": "Alpha", "share": "50", "lots": "Oslo", "rule": "<b>{x}"} | typed
    refused = world.owner.post(started(world), sentence="floor", measure="units", **sent)
    assert refused.status_code == 422
    assert said in text_of(refused)
    assert {name: field_of(refused, name) for name in sent} == sent


def test_a_table_makes_one_scenario_for_each_that_it_names(world):
    editor = started(world)
    table = (
        b"scenario;measure;suppliers;at_most\n;spend;each;90%\nLean;winners;;1\nWide;lots;each;1"
    )
    assert world.owner.post(editor, action="import", file=table).status_code == 422
    world.owner.post(f"{world.path}/new-scenario", action="import", file=table)
    assert rows(world, "Lean") == ["spend,each,,,90%,,", "winners,,,,1,,"]
    assert rows(world, "Wide") == ["spend,each,,,90%,,", "lots,each,,,1,,"]


def test_the_same_editor_sets_the_fixed_rules_until_the_opening(world):
    editor = f"{hosted.draft(world).path}/fixed-rules"
    world.owner.post(editor, sentence="unsplit")
    world.owner.post(editor, sentence="most-winners", number="1", scenario="Lean")
    world.open()
    assert world.owner.post(editor, sentence="most-winners", number="2").status_code == 409
    assert "Remove" not in text_of(world.owner.get(editor))
    assert rows(world, "Lowest cost") == ["winners,,each,,1,,"]
    assert rows(world, "Lean") == ["winners,,each,,1,,", "winners,,,,1,,"]
