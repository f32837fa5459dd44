"""Setting up a hosted tender."""

import pytest

from auctions.files import examples
from auctions.files.tenders.reader import read_tender
from tests.support import tenders_hosted as hosted
from tests.support.teams import put_up_public_page
from tests.support.world import TERMS, field_of, text_of

pytestmark = pytest.mark.thorough_only("postgresql")
FORM = {"title": "Lanes", "deadline": "2031-01-01T12:00", "time_zone": "UTC", "currency": "EUR"}
WORKBOOK = examples.folder() / "freight-tender.xlsx"


def start(world, template):
    created = world.owner.post("/auctions", template=template)
    world.path = created.headers["location"].removesuffix("/rules")
    return world.owner.api("GET", world.path)


def listed(world, what):
    return world.owner.api("GET", f"{world.path}/{what}?limit=500")["items"]


def upload(world, content, expect=200):
    answer = world.owner.client.post(f"/api/v1{world.path}/import", content=content)
    assert answer.status_code == expect, answer.text
    return answer.json()


@pytest.mark.parametrize(("template", "buys"), [("tender", True), ("freight-lanes", False)])
def test_a_template_is_a_tender_on_the_pages_and_over_the_api_only_when_asked(
    world, template, buys
):
    by_api = world.owner.api("POST", "/auctions/from-template", {"template": template})
    assert (by_api["format"], by_api["procurement"], by_api["may_raise"]) == ("sealed", buys, None)
    sent = {"template": template, "format": "tender"}
    assert world.owner.api("POST", "/auctions/from-template", sent)["format"] == "tender"
    assert start(world, f"{template} sealed")["format"] == "sealed"
    assert start(world, template)["format"] == "tender"
    assert "still the sample lots" in text_of(world.owner.get(world.path))
    world.open()


def test_the_freight_samples_are_the_workbooks_and_go_when_the_buyer_pastes_their_own(world):
    start(world, "freight-lanes")
    expected = [(lot.name, lot.supply, lot.baseline) for lot in read_tender(WORKBOOK).lots]
    found = [(lot["name"], lot["supply"], float(lot["baseline"])) for lot in listed(world, "lots")]
    assert found == expected
    assert listed(world, "limits")
    typed = FORM | {"pasted": "Rome, 4, , 1,200", "bidders": "Alpha", "may_raise": "false"}
    assert "would be split" in text_of(world.owner.post(f"{world.path}/rules", **typed))
    world.owner.post(f"{world.path}/rules", **typed | {"pasted": "Rome, 4, , 1200"})
    assert [(lot["reserve"], lot["baseline"]) for lot in listed(world, "lots")] == [
        ("0.00", "1200.00")
    ]
    assert (listed(world, "limits"), len(listed(world, "bidders"))) == ([], 1)
    assert world.owner.api("POST", f"{world.path}/open")["may_raise"] is False


def test_a_workbook_gives_lots_suppliers_and_rules_and_says_that_its_quotes_were_left(world):
    example = read_tender(WORKBOOK)
    hosted.draft(world, lots=[], names=list(example.supplier_details)[:2])
    said = upload(world, world.stranger.get("/examples/freight-tender.xlsx").content)
    assert f"offers in the file were not taken ({len(example.offers)})" in said["warnings"][0]
    suppliers = listed(world, "bidders")
    assert {s["name"]: (*s["details"].items(),) for s in suppliers} == {
        name: tuple(pair for pair in columns if "@" not in pair[1])
        for name, columns in example.supplier_details.items()
    }
    assert not any(supplier["has_bid"] for supplier in suppliers)
    assert len(listed(world, "limits")) == len(example.limits)
    world.open()
    upload(world, WORKBOOK.read_bytes(), 409)


def test_a_suppliers_address_is_taken_from_its_column_or_else_nothing_is(world):
    hosted.draft(world)
    file = '{"lots": [{"lot": "Rome"}], "suppliers": [{"supplier": "Delta", "E-mail": "%s"}]}'
    assert "not an e-mail address" in str(upload(world, file % "none", 422))
    assert (len(listed(world, "lots")), len(listed(world, "bidders"))) == (3, 3)
    upload(world, file % "D@example.org")
    assert [listed(world, "bidders")[-1][key] for key in ("email", "details")] == [
        "d@example.org",
        {},
    ]


