import pytest

from auctions.hosting.setup.templates import TEMPLATES
from tests.support.world import TERMS, field_of, text_of

pytestmark = pytest.mark.thorough_only("postgresql")
LIVE = {"title": "Sale", "deadline": TERMS["deadline"], "format": "ascending"}
FORM = LIVE | {"deadline": "2030-01-02T12:00", "currency": "EUR", "time_zone": "UTC"}
CHOSEN = {"increment": "250.00", "soft_close": 30, "alternatives": True, "shows_shares": True}
CHOSEN |= {"public_board": True, "measure": "acres", "procurement": True}


def draft(world, lots, **terms):
    world.path = f"/auctions/{world.owner.api('POST', '/auctions', LIVE | terms)['id']}"
    world.owner.api("PUT", f"{world.path}/lots", {"lots": lots})
    return world.owner.api("GET", world.path)


def start(world, choice):
    made = world.owner.post("/auctions", template=choice, time_zone="UTC")
    world.path = made.headers["location"].removesuffix("/rules")
    return world.owner.api("GET", world.path)


def test_settings_are_kept_through_a_change_a_round_trip_and_a_copy(world):
    made = draft(world, [{"name": "A", "reserve": "9", "details": {"acres": "2"}}], **CHOSEN)
    changed = world.owner.api("PUT", world.path, LIVE | {"procurement": True})
    sent_back = {n: v for n, v in made.items() if n not in ("id", "state", "round")}
    for name in ("notices", "auditors", "progress", "waiting_for", "error", "stopped"):
        del sent_back[name]
    again = world.owner.api("PUT", world.path, sent_back)
    for shown in (made, changed, again, world.owner.api("POST", f"{world.path}/copy")):
        assert shown | CHOSEN == shown
        assert (shown["format"], shown["mechanism"], shown["max_wins"]) == (
            "ascending",
            "pay-as-bid",
            1,
        )


@pytest.mark.parametrize(
    ("terms", "place"),
    [
        ({"increment": "0"}, "increment"),
        ({"increment": "0.125"}, "increment"),
        ({"soft_close": -1}, "soft_close"),
        ({"mechanism": "vcg"}, "mechanism"),
        ({"max_wins": 2}, "max_wins"),
        ({"currency": "nope"}, "currency"),
        ({"format": "sealed", "increment": "5"}, "increment"),
    ],
)
def test_what_does_not_apply_is_refused_by_name(world, terms, place):
    error = world.owner.api("POST", "/auctions", LIVE | terms, expect=422)["error"]
    assert [problem["place"] for problem in error["problems"]] == [place]


def test_a_template_is_sealed_over_the_api_unless_asked(world):
    for name in TEMPLATES:
        made = [
            world.owner.api("POST", "/auctions/from-template", {"template": name} | asked)
            for asked in ({}, {"format": "ascending"})
        ]
        assert [auction["format"] for auction in made] == ["sealed", "ascending"]
        lots = world.owner.api("GET", f"/auctions/{made[1]['id']}/lots")["items"]
        assert [lot["supply"] for lot in lots] == [1] * len(TEMPLATES[name].lots)


@pytest.mark.parametrize(
    ("choice", "format", "buying"),
    [
        ("land", "ascending", False),
        ("land sealed", "sealed", False),
        ("sell-lots", "sealed", False),
        ("sell-lots ascending", "ascending", False),
        ("tender ascending", "ascending", True),
    ],
)
def test_the_front_page_offers_each_format(world, choice, format, buying):
    assert f'value="{choice}"' in world.owner.get("/").text
    made = start(world, choice)
    assert (made["format"], made["procurement"]) == (format, buying)
    page = text_of(world.owner.get(f"{world.path}/rules"))
    assert ("Soft close" in page) == ("Expert rules" not in page) == (format == "ascending")
    world.open()


def test_the_increment_and_the_measure_follow_pasted_lots_until_they_are_chosen(world):
    made = start(world, "land")
    assert (made["increment"], made["measure"]) == ("5000.00", "acres")
    pasted = "lot,Hectares,reserve\nNorth,4,12000\nSouth,5,15000"
    world.owner.post(f"{world.path}/rules", **FORM, measure="acres", increment="", pasted=pasted)
    shown = world.owner.api("GET", world.path)
    assert (shown["increment"], shown["measure"]) == ("200.00", "Hectares")
    assert "sample map" not in text_of(world.owner.get(world.path))
    world.owner.post(f"{world.path}/rules", **FORM, increment="200")
    world.owner.api("PUT", f"{world.path}/lots", {"lots": [{"name": "A", "reserve": "5"}]})
    assert world.owner.api("GET", world.path)["increment"] == "200.00"


def test_the_lots_table_edits_the_measure_and_a_doubtful_number_is_read_out(world):
    draft(world, [{"name": "A", "details": {"acres": "2", "soil": "Loam"}}], measure="acres")
    page = world.owner.get(f"{world.path}/lots")
    assert field_of(page, "size") == "2"
    rows = {"was": ["A", "", ""], "name": ["A", "B", ""], "size": ["3", "1.200", ""]}
    blanks = {name: [""] * 3 for name in ("description", "supply", "reserve")}
    world.owner.post(f"{world.path}/lots", seen=field_of(page, "seen"), **rows, **blanks)
    lots = world.owner.api("GET", f"{world.path}/lots")["items"]
    assert [lot["details"] for lot in lots] == [{"acres": "3", "soil": "Loam"}, {"acres": "1.200"}]
    assert "read as 1.2 acres" in text_of(world.owner.get(world.path))


def test_a_refused_form_names_every_fault_and_keeps_what_was_typed(world):
    start(world, "land")
    page = world.owner.post(f"{world.path}/rules", **FORM | {"title": ""}, increment="lots")
    assert page.status_code == 422
    assert "2 problems" in text_of(page)
    assert 'value="lots"' in page.text


@pytest.mark.parametrize(
    ("lots", "terms", "reason"),
    [
        ([{"name": "A", "supply": 2}], {}, "each lot is one unit"),
        ([{"name": n, "category": "C", "cap": 1} for n in "AB"], {}, "has a cap"),
        ([{"name": "A"}], {"procurement": True}, "has no ceiling"),
        ([{"name": f"L{n}"} for n in range(201)], {}, "200 at most"),
        ([{"name": "A", "details": {"acres": "n/a"}}], {"measure": "acres"}, "no number above 0"),
    ],
)
def test_what_the_format_cannot_obey_keeps_it_from_opening(world, lots, terms, reason):
    draft(world, lots, **terms)
    assert reason in world.owner.api("POST", f"{world.path}/open", expect=409)["error"]["message"]


def test_a_limit_keeps_it_from_opening(world):
    draft(world, [{"name": "A"}, {"name": "B"}])
    world.owner.api(
        "PUT",
        f"{world.path}/limits",
        {"limits": [{"rule": "One each", "measure": "units", "bidders": "each", "at_most": 1}]},
    )
    assert (
        '"One each"'
        in world.owner.api("POST", f"{world.path}/open", expect=409)["error"]["message"]
    )
