"""What a new organiser gets by keeping the defaults."""

import html
import random
import re
from collections import Counter
from decimal import Decimal
from html.parser import HTMLParser

import pytest

from auctions.clearing.clearing import clear
from auctions.hosting.setup.jobs import JOBS
from auctions.hosting.setup.templates import TEMPLATES
from mechanisms.model.bidbook import Bid, BidBook
from tests.support.forgery import audited
from tests.support.world import TERMS, text_of

pytestmark = pytest.mark.thorough_only("postgresql")
EXACT = [name for name in TEMPLATES if name not in ("large-scale", "blank")]
TRACTS = [f"Field {letter}" for letter in "ABCDEFGHIJKL"]


class Untouched(HTMLParser):
    """What a browser sends of the rules form, if nothing in it is changed."""

    def __init__(self, page):
        super().__init__()
        self.fields, self._open = {}, None
        self.feed(page.text[page.text.index("<main") :])
        del self.fields["csrf"]

    def handle_starttag(self, tag, attrs):
        given = dict(attrs)
        if tag == "input" and (given["type"] != "radio" or "checked" in given):
            self.fields[given["name"]] = given["value"]
        elif tag in ("select", "textarea"):
            self._name = given["name"]
        if tag == "textarea" or (tag == "option" and "selected" in given and "value" not in given):
            self.fields[self._name], self._open = "", self._name
        elif tag == "option" and ("selected" in given or self._name not in self.fields):
            self.fields[self._name] = given.get("value")

    def handle_data(self, data):
        if self._open:
            self.fields[self._open] += data.strip()

    def handle_endtag(self, tag):
        self._open = None


def start(world, template):
    created = world.owner.post("/auctions", template=f"{template} sealed")
    world.path = created.headers["location"].removesuffix("/rules")


def save(world, **changes):
    form = Untouched(world.owner.get(f"{world.path}/rules")).fields
    return world.owner.post(f"{world.path}/rules", **form | changes)


def run(world, sheets):
    """Each sheet is a list of lots, an amount and perhaps a group. Returns the result."""
    world.bidders = [world.accept(invited) for invited in world.invite(*sheets)]
    world.open()
    for bidder, bids in zip(world.bidders, sheets.values(), strict=True):
        listed = [dict(zip(("lots", "amount", "group"), bid, strict=False)) for bid in bids]
        bidder.api("PUT", f"/bidders/{bidder.id}/sheet", {"version": 0, "bids": listed})
    world.finish()
    return world.owner.api("GET", f"{world.path}/result")


def lots_of(world):
    return world.owner.api("GET", f"{world.path}/lots")["items"]


@pytest.mark.parametrize("name", EXACT)
def test_a_template_sells_every_lot_that_has_an_uncontested_bid(name):
    template, rng, checked = TEMPLATES[name], random.Random(name), Counter()
    rules = template.rules
    for _ in range(15):
        lots, bids = rng.sample(template.lots, len(template.lots)), {}
        alone = rng.randint(2, len(lots))
        wishes = [("loner", [lot]) for lot in lots[:alone]]
        for _ in range(rng.randint(0, 5) if lots[alone:] else 0):
            wanted = rng.sample(lots[alone:], rng.randint(1, len(lots) - alone))
            wishes.append((rng.choice(["loner", "ann", "bob"]), wanted))
        for bidder, wanted in wishes:
            units = [lot for lot in wanted for _ in range(rng.randint(1, lot.supply))]
            factor = Decimal(rng.randint(101, 199) - 100 * rules.procurement) / 100
            amount = sum(lot.reserve for lot in units) * factor
            bid = Bid(bidder, tuple(sorted(lot.name for lot in units)), amount)
            bids[bid.key] = bid
        book = BidBook(template.lots, tuple(bids.values()), procurement=rules.procurement)
        won = {winner.key for winner in clear(book, rules).winners}
        demand = Counter(lot for bid in book.bids for lot in bid.lots)
        scarce = {lot.name for lot in lots if demand[lot.name] > lot.supply}
        uncontested = {bid.key for bid in book.bids if scarce.isdisjoint(bid.lots)}
        assert uncontested <= won
        checked.update(
            bundles=sum(len(set(key[1])) > 1 for key in uncontested), all=len(uncontested)
        )
    assert checked["all"] >= 30


@pytest.mark.parametrize("name", TEMPLATES)
def test_what_is_preselected_is_recommended_and_saving_changes_nothing(world, name):
    start(world, name)
    before, page = world.owner.api("GET", world.path), world.owner.get(f"{world.path}/rules")
    ticked = re.search(r'name="mechanism" value="(\S+)" checked>\s*<span><strong>(.*?)<', page.text)
    assert ticked[2].endswith(" (recommended)")
    assert f"Recommended: {html.unescape(ticked[2]).removesuffix(' (recommended)')}" in text_of(
        page
    )
    assert save(world).status_code == 303
    assert world.owner.api("GET", world.path) == before
    by_api = world.owner.api("POST", "/auctions/from-template", {"template": name})
    (listed,) = (t for t in world.owner.api("GET", "/templates")["items"] if t["name"] == name)
    assert by_api["mechanism"] == listed["mechanism"] == ticked[1]
    assert by_api["job"] == listed["job"] == before["job"]
    is_commercial = before["job"] not in ("class", "large-scale")
    assert before["record_access"] == ("organiser" if is_commercial else "bidders")


