import pytest
from hypothesis import given
from hypothesis import strategies as st
from sqlalchemy import func, select

from auctions.hosting.bidding import sheets, stored_sheets
from auctions.storage.tables import Sheet
from tests.support.crashes import assert_borne_out


def stored_bytes(world):
    with world.host.database.transaction() as transaction:
        sizes = select(func.length(Sheet.packed)).order_by(Sheet.version)
        return transaction.session.scalars(sizes).all()


def test_an_edit_stores_what_changed_and_every_version_reads_back_as_it_was_signed(world):
    names = [f"lot {n}" for n in range(100)]
    world.new_auction([{"name": name} for name in names])
    world.open()
    bids, sent = {(name,): 1000 + 37 * n for n, name in enumerate(names)}, []
    for version in range(24):
        bids[(names[3 * version],)] += 1
        bids.pop((names[99 - version],))
        bids[names[version], names[version + 1]] = 7
        key = {"Idempotency-Key": str(version)}
        sent.append((dict(bids), key, world.ann.submit(bids, version, **key)))
    whole, edit, *later = stored_bytes(world)
    assert edit < whole / 4
    assert 1 <= sum(size > 0.8 * whole for size in later) <= 4
    for version, (bids, key, answer) in enumerate(sent):
        assert world.ann.submit(bids, version, **key) == answer
    world.finish()
    record = world.owner.api("GET", f"{world.path}/record")
    assert_borne_out(record, [answer["receipt"] for *_, answer in sent])


bid_lists = st.lists(
    st.fixed_dictionaries(
        {"lots": st.lists(st.sampled_from("AB1"), max_size=2), "amount": st.sampled_from("12")},
        optional={"group": st.sampled_from("A1")},
    ),
    max_size=12,
)


@given(bid_lists, bid_lists)
def test_changes_rebuild_any_sheet_from_any_other(base, bids):
    parts = stored_sheets._changes(base, bids)
    runs = (base[part[0] : part[1]] if isinstance(part, list) else [part] for part in parts)
    assert [bid for run in runs for bid in run] == bids


@pytest.mark.thorough_only("postgresql")
def test_at_the_limit_a_bidder_can_still_withdraw_and_others_can_bid(opened, monkeypatch):
    monkeypatch.setattr(sheets, "MOST_STORED", 2500)
    opened.ann.submit({"A": 9})
    opened.ann.submit({"A": 10})
    (problem,) = opened.ann.submit({"A": 11}, expect=422)["error"]["problems"]
    assert "which is the limit" in problem["cause"]
    assert opened.ann.bids == {"A": "10.00"}
    opened.ann.submit({})
    opened.ann.submit({}, expect=422)
    opened.bob.submit({"A": 6})
