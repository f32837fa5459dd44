"""A hosted tender's scenarios. The expected costs are sums of `tenders_hosted.PRICES`."""

import json
from datetime import timedelta
from decimal import Decimal
from unittest.mock import patch

import pytest

import lotwise
from auctions.clearing.tenders import running
from auctions.hosting.closing import jobs
from auctions.hosting.scenarios import editing
from tests.support import tenders_hosted as hosted
from tests.support.scenarios import add, approve, scenario
from tests.support.world import field_of, text_of

pytestmark = pytest.mark.thorough_only("postgresql")

ONE_WINNER = {"rule": "One", "measure": "winners", "at_most": "1"}
NO_ALPHA = {"rule": "Not them", "measure": "units", "bidders": "Alpha", "at_most": "0"}
LOWEST, ALPHA_ALONE, BRAVO_ALONE = "2628.46", "2677.96", "2739.66"


class Crash(BaseException):
    pass


def listed(world, part="state"):
    found = world.owner.api("GET", f"{world.path}/scenarios")["items"]
    return {own["name"]: own[part] for own in found}


def post(world, name, *rules, expect=None):
    sent = {"name": name, "rules": list(rules)}
    return world.owner.api("POST", f"{world.path}/scenarios", sent, expect)


def won(found):
    return {(a["supplier"], a["lot"], a["quantity"]) for a in found["result"]["awards"]}


def searching(during):
    """Calls `during` with the names of the rules, before each search."""
    real = running.solve

    def solve(tender, limits, *rest):
        during({limit.rule for limit in limits})
        return real(tender, limits, *rest)

    return patch.object(running, "solve", solve)


def decline(world, supplier):
    supplier.api("POST", f"/bidders/{supplier.id}/award/decline", {})


def test_fixed_scenarios_appear_by_themselves_and_cannot_be_changed(world):
    always = {"rule": "No Charlie", "measure": "units", "bidders": "Charlie", "at_most": "0"}
    hosted.under_review(world, limits=[always, ONE_WINNER | {"scenario": "Lean"}])
    plain, lean = scenario(world), scenario(world, "Lean")
    assert world.state == "review"
    assert (plain["result"]["cost"], lean["result"]["cost"]) == (LOWEST, ALPHA_ALONE)
    assert lean["result"]["rule_costs"] == {"No Charlie": "0.00", "One": "49.50"}
    assert lean["changes"] == [{"lot": "Milan", "before": ["Bravo"], "after": ["Alpha"]}]
    path = f"{world.path}/scenarios/{lean['id']}"
    for method, sent in (("PATCH", {"rules": []}), ("PATCH", {"name": "X"}), ("DELETE", None)):
        world.owner.api(method, path, sent, 409)
    post(world, "LEAN", expect=422)
    copy = world.owner.api("POST", f"{world.path}/scenarios", {"copy_of": lean["id"]})
    marks = {rule["rule"]: rule["fixed"] for rule in copy["rules"]}
    assert (copy["name"], marks) == ("Lean (2)", {"No Charlie": True, "One": False})


def test_a_later_rule_cannot_pass_as_a_fixed_one_by_taking_its_name(world):
    hosted.under_review(world, limits=[ONE_WINNER])
    rules = add(world, "Mine", NO_ALPHA | {"rule": "One"}, ONE_WINNER)["rules"]
    assert [(rule["rule"], rule["fixed"]) for rule in rules] == [("One", True), ("One (2)", False)]


def disqualify(world, _):
    world.owner.api("POST", f"{world.path}/bidders/{world.ann.id}/disqualify", {"reason": "Late"})


def change_rules(world, path):
    world.owner.api("PATCH", path, {"rules": [ONE_WINNER, NO_ALPHA]})


def hold_a_round(world, _):
    hosted.open_next(world)
    hosted.offer(world.ann, {"Lyon": "999"})
    assert (scenario(world, "Few")["state"], scenario(world, "Few")["round"]) == ("stale", 1)
    hosted.close(world)


