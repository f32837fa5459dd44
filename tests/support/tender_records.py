"""Records of tenders, honest and forged. The forger follows `docs/tender-record.md` alone."""

import json
from datetime import UTC, datetime
from fractions import Fraction

from auctions.clearing.tenders.effort import Effort
from auctions.clearing.tenders.running import run_scenarios
from auctions.records.from_file import tender_record_of
from auctions.records.signing import Signer
from mechanisms.model.tender import LOWEST_COST
from mechanisms.model.tender_result import Award, ScenarioResult
from mechanisms.tenders.scoring import Scored, choice_of, rounded
from tests.support import scenarios
from tests.support import tenders_hosted as hosted
from tests.support.forgery import SECRET, hashed, signed


def solved(tender, **effort):
    return next(run_scenarios(tender, (), Effort(**effort), rule_costs=False))


def documents(tender, result=None):
    """A file's record, and the receipts by name."""
    now = datetime(2030, 1, 1, tzinfo=UTC)
    both = tender_record_of(tender, result or solved(tender), "seed", Signer(SECRET), now)
    return json.loads(json.dumps(both))


def declared(tender, won, status="optimal", bound=None):
    """A rightly priced record of these (supplier, lot, units, perhaps a package's lots)."""
    awards = [Award(*line[:3], 0, package=tuple(line[3]) if line[3:] else ()) for line in won]
    scored = Scored(tender, tender.limits, choice_of(tender, awards))
    score = rounded(tender, scored.score)
    result = ScenarioResult(
        name=LOWEST_COST,
        status=status,
        cost=scored.cost,
        score=score,
        bound=score if bound is None else rounded(tender, Fraction(bound)),
        awards=scored.awards,
    )
    return documents(tender, result)[0]


def entries(record, kind):
    return [entry for entry in record["log"] if entry["kind"] == kind]


def resealed(record):
    """Signed again, with every hash made to agree."""
    for entry, award in zip(entries(record, "approval"), record["awards"], strict=False):
        entry["award_hash"] = hashed("award", [award, record["seed"]])
    previous = None
    for index, entry in enumerate(record["log"]):
        entry.update(index=index, previous=previous)
        previous = hashed("entry", entry)
    return signed(record)


def change_sheet(record, sheet, change):
    """Alter a sheet's offers, and its entry with it."""
    before = hashed("sheet", sheet)
    change(sheet["bids"])
    for entry in entries(record, "sheet"):
        if entry["sheet_hash"] == before:
            entry["sheet_hash"] = hashed("sheet", sheet)


def two_rounds_and_a_decline(world):
    """Delta is left out, Charlie's slip is released, Milan is amended, and Bravo declines."""
    fixed = [
        {"rule": "Few carriers", "measure": "winners", "at_most": "3"},
        {"rule": "Watch Charlie", "measure": "spend", "bidders": ["Charlie"], "adjust": "5"},
        {"rule": "After Pastco", "measure": "winners", "lots": "incumbent=Pastco", "at_most": "1"},
        {"rule": "Share the south", "measure": "units", "bidders": "each", "lots": "region=South"}
        | {"at_most": "75%", "penalty": "2"},
    ]
    prices = {
        "Alpha": {"Lyon": "101.11", "Milan": "212.12", "Oslo": "303.13"},
        "Bravo": {"Lyon": ("102.21", 6), "Milan": "202.22", "Oslo": "353.23"},
        "Charlie": {"Lyon": "13.13", "Milan": "208.125"},
        "Delta": {"Lyon": "150", "Milan": "190"},
    }
    hosted.quoted(world, prices, limits=fixed, may_raise=False, record_access="bidders")
    alpha = {"discounts": [{"lots": ["Lyon", "Oslo"], "at_least": 1, "percent": "4"}]}
    bravo = {"packages": [{"lots": ["Lyon", "Oslo"], "ask": "1700"}]}
    hosted.offer(world.ann, prices["Alpha"], **alpha)
    hosted.offer(world.bob, prices["Bravo"], **bravo)
    hosted.close(world).work()
    slip = {"round": 1, "offers": [{"supplier": "Charlie", "lots": ["Lyon"]}]}
    world.owner.api("POST", f"{world.path}/queries", slip)
    hosted.open_next(world, world.bidders[:3], feedback="rank")
    world.owner.api("POST", f"{world.path}/amendments", {"lots": [{"name": "Milan", "supply": 6}]})
    hosted.offer(world.ann, prices["Alpha"] | {"Lyon": "99.99", "Milan": "215"}, **alpha)
    hosted.offer(world.bob, prices["Bravo"] | {"Milan": "201"}, **bravo)
    hosted.offer(world.cat, prices["Charlie"] | {"Lyon": "131.31"})
    hosted.close(world).work()
    scenarios.add(world, "Split", {"rule": "Two at least", "measure": "winners", "at_least": "2"})
    scenarios.approve(world, "Split")
    world.bob.api("POST", f"/bidders/{world.bob.id}/award/decline")
    scenarios.approve(world, "Split")
    return world.owner.api("GET", f"{world.path}/record")
