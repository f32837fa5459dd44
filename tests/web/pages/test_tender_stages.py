"""Every page of a tender's organiser and watchers, at every stage."""

import re

import pytest

from tests.support import tenders_hosted as hosted
from tests.support.scenarios import approve
from tests.support.teams import cheap_passwords, join_team
from tests.support.world import text_of

pytestmark = pytest.mark.thorough_only("postgresql")
OWN = ("", "rules", "terms", "payment", "lots", "files", "files/lots/0", "amendments", "bidders")
OWN += ("questions", "requests", "team", "notices", "rounds")
SEALED_WORDS = re.compile(r"(?i)\b(mechanism|lottery|draw|rehears\w+|clearing|reserve|vcg)\b")


def stages(world):
    hosted.draft(world, limits=[{"measure": "winners", "at_most": "2"}])
    yield "Draft"
    world.open()
    for supplier, prices in zip(world.bidders, hosted.PRICES.values(), strict=True):
        hosted.offer(supplier, prices)
    yield "Round 1 open"
    world.now = hosted.DEADLINE
    yield "Under review"
    world.work()
    yield "Under review"
    hosted.open_next(world, world.bidders[:2], feedback="light")
    yield "Round 2 open"
    hosted.close(world).work()
    back = world.checkpoint()
    world.owner.api("POST", f"{world.path}/cancel", {})
    yield "Cancelled"
    back()
    approve(world)
    yield "Awarded"


def test_each_page_speaks_of_a_tender_at_each_stage(world):
    auditor = None
    for badge in stages(world):
        with cheap_passwords():
            auditor = auditor or join_team(world, "auditor")
        own = [f"{world.path}/{page}".rstrip("/") for page in (*OWN, f"bidders/{world.cat.id}")]
        watched = [world.path.replace("auctions", "watch") + end for end in ("", "/lots")]
        for caller, paths in ((world.owner, own), (auditor, watched)):
            for path in paths:
                page = caller.get(path)
                assert page.status_code == 200, (badge, path)
                said = text_of(page)
                assert badge in said
                assert not SEALED_WORDS.findall(said), (badge, path)
                assert caller is world.owner or not re.search("Oldco|117.31", said)
        assert not re.search("Oldco|117.31", str(auditor.api("GET", watched[1])))
        assert badge in text_of(world.owner.get("/"))
        assert world.owner.get(f"{world.path}/rehearsal").status_code == 404
        assert world.owner.get(f"{world.path}/limits").headers["location"].endswith("/fixed-rules")
    winners = auditor.api("GET", f"{watched[0]}/winners")["items"]
    assert {(won["bidder"], *won["lots"], won["quantity"], won["price"]) for won in winners} == {
        ("Alpha", "Lyon", 10, "1011.10"),
        ("Alpha", "Oslo", 2, "606.26"),
        ("Bravo", "Milan", 5, "1011.10"),
    }
    world.owner.api("DELETE", world.path)
    assert "Alpha" not in world.dump()