@pytest.mark.parametrize("name", [*(job for job in JOBS if job != "large-scale"), "blank"])
def test_pasted_lots_all_go_to_a_lone_bidder_however_they_are_bid_on(world, name):
    start(world, name)
    rows = "".join(f"{lot},{n % 3 + 1},100\n" for n, lot in enumerate(TRACTS))
    assert save(world, pasted=f"lot,supply,reserve\n{rows}").status_code == 303
    every_unit = [[lot["name"]] * lot["supply"] for lot in lots_of(world)]
    bundles = [*every_unit[:3], [lot for units in every_unit[3:] for lot in units]]
    each = 90 if name == "tender" else 110
    assert "at most" not in text_of(world.owner.get(world.path)).partition("Ready?")[0]
    result = run(world, {"ann": [(lots, each * len(lots)) for lots in bundles]})
    assert (len(every_unit), result["unsold"]) == (12, {})


@pytest.mark.parametrize(
    ("mechanism", "whole", "revenue"),
    [("", 4_900_000, 5_030_000), ("", 5_100_000, 5_100_000), ("vcg", 4_900_000, 4_510_000)],
)
def test_a_farm_sells_the_way_that_brings_most(world, mechanism, whole, revenue):
    """Under VCG each of four winners keeps the 130,000 by which together they beat the whole."""
    start(world, "land sealed")
    pasted = "\n".join(f"{tract}, 80, 300000" for tract in TRACTS[:8])
    save(world, pasted=pasted, **{"mechanism": mechanism} if mechanism else {})
    assert {(lot["supply"], lot["reserve"]) for lot in lots_of(world)} == {(1, "300000.00")}
    assert ("can pay less between them" in text_of(world.owner.get(world.path))) == bool(mechanism)
    sheets = {
        "neighbour": [([tract], 610_000) for tract in TRACTS[:3]],
        "dairy": [(TRACTS[3:6], 1_900_000)],
        "hunter": [([TRACTS[6]], 700_000, "one"), ([TRACTS[7]], 690_000, "one")],
        "family": [([TRACTS[7]], 600_000)],
        "fund": [(TRACTS[:8], whole)],
    }
    result = run(world, sheets)
    assert (Decimal(result["revenue"]), result["unsold"]) == (revenue, {})
    assert audited(world.owner.api("GET", f"{world.path}/record")).sound
    family = world.bidders[3]
    assert family.get(f"/bid/{family.id}/record.json").status_code >= 400
    assert "Give your receipt to the auditor" in text_of(family.get(f"/bid/{family.id}"))


def test_the_lotterys_own_template_says_what_it_leaves(world):
    assert "leaves at least 9% of the lots unsold" in text_of(world.owner.get("/"))
    start(world, "large-scale")
    for page in ("", "/rules", "/lots", "/bidders"):
        world.invite(f"for {page}")
        text = text_of(world.owner.get(world.path + page))
        assert "at least 9% unsold on average, however good the bids: 90.9 of your 1,000" in text


def test_a_lottery_is_chosen_in_one_step_and_says_what_it_leaves(world):
    start(world, "land sealed")
    told = "at least 50% unsold on average, however good the bids: 4 of your 8 lots"
    assert told in text_of(world.owner.get(f"{world.path}/rules"))
    assert told in text_of(world.owner.get(save(world, mechanism="lottery").headers["location"]))
    assert "nobody can bid on all 8 together" in text_of(world.owner.get(world.path))
    page = save(world, max_bundle="8", action="advise")
    assert "at least 88% unsold on average, however good the bids: 7 of your 8" in text_of(page)
    assert world.owner.api("GET", world.path)["max_bundle"] == 2


@pytest.mark.parametrize(
    ("changes", "caution"),
    [
        ({}, "still the sample lots"),
        ({"max_wins": "1"}, "At most 1 of a bidder's bids can win"),
        ({"max_units": "2"}, 'at most 2 units of a lot, and "Table" has 8'),
        ({"max_bids": "3"}, "at most 3 bids, not one for each lot"),
        ({"pasted": "Van\nTrailer, 1, 5"}, "1 lot has no reserve"),
    ],
)
def test_what_the_rules_shut_out_is_said_before_opening(world, changes, caution):
    start(world, "sell-lots")
    assert (caution in text_of(world.owner.get(world.path))) == (not changes)
    save(world, **changes)
    assert caution in text_of(world.owner.get(world.path))


