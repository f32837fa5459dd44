"""A host who changes a hosted tender's record and signs it again."""

import copy
import json
from decimal import Decimal

import jsonschema_rs
import pytest
import rfc8785
from hypothesis import given, settings
from hypothesis import strategies as st

import lotwise
from auctions.records import tender_format
from lotwise.terminal.audit import audit_report
from tests.auctions.audit.verifier.test_tampering import DELETE, places, slightly_off, with_changed
from tests.support.forgery import audited, failed, hashed, signed, statuses
from tests.support.paths import ROOT, STORED
from tests.support.tender_records import change_sheet, entries, resealed
from web.rendering.reports import printable

FILES = STORED / "tender-record-4.json", STORED / "tender-receipt-4.json"
RECORD, RECEIPT = (json.loads(file.read_bytes()) for file in FILES)
SCHEMA = json.loads((ROOT / "docs" / "record-4.schema.json").read_bytes())
VALIDATOR = jsonschema_rs.validator_for(SCHEMA)
CHARLIE, ALPHA, BRAVO, DELTA = (f"bidder-{n}" for n in range(1, 5))
FORGERIES = {}


def forgery(*claims):
    """These are among the claims that fail."""
    return lambda forge: FORGERIES.setdefault(forge.__name__, (forge, set(claims)))


def sheets_of(record, bidder):
    return [sheet for sheet in record["sheets"] if sheet["bidder"] == bidder]


def offer(bids, kind, lot):
    return next(bid for bid in bids if bid["kind"] == kind and bid["lots"][0] == lot)


def change_last_offer(record, bidder, kind, lot, **fields):
    sheet = sheets_of(record, bidder)[-1]
    change_sheet(record, sheet, lambda bids: offer(bids, kind, lot).update(fields))


def last(record):
    return record["awards"][-1]


def move(record, entry, before):
    record["log"].remove(entry)
    record["log"].insert(record["log"].index(before), entry | {"at": before["at"]})


@forgery("raising")
def a_raised_quote(record):
    change_last_offer(record, BRAVO, "quote", "Oslo", amount="353.24")


@forgery("raising")
def a_cut_capacity(record):
    change_last_offer(record, BRAVO, "quote", "Lyon", capacity=5)


@forgery("raising")
def a_raised_ask(record):
    change_last_offer(record, BRAVO, "package", "Lyon", amount="1701")


@forgery("raising")
def a_discount_that_is_harder_to_reach(record):
    change_last_offer(record, ALPHA, "discount", "Lyon", at_least=2)


@forgery("raising")
def a_withdrawn_quote(record):
    sheet = sheets_of(record, BRAVO)[-1]
    change_sheet(record, sheet, lambda bids: bids.remove(offer(bids, "quote", "Oslo")))


@forgery("raising")
def a_raise_that_was_not_released(record):
    for entry in entries(record, "shortlisting"):
        entry.pop("released", None)


@forgery("raising")
def a_raise_before_the_amendment_that_would_allow_it(record):
    move(record, entries(record, "amendment")[0], entries(record, "closing")[1])


@forgery("feedback")
def a_flattering_rank(record):
    entry = next(e for e in entries(record, "shortlisting") if e["bidder"] == BRAVO)
    shown = [["Lyon", 2], ["Milan", 1], ["Oslo", 2]]
    assert entry["shown_hash"] == hashed(
        "shown", [record["seed"], 2, BRAVO, [["Lyon", 3], *shown[1:]]]
    )
    entry["shown_hash"] = hashed("shown", [record["seed"], 2, BRAVO, shown])


@forgery("feedback")
def feedback_that_is_not_logged(record):
    record["log"].remove(entries(record, "shortlisting")[0])


@forgery("shortlist")
def a_sheet_from_outside_the_shortlist(record):
    sheet = sheets_of(record, DELTA)[0] | {"word": "again"}
    entry = entries(record, "sheet")[-1] | {"bidder": DELTA, "version": 2}
    place = record["log"].index(entries(record, "closing")[1])
    record["log"].insert(place, entry | {"sheet_hash": hashed("sheet", sheet)})
    record["sheets"].append(sheet)


@forgery("deadline")
def a_sheet_after_the_second_deadline(record):
    (opened,) = entries(record, "round")
    opened["deadline"] = opened["at"]


@forgery("deadline")
def a_sheet_from_before_its_round(record):
    entries(record, "sheet")[-1]["arrived"] = record["log"][0]["at"]


@forgery("chain")
def a_sheet_between_the_rounds(record):
    first = record["log"][entries(record, "amendment")[0]["index"] + 1]
    move(record, first, entries(record, "round")[0])


@forgery("chain")
def a_decline_that_no_approval_follows(record):
    del record["log"][-1], record["awards"][-1]


@forgery("sheets")
def a_dropped_sheet_of_the_first_round(record):
    del record["sheets"][0]


@forgery("sheets")
def an_altered_sheet(record):
    record["sheets"][-1]["bids"].pop()


@forgery("rules")
def two_quotes_on_a_lot(record):
    change_sheet(record, record["sheets"][-1], lambda bids: bids.append(bids[0]))


@forgery("rules")
def a_discount_of_more_than_all(record):
    change_last_offer(record, ALPHA, "discount", "Lyon", amount="100.5")


@forgery("approval")
def another_seed(record):
    record["seed"] += "0"


@forgery("fixed")
def an_afterwards_rule_marked_as_fixed(record):
    last(record)["limits"][-1]["fixed"] = True


@forgery("fixed")
def a_fixed_rule_dropped(record):
    del last(record)["limits"][0]