@pytest.mark.parametrize("change", [disqualify, change_rules, hold_a_round])
def test_a_result_that_the_buyer_saw_is_never_approved_once_anything_has_changed(world, change):
    before = add(hosted.under_review(world), "Few", ONE_WINNER)
    path = f"{world.path}/scenarios/{before['id']}"
    change(world, path)
    assert "out of date, and cannot be approved" in text_of(world.owner.get(path))
    world.owner.api("POST", f"{path}/approve", {"seen": before["seen"]}, 409)
    world.work()
    refused = world.owner.post(f"{path}/approve", seen=before["seen"])
    assert (refused.status_code, world.state) == (409, "review")
    assert "changed since you saw it" in text_of(refused)
    assert world.owner.post(f"{path}/approve", seen=field_of(refused, "seen")).status_code == 303
    (approval,) = world.owner.api("GET", f"{world.path}/approvals")["items"]
    assert approval["result"]["cost"] == BRAVO_ALONE


def test_an_award_is_approved_once_and_nothing_is_published_before(world):
    hosted.under_review(world, record_access="public")
    impossible = add(world, "Nobody", ONE_WINNER | {"at_most": "0"})
    assert impossible["result"]["conflict"] == ["One"]
    approve(world, "Nobody", expect=409)
    world.owner.api("GET", f"{world.path}/record", expect=409)
    assert world.owner.get(f"{world.path}/result").headers["location"].endswith("/scenarios")
    post(world, "Pending", ONE_WINNER)
    plain = scenario(world)
    lease, path = jobs.claim_job(world.host), f"{world.path}/scenarios/{plain['id']}/approve"
    world.owner.api("POST", path, {"seen": plain["seen"]})
    jobs.run_job(lease, 60)
    assert world.state == "cleared"
    world.owner.api("POST", path, {"seen": plain["seen"]}, 409)
    post(world, "Too late", expect=409)
    log = world.owner.api("GET", f"{world.path}/record")["log"]
    assert [entry["kind"] for entry in log].count("approval") == 1
    for sealed_only in ("result", "result/winners", "result/what-if", "result/export"):
        world.owner.api("GET", f"{world.path}/{sealed_only}", expect=404)


def test_no_offer_is_shown_while_its_round_is_open(world):
    hosted.quoted(world)
    assert post(world, "Few", ONE_WINNER)["state"] == "unsolved"
    assert not world.work()
    world.owner.api("GET", f"{world.path}/offers/export", expect=409)
    hosted.close(world).work()
    assert scenario(world, "Few")["result"]["cost"] == ALPHA_ALONE


def test_after_a_decline_the_others_keep_their_awards_unless_the_buyer_awards_afresh(world, save):
    prices = hosted.PRICES | {"Charlie": {"Lyon": "102", "Milan": "203", "Oslo": "304"}}
    approve(hosted.under_review(world, prices=prices))
    first = world.owner.get(f"{world.path}/approvals/1/record").content
    decline(world, world.ann)
    world.work()
    rest = {("Charlie", "Lyon", 10), ("Charlie", "Oslo", 2)}
    assert won(scenario(world)) == rest | {("Bravo", "Milan", 5)}
    assert scenario(world)["result"]["cost"] == "2639.10"
    assert add(world, "Few", ONE_WINNER)["result"]["cost"] == BRAVO_ALONE
    stuck = add(world, "Not Bravo", NO_ALPHA | {"bidders": "Bravo"})["result"]
    assert sorted(stuck["conflict"]) == ["Earlier awards stand", "Not them"]
    world.owner.post(f"{world.path}/scenarios", action="afresh")
    assert won(approve(world, "Few")) == rest | {("Charlie", "Milan", 5)}
    assert listed(world)["Few"] == "solved"
    assert world.owner.get(f"{world.path}/approvals/1/record").content == first
    second = world.owner.api("GET", f"{world.path}/record")
    assert [award["cost"] for award in second["awards"]] == [LOWEST, "2643.00"]
    for record in (first.decode(), json.dumps(second)):
        assert lotwise.audit(save(record)).conclusion == "sound"


def test_a_scenario_that_fails_blocks_no_other_and_can_be_solved_again(world):
    hosted.quoted(world)
    bad, _ = post(world, "Bad", ONE_WINNER), post(world, "Good", NO_ALPHA)

    def fail(rules):
        if "One" in rules:
            raise ValueError("101.11")

    with searching(fail):
        hosted.close(world).work()
    assert listed(world) == {"Lowest cost": "solved", "Bad": "failed", "Good": "solved"}
    assert world.state == "review"
    assert "101.11" not in scenario(world, "Bad")["error"]
    world.owner.api("POST", f"{world.path}/scenarios/{bad['id']}/solve")
    world.work()
    assert scenario(world, "Bad")["result"]["cost"] == ALPHA_ALONE


