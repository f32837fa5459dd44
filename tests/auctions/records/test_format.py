import json
from datetime import UTC, datetime, timedelta

import jsonschema_rs
import pytest
import rfc8785
from hypothesis import given
from hypothesis import strategies as st

import lotwise
from auctions.records import drand
from auctions.records import format as fmt
from auctions.records.canonical import canonical
from tests.auctions.audit.verifier.test_tampering import RECORDS, STORED, changes, with_changed
from tests.support.beacon import ROUNDS
from tests.support.forgery import audited, statuses

SCHEMA = json.loads((STORED.parents[1] / "docs" / "record-3.schema.json").read_bytes())
VALIDATOR = jsonschema_rs.validator_for(SCHEMA)
values = st.recursive(
    st.none() | st.booleans() | st.integers(0, 2**53 - 1) | st.text(),
    lambda inner: (
        st.lists(inner) | st.dictionaries(st.text(st.characters(max_codepoint=127)), inner)
    ),
    max_leaves=8,
)


@given(values)
def test_the_canonical_form_is_rfc_8785(value):
    assert canonical(value) == rfc8785.dumps(value)


def test_the_published_schema_is_the_one_in_use_and_the_specification_names_every_field():
    assert fmt.json_schema() == SCHEMA
    page = (STORED.parents[1] / "docs" / "record.md").read_text(encoding="utf-8")
    fields = {name for part in SCHEMA["$defs"].values() for name in part["properties"]}
    assert not [name for name in fields if f"`{name}`" not in page]
    claims = {claim.name for record in RECORDS.values() for claim in audited(record).claims}
    assert not [name for name in claims if f"| `{name}` |" not in page]


@given(changes())
def test_what_the_schema_rejects_the_audit_rejects(change):
    record, path, _, new = change
    changed = with_changed(record, path, new)
    assert VALIDATOR.is_valid(changed) or "format" in statuses(audited(changed), "failed")


@pytest.mark.parametrize("name", RECORDS)
def test_records_and_receipts_that_earlier_versions_wrote_still_pass(name):
    path, receipt = STORED / f"{name}.json", STORED / f"{name.replace('record', 'receipt')}.json"
    assert all(VALIDATOR.is_valid(json.loads(file.read_bytes())) for file in (path, receipt))
    assert path.read_bytes() == rfc8785.dumps(RECORDS[name])
    audit = lotwise.audit(path, receipt=receipt)
    assert audit.sound
    assert {"signer", "receipt", "optimum", "winners", "prices"} <= statuses(audit, "passed")


def test_real_drand_rounds_verify_and_nothing_near_them_does():
    assert all(drand.is_signature_of(number, signature) for number, signature in ROUNDS.items())
    right = ROUNDS[123]
    negated = f"{int(right[0], 16) ^ 2:x}{right[1:]}"
    for wrong in (ROUNDS[1000], negated, right.upper(), right[:-1] + "0", "c" + "0" * 95, ""):
        assert not drand.is_signature_of(123, wrong)


@given(st.integers(0, 10**15), st.integers(1, 10_000))
def test_the_announced_round_is_the_first_that_is_not_yet_due(microseconds, wait):
    closed = datetime.fromtimestamp(1692803367, UTC) + timedelta(microseconds=microseconds)
    latest_due = (microseconds + wait * 60 * 10**6) // (3 * 10**6) + 1
    assert drand.round_after(closed, wait) == latest_due + 1
    assert drand.due(latest_due) <= closed + timedelta(minutes=wait) < drand.due(latest_due + 1)
