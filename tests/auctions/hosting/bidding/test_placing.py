import random
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from unittest.mock import patch

import pytest

import lotwise
from auctions.hosting.bidding import live, placing
from mechanisms.formats.ascending import Ascending
from solvers.exact.growing import UnprovedError
from tests.support.ascending import bid, levels, sale, state
from tests.support.ascending_oracle import Oracle
from tests.support.forgery import as_file
from tests.support.world import text_of

only_sqlite = pytest.mark.thorough_only("postgresql")


def leading(world):
    return [(b["bidder"], "".join(b["lots"]), b["amount"]) for b in state(world)["leaders"]]


def cause(answer):
    return " ".join(
        [answer["error"]["message"], *(p["cause"] for p in answer["error"]["problems"])]
    )


def test_of_two_equal_bids_sent_together_one_leads_and_the_other_is_told_the_level(world):
    sale(world)

    def send(caller, amount):
        body = {"lots": ["A"], "amount": amount}
        return caller.client.post(f"/api/v1/bidders/{caller.id}/bids", json=body)

    with ThreadPoolExecutor(2) as threads:
        for amount in range(10, 60, 10):
            answers = threads.map(send, world.bidders, [amount] * 2)
            won, lost = sorted(answers, key=lambda answer: answer.status_code)
            assert (won.status_code, lost.status_code) == (201, 422)
            assert won.json()["leads"]
            assert f"{amount + 1}.00" in cause(lost.json())
            assert [b["number"] for b in state(world)["leaders"]] == [won.json()["number"]]


@only_sqlite
def test_the_published_levels_come_out(world):
    """Petrakis, Ziegler and Bichler."""
    sale(world, lots=[{"name": name} for name in "ABC"])
    for lots, amount in [("B", 7), ("C", 8), ("AB", 16), ("AB", 22), ("BC", 24), ("AC", 20)]:
        bid(world.ann, lots, amount)
    found = [levels(world.bob, lots) for lots in ("AB", "BC", "AC", "B", "C")]
    assert [Decimal(each["dead"]) for each in found] == [22, 24, 20, 7, 8]
    assert [Decimal(each["winning"]) for each in found] == [22, 30, 23, 10, 8]


@only_sqlite
@pytest.mark.parametrize("procurement", [False, True])
@pytest.mark.parametrize("alternatives", [False, True])
def test_a_random_auction_agrees_with_brute_force_and_is_sound(world, alternatives, procurement):
    rng, reserves = random.Random(3), dict.fromkeys("ABCD", 30 if procurement else 2)
    how = {"alternatives": alternatives, "procurement": procurement}
    lots = [{"name": name, "reserve": reserve} for name, reserve in reserves.items()]
    sale(world, lots=lots, names=("ann", "bob", "cy"), **how)
    oracle, receipts = Oracle(reserves, **how), []
    for step in range(24):
        who, bundle = rng.randrange(3), rng.sample("ABCD", rng.randint(1, 2))
        amount = oracle.least(who, bundle) + rng.randint(-1, 3) * (-1 if procurement else 1)
        is_taken = oracle.place(who, bundle, amount)
        answer = bid(world.bidders[who], bundle, amount, expect=201 if is_taken else 422)
        receipts += [answer["receipt"]] if is_taken else []
        if step % 8 == 5:
            oracle.void(number := oracle.leaders()[0])
            world.owner.api("POST", f"{world.path}/bids/{number}/void", {"reason": "A slip."})
        if step == 10:
            oracle.increment = 2
            world.owner.api("PUT", f"{world.path}/increment", {"increment": 2})
        if step % 7 == 6:
            live._kept.cache_clear()  # As in another process.
        assert tuple(b["number"] for b in state(world)["leaders"]) == oracle.leaders()
    world.finish()
    won = [oracle.bids[number] for number in oracle.leaders()]
    for who, caller in enumerate(world.bidders):
        owes = caller.api("GET", f"/bidders/{caller.id}/result")["owes"]
        assert Decimal(owes) == sum(amount for bidder, _, amount in won if bidder == who)
    record = world.owner.api("GET", f"{world.path}/record")
    assert lotwise.audit(as_file(record), receipt=[as_file(each) for each in receipts]).sound


@only_sqlite
def test_a_repeated_request_places_one_bid_even_after_the_close(world):
    key = {"Idempotency-Key": "k"}
    first = bid(sale(world).ann, "A", 9, **key)
    assert bid(world.ann, "A", 9, **key) == first
    assert bid(world.ann, "A", 12, expect=409, **key)["error"]["code"] == "stale_version"
    assert bid(world.bob, "A", 12, **key)["number"] == 2
    world.finish()
    assert bid(world.ann, "A", 9, **key)["receipt"] == first["receipt"]
    assert "closed" in cause(bid(world.ann, "A", 20, expect=409))


def test_a_bid_that_rolled_back_leaves_no_trace(world):
    sale(world, "bid")
    before = state(world)
    with (  # noqa: PT012
        pytest.raises(KeyError),
        world.host.as_bidder(world.bob.secret, world.bob.id, write=True) as access,
    ):
        placing.place(access, ["A", "B"], "90")
        placing.place(access, ["C"], "90")
        assert live.view(access, access.auction).total == 180
        assert state(world) == before
        raise KeyError
    assert state(world) == before
    assert bid(world.ann, "C", 11)["number"] == 3
    assert leading(world) == [("ann", "AB", "30.00"), ("ann", "C", "11.00")]


