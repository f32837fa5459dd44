"""Any one value changed. The stored records between them use every field of the format."""

import copy
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lotwise
from tests.support.forgery import audited, signed, statuses
from tests.support.paths import STORED

RECORDS = {path.stem: json.loads(path.read_bytes()) for path in sorted(STORED.glob("record-*"))}
DELETE = object()


def places(value, path=()):
    """The path to every value in a document, and to every list and object."""
    parts = value.items() if isinstance(value, dict) else enumerate(value)
    for key, part in parts:
        yield (*path, key), part
        if isinstance(part, dict | list):
            yield from places(part, (*path, key))


def with_changed(record, path, value):
    holder = changed = copy.deepcopy(record)
    for key in path[:-1]:
        holder = holder[key]
    if value is DELETE:
        del holder[path[-1]]
    else:
        holder[path[-1]] = value
    return changed


def slightly_off(value):
    if isinstance(value, bool):
        return not value
    if isinstance(value, int):
        return value + 1
    if isinstance(value, str):
        return value[:-1] + ("2" if value.endswith("1") else "1")
    return 0


@st.composite
def changes(draw):
    record = RECORDS[draw(st.sampled_from(sorted(RECORDS)))]
    everything = list(places(record))
    path, old = draw(st.sampled_from(everything))
    alike = st.sampled_from([value for _, value in everything if type(value) is type(old)])
    odd = st.sampled_from([DELETE, None, True, 0, 2**53 - 1, "", "0", "9" * 60, [], {}])
    times = st.sampled_from(["9999-12-31T23:59:59.999999Z", "0000-00-00T99:99:99.000000Z"])
    new = draw(st.just(slightly_off(old)) | alike | alike | odd | times | st.text(max_size=3))
    return record, path, old, new


@pytest.mark.parametrize("name", RECORDS)
def test_each_value_in_turn_fails_the_audit_when_slightly_off(name):
    record = RECORDS[name]
    assert audited(record).sound
    for path, value in places(record):
        assert "signature" in statuses(
            audited(with_changed(record, path, slightly_off(value))), "failed"
        )


@settings(max_examples=3 * settings.default.max_examples)
@given(changes())
def test_any_change_to_one_value_fails_the_audit(change):
    record, path, old, new = change
    is_same = new is not DELETE and json.dumps(new) == json.dumps(old)
    assert audited(with_changed(record, path, new)).sound == is_same


@settings(max_examples=10 * settings.default.max_examples)
@given(changes())
def test_signing_a_change_again_never_crashes_the_audit_or_moves_a_result(change):
    record, path, _, new = change
    forged = signed(with_changed(record, path, new))
    try:
        audit = audited(forged)
    except lotwise.InputError:
        assert path == ("version",)
    else:
        if audit.sound:
            assert audit.winners == audited(record, proof_only=True).winners
            assert forged["log"][:-1] == record["log"][:-1]
