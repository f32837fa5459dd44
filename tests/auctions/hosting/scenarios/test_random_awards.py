"""Random tenders on a server: their awards against brute force, and their records' audits."""

import json
from dataclasses import replace
from fractions import Fraction

import pytest

import lotwise
from auctions.hosting.setup.limits import as_typed
from tests.support import tenders_hosted as hosted
from tests.support.random_tenders import random_tender
from tests.support.scenarios import add, approve, scenario
from tests.support.tender_oracle import Oracle

ABSENT = {"rule": "Absent", "measure": "units", "bidders": "Zed", "at_most": "0"}


def host(world, tender, fixed):
    """Up to its review. Zed is invited too, and offers nothing."""
    lots = [
        {"name": lot.name, "supply": lot.supply, "reserve": str(lot.reserve)}
        | {"details": dict(lot.details), "baseline": lot.baseline and str(lot.baseline)}
        for lot in tender.lots
    ]
    hosted.draft(world, lots, names=["Zed"])
    people = [{"name": n, "details": dict(cells)} for n, cells in tender.known_suppliers.items()]
    invited = world.owner.api("POST", f"{world.path}/bidders", {"bidders": people})
    suppliers = {one["name"]: world.accept(one) for one in invited}
    world.owner.api("PUT", f"{world.path}/limits", {"limits": list(map(as_typed, fixed))})
    world.open()
    for name, supplier in suppliers.items():
        own = tender.with_offers(offer for offer in tender.offers if offer.supplier == name)
        hosted.offer(
            supplier,
            {quote.lot: (str(quote.price), quote.capacity) for quote in own.quotes},
            packages=[{"lots": p.lots, "ask": str(p.ask)} for p in own.packages],
            discounts=[
                {"lots": d.lots, "at_least": d.at_least, "percent": str(d.percent)}
                for d in own.discounts
            ],
        )
    hosted.close(world).work()
    return suppliers


@pytest.mark.parametrize("seed", [3, 25, 33])
@pytest.mark.thorough_only("postgresql")
def test_each_award_is_the_best_and_its_record_sound_as_winner_after_winner_declines(
    world, save, seed
):
    tender = random_tender(seed, kept=False)
    suppliers = host(world, tender, tender.limits[:1])
    add(world, "Mine", *map(as_typed, tender.limits[1:]), ABSENT)
    for _ in range(2):
        result, best = scenario(world, "Mine")["result"], Oracle(tender).best(tender.limits)
        assert (result["status"] == "infeasible") == (best is None)
        if best is None or not result["awards"]:
            break
        assert Fraction(result["score"]) == round(best, 2)
        approve(world, "Mine")
        record = save(json.dumps(world.owner.api("GET", f"{world.path}/record")))
        assert (audit := lotwise.audit(record)).sound, audit.to_dict()
        gone = result["awards"][0]["supplier"]
        suppliers[gone].api("POST", f"/bidders/{suppliers[gone].id}/award/decline", {})
        world.work()
        kept = {(a["supplier"], a["lot"]): a["quantity"] for a in result["awards"]}
        tender = tender.with_offers(offer for offer in tender.offers if offer.supplier != gone)
        tender = replace(tender, kept={key: n for key, n in kept.items() if key[0] != gone})