@pytest.mark.parametrize(
    "fault", [{"pasted": "Van, many"}, {"bidders": "Ash\nASH"}, {"max_bundle": "0"}]
)
def test_a_refused_set_up_saves_nothing_and_keeps_what_was_typed(world, fault):
    start(world, "sell-lots")
    typed, before = {"title": "Depot", "pasted": "Van", "bidders": "Ash"} | fault, world.dump()
    page = save(world, **typed)
    assert (page.status_code, world.dump()) == (422, before)
    assert typed.items() <= Untouched(page).fields.items()
    assert ('id="expert" open' in page.text) == ("max_bundle" in fault)


@pytest.mark.parametrize(
    ("pasted", "decimal", "reserve"),
    [
        ("North, 80, 400,000", "", None),
        ("North, 80, €400,000.50, Clay", "", None),
        ("North,80,400,000", "", None),
        ("North, 1,200, 400000", "", None),
        ("North\t80\t400,000", "", None),
        ("North\t80\t400,000", "point", "400000.00"),
        ('North, 80, "400,000.00"', "", "400000.00"),
        ("North,80,400", "", "400.00"),
        ("North, 80, 400, 123", "", "400.00"),
    ],
)
def test_a_pasted_reserve_is_never_cut_at_its_thousands(world, pasted, decimal, reserve):
    start(world, "land sealed")
    page = save(world, pasted=pasted, decimal=decimal)
    if reserve:
        assert [lot["reserve"] for lot in lots_of(world)] == [reserve]
    else:
        assert (page.status_code, len(lots_of(world))) == (422, 8)
        assert "decimal" in Untouched(page).fields


def test_a_copy_leaves_out_a_withdrawn_lot(opened):
    opened.owner.api("POST", f"{opened.path}/amendments", {"withdrawn": ["B"], "note": "Sold"})
    assert "B Withdrawn" in text_of(opened.ann.get(f"/bid/{opened.ann.id}/lots"))
    opened.path = f"/auctions/{opened.owner.api('POST', f'{opened.path}/copy')['id']}"
    assert [lot["name"] for lot in lots_of(opened)] == ["A", "C"]


def test_a_paste_replaces_samples_and_never_the_organisers_own_lots(world):
    start(world, "sell-lots")
    for pasted in ("Van", "Trailer"):
        save(world, pasted=pasted)
    assert [lot["name"] for lot in lots_of(world)] == ["Van", "Trailer"]


def test_an_auction_made_over_the_api_keeps_the_lottery_whatever_its_job(world):
    made = [world.owner.api("POST", "/auctions", TERMS | job) for job in ({}, {"job": "land"})]
    assert [(a["mechanism"], a["job"]) for a in made] == [("lottery", None), ("lottery", "land")]
    assert world.owner.api("PUT", f"/auctions/{made[1]['id']}", TERMS)["job"] == "land"
    world.owner.api("POST", "/auctions", TERMS | {"job": "fishing"}, expect=422)


@pytest.mark.parametrize(
    ("name", "bundle"),
    [("airport-slots", 2), ("freight-lanes", 3), ("market-stalls", 2), ("blank", 2)],
)
def test_over_the_api_a_released_template_keeps_its_bids_as_alternatives(world, name, bundle):
    made = world.owner.api("POST", "/auctions/from-template", {"template": name})
    kept = [made[rule] for rule in ("max_bundle", "max_wins", "max_units", "or_groups")]
    assert (kept, made["separate_bids"]) == ([bundle, 1, 1, False], False)


@pytest.mark.parametrize("group", ["", "either"])
def test_a_jobs_auction_can_be_compared_and_simulated_by_all_that_its_bids_allow(world, group):
    start(world, "class")
    pair = ["Concert ticket", "Hotel room"]
    run(world, {"ann": [(pair, 60, group), (["Train ticket"], 9)], "bob": [(["Hotel room"], 20)]})
    trials = world.owner.api("GET", f"{world.path}/result/what-if")["mechanisms"]
    value = {trial["mechanism"]: trial["value"] for trial in trials if not trial["refusal"]}
    # Both of Ann's bids win, and beat their reserves by 35 and 4. A lottery of pairs keeps half.
    assert (float(value["vcg"]), float(value.get("lottery", 0))) == (39, 0 if group else 19.5)
    auction = world.path.split("/")[-1]
    form = world.owner.get(f"/simulate?auction={auction}").text
    scenario = html.unescape(re.search(r"<textarea[^>]*>(.*?)</textarea>", form, re.DOTALL)[1])
    scenario = scenario.replace("samples = 100", "samples = 2")
    started = world.owner.post("/simulate", scenario=scenario, auction=auction)
    assert world.owner.get(f"{started.headers['location']}/results.json").status_code == 200


def test_a_comparison_keeps_to_the_auctions_limits(world):
    start(world, "class")
    cap = {"measure": "units", "bidders": "each", "at_most": "1"}
    world.owner.api("PUT", f"{world.path}/limits", {"limits": [cap]})
    run(world, {"ann": [(["Hotel room"], 20), (["Train ticket"], 9)]})
    trials = world.owner.api("GET", f"{world.path}/result/what-if")["mechanisms"]
    assert {float(trial["value"]) for trial in trials if not trial["refusal"]} == {5}