@forgery("fixed")
def a_fixed_rule_loosened_in_an_earlier_award(record):
    record["awards"][0]["limits"][0]["at_most"] = "4"


@forgery("declined")
def a_decline_by_a_loser(record):
    entries(record, "decline")[0]["bidder"] = DELTA


@forgery("kept")
def a_kept_award_left_out(record):
    last(record)["kept"].pop()


@forgery("kept")
def a_first_award_that_keeps_a_friend(record):
    record["awards"][0]["kept"] = last(record)["kept"]


@forgery("winners")
def an_award_to_who_declined(record):
    last(record)["lines"] = record["awards"][0]["lines"]


@forgery("winners")
def an_award_to_who_was_left_out(record):
    next(line for line in last(record)["lines"] if line["lot"] == "Milan")["bidder"] = DELTA


@forgery("winners")
def an_award_to_who_was_disqualified(record):
    entry = {
        "kind": "disqualification",
        "bidder": ALPHA,
        "reason": "",
        "at": record["log"][-1]["at"],
    }
    record["log"].insert(-1, entry)


@forgery("feasible")
def a_broken_rule(record):
    last(record)["limits"][-1]["at_least"] = "3"


@forgery("prices")
def a_cent_moved(record):
    for line, cent in zip(last(record)["lines"], ("0.01", "-0.01"), strict=False):
        line["cost"] = str(Decimal(line["cost"]) + Decimal(cent))


@forgery("totals")
def a_cent_more_in_all(record):
    last(record)["cost"] = str(Decimal(last(record)["cost"]) + Decimal("0.01"))


@forgery("totals")
def a_score_without_its_adjustment(record):
    last(record)["score"] = last(record)["cost"]


@forgery("optimum")
def a_cheaper_quote_passed_over_in_an_earlier_award(record):
    change_last_offer(record, BRAVO, "package", "Lyon", amount="1000")


def test_the_stored_record_and_receipt_pass_and_follow_the_published_schema():
    assert tender_format.json_schema() == SCHEMA
    assert all(map(VALIDATOR.is_valid, (RECORD, RECEIPT)))
    assert FILES[0].read_bytes() == rfc8785.dumps(RECORD)
    audit = lotwise.audit(FILES[0], receipt=FILES[1])
    assert (audit.sound, audit.you) == (True, CHARLIE)
    assert statuses(audit, "not_checkable") == {"afterwards", "shortlist", "declined"}
    assert audited(resealed(copy.deepcopy(RECORD))).sound
    pages = [(ROOT / "docs" / f"{n}record.md").read_text(encoding="utf-8") for n in ("tender-", "")]
    fields = {name for part in SCHEMA["$defs"].values() for name in part["properties"]}
    assert not [name for name in fields if f"`{name}`" not in "".join(pages)]
    assert not [claim.name for claim in audit.claims if f"`{claim.name}`" not in pages[0]]


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_fails_its_claim(name):
    forge, claims = FORGERIES[name]
    forge(record := copy.deepcopy(RECORD))
    assert claims <= failed(resealed(record))


def test_an_award_that_the_log_does_not_hold_fails():
    assert failed(signed(with_changed(RECORD, ("awards", 1, "scenario"), "Other"))) == {"approval"}


def test_a_receipt_shows_rules_that_were_fixed_after_the_event():
    record = copy.deepcopy(RECORD)
    for award in record["awards"]:
        award["limits"][-1]["fixed"] = True
    record["log"][0]["rules"]["limits"] = last(record)["limits"]
    assert audited(resealed(record)).sound
    assert "receipt" in failed(resealed(record), signed(RECEIPT))


@pytest.mark.parametrize(
    ("scenarios", "caveat"),
    [(("Split", "Other"), "chose among 2 fixed"), (("Other", "Other"), "is not among those")],
)
def test_a_choice_of_scenario_is_a_caveat(scenarios, caveat):
    record = copy.deepcopy(RECORD)
    more = [record["log"][0]["rules"]["limits"][0] | {"scenario": name} for name in scenarios]
    record["log"][0]["rules"]["limits"] += more
    for award in record["awards"]:
        award["limits"][-1:-1] = [rule for rule in more if rule["scenario"] == "Split"]
    audit = audited(resealed(record))
    assert audit.sound
    assert caveat in audit.caveats[0]


@settings(max_examples=2 * settings.default.max_examples)
@given(st.data())
def test_no_change_crashes_the_audit_or_its_reports_and_the_schema_agrees(data):
    everything = [(path, value) for path, value in places(RECORD) if path[-1] != "previous"]
    path, old = data.draw(st.sampled_from(everything))
    alike = st.sampled_from([value for _, value in everything if type(value) is type(old)])
    odd = st.sampled_from([DELETE, None, 0, 2**53 - 1, "", "0", "9" * 30, "0.5%", [], {}])
    changed = with_changed(RECORD, path, data.draw(st.just(slightly_off(old)) | alike | odd))
    if not VALIDATOR.is_valid(changed):
        assert "format" in failed(changed)
        return
    changed = copy.deepcopy(changed)
    if path[0] == "sheets" and len(path) > 2:
        for entry in entries(changed, "sheet"):
            if entry["sheet_hash"] == hashed("sheet", RECORD["sheets"][path[1]]):
                entry["sheet_hash"] = hashed("sheet", changed["sheets"][path[1]])
    audit = audited(resealed(changed), signed(RECEIPT) if path[0] == "log" else None)
    assert audit_report(audit)
    assert json.dumps(audit.to_dict())
    assert audit.verdict in printable(audit)