@only_sqlite
def test_nothing_is_rebuilt_for_a_bid_and_levels_take_no_write_lock(world):
    sale(world, "bid")
    for visitor in range(40):
        live._kept(True)(f"practice {visitor}")
    with patch.object(Ascending, "of", side_effect=AssertionError):
        bid(world.bob, "A", 12)
        with world.host.database.transaction(write=True, scope=world.path.split("/")[-1]):
            assert levels(world.ann, "B")["to_lead"] == "18.01"


@only_sqlite
def test_a_clerks_bid_is_marked_and_obeys_terms_links_and_disqualifying(world):
    sale(world, names=("ann", "bob", "cy"), conditions="Pay in a week.")
    ann, bob, cy = (f"{world.path}/bidders/{each.id}" for each in world.bidders)

    def enter(paddle, expect):
        body = {"paddle": paddle, "lots": ["B"], "amount": 10 * paddle}
        return world.owner.api("POST", f"{world.path}/bids", body, expect)

    assert "Paddle 1 must first accept" in cause(enter(1, 409))
    assert "You must first accept" in cause(bid(world.ann, "B", 9, expect=409))
    for each in (ann, bob, cy):
        world.owner.api("POST", f"{each}/signed-terms")
    assert enter(1, 201)["receipt"]["entries"][0]["by"] == "clerk"
    assert "by" not in bid(world.bob, "B", 15)["receipt"]["entries"][0]
    world.owner.api("POST", f"{cy}/revoke")
    world.owner.post(f"{bob}/disqualify", reason="No deposit.")
    assert "revoked" in cause(enter(3, 409))
    assert "disqualified" in cause(enter(2, 409))
    assert "nobody has paddle 4" in cause(enter(4, 422))
    assert leading(world) == [("ann", "B", "10.00")]
    world.finish()
    assert lotwise.audit(as_file(world.owner.api("GET", f"{world.path}/record"))).sound


@only_sqlite
def test_everyone_has_a_paddle_and_no_bidder_learns_a_name(world):
    sale(world, "draft", names=("Annabel", "Roberta")).open()
    world.invite("Cyril")
    listed = world.owner.api("GET", f"{world.path}/bidders")["items"]
    assert sorted(each["pseudonym"] for each in listed) == ["bidder-1", "bidder-2", "bidder-3"]
    bid(world.bob, "A", 9)
    for part in ("", "/live", "/bids", "/receipt"):
        assert "Roberta" not in str(world.ann.api("GET", f"/bidders/{world.ann.id}{part}"))
    world.ann.api("GET", f"/bidders/{world.ann.id}/bids/1/receipt", expect=404)


@only_sqlite
def test_an_amendment_may_describe_a_lot_but_not_move_a_level(world):
    path = f"{sale(world, 'bid').path}/amendments"
    for change in ({"reserve": "6"}, {"withdrawn": "on"}, {"name": "D", "new": "true"}):
        answer = world.owner.post(path, **{"name": "A"} | change)
        assert answer.status_code == 422
        assert "would move the levels" in text_of(answer)
    assert world.owner.post(path, name="A", description="With a barn.").status_code == 303
    assert bid(world.bob, "AB", 31)["leads"]
    world.finish()
    assert lotwise.audit(as_file(world.owner.api("GET", f"{world.path}/record"))).sound


@only_sqlite
def test_a_share_is_shown_only_where_the_rules_say(world):
    for shows, expected in ((False, None), (True, [3, 5])):
        sale(world, "bid", shows_shares=shows)
        bid(world.ann, "A", 9)
        bid(world.bob, "B", 10)
        bid(world.bob, "B", 21)
        share = world.bob.api("GET", f"/bidders/{world.bob.id}/bids/5/share")
        assert (share and share["group"]) == expected


@only_sqlite
def test_a_bid_whose_leaders_cannot_be_found_in_time_is_not_stored(world):
    before = sale(world, "bid").dump()
    with patch.object(Ascending, "place", side_effect=UnprovedError("")):
        assert "took too long" in cause(bid(world.bob, "A", 40, expect=503))
    assert world.dump() == before
    assert bid(world.bob, "A", 40)["leads"]


@only_sqlite
def test_a_process_that_is_far_behind_finds_the_same_leaders(world):
    sale(world, "bid")
    with world.host.as_bidder(world.bob.secret, world.bob.id, write=True) as access:
        for amount in range(11, 70):
            placing.place(access, ["B"], str(amount))
    before = state(world)
    live._kept.cache_clear()
    assert state(world) == before
    world.owner.post(f"{world.path}/bidders/{world.bob.id}/disqualify", reason="No deposit.")
    assert leading(world) == [("ann", "AB", "30.00")]


def test_a_slow_reader_rebuilds_nothing_and_a_restored_database_is_believed(world, database_kind):
    restore, before = sale(world, "bid").checkpoint(), state(world)
    if database_kind == "postgresql":  # On SQLite a reader holds up the commit.
        with (
            world.host.as_bidder(world.ann.secret, world.ann.id) as slow,
            patch.object(Ascending, "of", side_effect=AssertionError),
        ):
            bid(world.bob, "C", 11)
            assert state(world)["total"] == "41.00"
            assert live.view(slow, slow.auction).total == 41
    bid(world.bob, "C", 20)
    assert state(world)["total"] == "50.00"
    restore()
    assert state(world) == before