def test_a_scenario_that_keeps_killing_its_worker_is_the_only_one_given_up(world):
    hosted.quoted(world)
    post(world, "Bad", ONE_WINNER), post(world, "Good", NO_ALPHA)
    hosted.close(world)

    def crash(rules):
        if "One" in rules:
            raise Crash

    with searching(crash):
        for _ in range(3 * jobs.MOST_ATTEMPTS):
            world.now += timedelta(minutes=1)
            try:
                world.work()
            except Crash:
                continue
    assert listed(world) == {"Lowest cost": "solved", "Bad": "failed", "Good": "solved"}
    assert "kept stopping" in scenario(world, "Bad")["error"]


def test_a_change_during_the_search_gets_its_own_result(world):
    hosted.under_review(world)
    path = f"{world.path}/scenarios/{post(world, 'Few', ONE_WINNER)['id']}"
    with searching(lambda _: change_rules(world, path)):
        world.work()
    assert scenario(world, "Few")["result"] is None
    world.work()
    assert scenario(world, "Few")["result"]["cost"] == BRAVO_ALONE


def test_stopping_keeps_what_was_solved_and_stores_nothing_more(world):
    post(hosted.under_review(world), "Few", ONE_WINNER)
    with searching(lambda _: world.owner.api("POST", f"{world.path}/stop")):
        world.work()
    assert (world.state, listed(world)) == ("review", {"Lowest cost": "solved", "Few": "stopped"})
    assert not world.work()
    world.owner.post(f"{world.path}/scenarios", action="solve")
    world.work()
    assert listed(world)["Few"] == "solved"


def test_a_large_tender_prices_its_rules_on_request(world):
    with patch("mechanisms.tenders.search.LARGE", 1):
        few = add(hosted.under_review(world), "Few", ONE_WINNER)
    assert few["result"]["rule_costs"] == {}
    world.owner.api("POST", f"{world.path}/scenarios/{few['id']}/rule-costs")
    world.work()
    priced = scenario(world, "Few")
    assert (priced["result"]["rule_costs"], priced["seen"]) == ({"One": "49.50"}, few["seen"])


def test_a_scenario_that_buys_less_does_not_look_cheaper(world):
    hosted.under_review(world, lots=[lot | {"reserve": "320"} for lot in hosted.LOTS])
    less = add(world, "Less", NO_ALPHA)
    assert (less["result"]["cost"], less["like_for_like"]) == ("2033.20", "2673.20")
    assert "It leaves 2 units unbought, of Oslo." in less["cautions"]
    page = text_of(world.owner.get(f"{world.path}/scenarios"))
    assert "2,673.20" in page
    assert "+€44.74" in page.replace("$", "€")


def test_the_workbook_of_offers_gives_the_same_awards_on_the_command_line(world, tmp_path):
    hosted.under_review(world, limits=[ONE_WINNER | {"scenario": "Lean"}])
    rank = {"measure": "spend", "bidders": "Alpha", "lots": "incumbent=Oldco", "adjust": "5"}
    add(world, "Wary", rank)
    (path := tmp_path / "offers.xlsx").write_bytes(
        world.owner.get(f"{world.path}/offers.xlsx").content
    )
    costs = {result.name: result.cost for result in lotwise.award(path).scenarios}
    assert costs == {name: Decimal(r["cost"]) for name, r in listed(world, "result").items()}
    assert costs["Wary"] == Decimal("2639.46")


def test_too_many_scenarios_or_rules_are_refused(world):
    hosted.opened(world)
    many = [ONE_WINNER | {"at_most": str(n)} for n in range(1, 301)]
    post(world, "Many", *many)
    assert "more than 500 rules" in str(post(world, "More", *many, expect=422))
    with patch.object(editing, "MOST_SCENARIOS", 2):
        assert "more than 2 scenarios" in str(post(world, "Third", expect=422))
    assert list(listed(world)) == ["Lowest cost", "Many"]


def test_a_sealed_auction_has_no_scenarios(world):
    for page in ("scenarios", "scenarios/1", "fixed-rules", "new-scenario", "offers.xlsx"):
        assert world.owner.get(f"{world.path}/{page}").status_code == 404
    post(world, "Few", expect=404)