def test_a_lots_private_parts_survive_every_change_and_never_reach_a_supplier(world):
    def own():
        return [(lot["baseline"], lot["private"]) for lot in listed(world, "lots")[:3]]

    hosted.draft(world, limits=[{"measure": "winners", "lots": "incumbent=Oldco", "at_most": "1"}])
    before, page = own(), world.owner.get(f"{world.path}/lots")
    row = {name: field_of(page, name) for name in ("was", "description", "supply", "baseline")}
    edited = row | {"name": "Lille", "reserve": "1.2350", "seen": field_of(page, "seen")}
    assert world.owner.post(f"{world.path}/lots", **edited).status_code == 303
    world.owner.post(f"{world.path}/lots/import", pasted="Milan, 6")
    assert "Oldco" not in world.ann.get(f"/bid/{world.ann.id}").text
    world.open()
    changed = [{"name": "Oslo", "reserve": "1.125"}, {"name": "Rome", "baseline": "77.77"}]
    world.owner.api("POST", f"{world.path}/amendments", {"lots": changed})
    assert own() == before
    assert "€1.235" in text_of(world.owner.get(f"{world.path}/lots"))
    seen = [world.ann.get(f"/bid/{world.ann.id}{end}") for end in ("/lots", "/lots/0")]
    seen += [
        world.ann.get(f"/api/v1/bidders/{world.ann.id}{end}")
        for end in ("", "/lots", "/limits", "/receipt")
    ]
    public = put_up_public_page(world)
    seen += [world.stranger.get(public), world.stranger.get(f"/api/v1{public}")]
    for answer in seen:
        assert answer.is_success
        assert not [secret for secret in ("Oldco", "117.31", "77.77") if secret in answer.text]
    world.path = f"/auctions/{world.owner.api('POST', f'{world.path}/copy')['id']}"
    assert (own(), world.owner.api("GET", world.path)["format"]) == (before, "tender")


def test_the_buyer_chooses_which_columns_suppliers_see(world):
    hosted.draft(world)
    world.owner.post(f"{world.path}/lots/columns", shown="incumbent")
    upload(world, "lot,region\nRome,South")
    lots = listed(world, "lots")
    assert (lots[0]["details"], lots[0]["private"]) == ({"incumbent": "Oldco"}, {"region": "South"})
    assert (lots[-1]["details"], lots[-1]["private"]) == ({}, {"region": "South"})
    world.open()
    assert world.owner.post(f"{world.path}/lots/columns").status_code == 409


def test_suppliers_read_the_fixed_rules_with_no_rivals_name_or_column(world):
    hosted.draft(world)
    for supplier in (world.ann, world.bob):
        sent = {"details": {"size": "Tiny"}}
        world.owner.api("PUT", f"{world.path}/bidders/{supplier.id}/details", sent)
    rules = [
        {"measure": "spend", "bidders": "size=Tiny", "at_least": "10%", "penalty": "2"},
        {"scenario": "Help Bravo", "measure": "spend", "bidders": "Bravo", "adjust": "-5"},
    ]
    world.owner.api("PUT", f"{world.path}/limits", {"limits": rules})
    world.open()
    read = [s["sentence"] for s in world.ann.api("GET", f"/bidders/{world.ann.id}/limits")["items"]]
    assert read[0].startswith("You and 1 other supplier together get at least 10%")
    assert read[1].startswith("In scenario 1: Offers from one particular supplier")
    page = text_of(world.ann.get(f"/bid/{world.ann.id}/lots"))
    assert all(sentence in page for sentence in read)
    assert "Bravo" not in page
    assert "Tiny" not in page


def test_a_rule_whose_column_has_gone_keeps_the_draft_from_opening(world):
    hosted.draft(world, limits=[{"measure": "winners", "lots": "region=North", "at_most": "1"}])
    world.owner.api("PUT", f"{world.path}/lots", {"lots": hosted.LOTS[:2]})
    refusal = world.owner.api("POST", f"{world.path}/open", expect=409)
    assert 'no lot has "region=North"' in refusal["error"]["message"]


def test_neither_format_takes_the_others_fields(world):
    world.owner.api("PUT", world.path, TERMS | {"may_raise": False}, 422)
    world.owner.api("PUT", world.path, TERMS | {"format": "tender"}, 422)
    world.owner.api("PUT", f"{world.path}/lots", {"lots": hosted.LOTS}, 422)
    hosted.draft(world, may_raise=False)
    world.owner.api("PUT", world.path, TERMS | {"mechanism": "vcg"}, 422)
    world.owner.api("POST", f"{world.path}/rehearsal", {}, 404)
    saved = world.owner.api("PUT", world.path, TERMS)
    assert (saved["format"], saved["may_raise"]) == ("tender", False)
