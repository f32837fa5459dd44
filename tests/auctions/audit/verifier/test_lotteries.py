"""A host who hides in a lottery's tolerances, or thins where the search would not."""

from decimal import Decimal
from fractions import Fraction

import pytest

import lotwise
from auctions.audit.packing_again import packed_again
from auctions.audit.verifier.verify import verify
from auctions.clearing.draw import ticket_from_seed
from benchmarks.market import benchmark_market
from mechanisms.lotteries import tight_lottery
from solvers.packing import tight
from solvers.packing.iterated_packing import decompose
from solvers.packing.lottery import Holding, Lottery
from solvers.packing.ranges import size, take
from tests.mechanisms.lotteries.test_tight_lottery import plane
from tests.support.forgery import audited, covered, detail, failed, recorded, statuses
from tests.support.paths import STORED

TIGHT = {"mechanism": "tight-lottery", "seed": 1}
TRIANGLE = [("ann", "A+B", 18), ("bob", "B+C", 17), ("cy", "A+C", 16)]


def with_tickets(record, tickets, holdings):
    record["lottery"].update(tickets=tickets, holdings=holdings)
    record["draw"]["ticket"] = ticket_from_seed("1", tickets)


def number_of(record, amount):
    bids = [bid["amount"] for sheet in record["sheets"] for bid in sheet["bids"]]
    return str(bids.index(f"{amount:.2f}"))


def thinned_by_the_host(monkeypatch, bids, factor, **options):
    """The bidder served best gets only a `factor` of that. All else follows honestly."""

    def cut(packed, graph):
        victim = max(packed.served, key=packed.served.get)
        steps = Fraction(int(packed.served[victim] * factor * 10**6), 10**6)
        finer = 2**52 // packed.lottery.tickets
        holdings = []
        for held in packed.lottery.holdings:
            ranges = tuple((start * finer, end * finer) for start, end in held.ranges)
            if victim in graph.edges[held.edge]:
                ranges = take(ranges, int(size(ranges) * steps / packed.served[victim]))
            holdings.append(Holding(held.edge, 1, ranges))
        lottery = Lottery(packed.lottery.tickets * finer, tuple(holdings))
        return tight.Thinned(lottery, {**packed.served, victim: steps})

    with monkeypatch.context() as host:
        host.setattr(tight_lottery, "fit", lambda *_: None)
        host.setattr(
            tight_lottery, "thin", lambda graph, *rest: cut(tight.thin(graph, *rest), graph)
        )
        return recorded(bids, **TIGHT, **options)[0]


def thinning_in(version, record):
    claims, case = verify(record)
    case.record = case.record | {"version": version}
    return next(c for c in packed_again(case, claims, lambda: 60) if c.name == "thinning")


@pytest.mark.parametrize("missing", [10**7, 10**4, 100])
def test_odds_that_are_a_hair_short_do_not_move_a_price(missing):
    """By its odds, the winner would keep 8 × 10^14 cents over `1 − missing / 10^15`."""
    record, _ = recorded([("ann", "A", 9 * 10**12), ("bob", "A", 10**12)], seed=1)
    with_tickets(record, 10**15, {number_of(record, 9 * 10**12): [[0, 10**15 - missing]]})
    record["result"]["winners"][0]["price"] = f"{10**12 - Decimal(missing) * 8 / 1000:.2f}"
    audit = audited(covered(record))
    assert not audit.sound
    assert audit.conclusion == "unsound" or audit.off_by >= Decimal(missing) * 8 / 1000


@pytest.mark.parametrize(("part", "verdict"), [(10**4, "unsound"), (10**9, "not_established")])
def test_shares_that_lean_towards_a_near_tie_do_not_move_a_price(part, verdict):
    """Ann on B and Bob on A is one cent worse, so a sliver of it hardly shows in the bounds."""
    big = 10**11
    bids = [("ann", "A", 9 * big), ("ann", "B", 5 * big), ("bob", "A", 4 * big), ("bob", "C", 0.01)]
    record, receipts = recorded(bids, seed=1)
    ann, proof = receipts["ann"]["sheet"]["bidder"], record["proof"]
    ann_a, ann_b, bob_a, bob_c = (number_of(record, amount) for *_, amount in bids)
    one, cent = 10 ** proof["share_digits"], 10 ** proof["price_digits"]
    most, rest = str(one - one // part), str(one // part)
    proof["optimum"] = {
        "shares": {ann_a: most, bob_c: most, ann_b: rest, bob_a: rest},
        "prices": {"0": str(400 * big * cent), "2": str(cent)},
    }
    none = dict.fromkeys(proof["optimum"]["shares"], "0")
    for bidder in proof["without"]:
        left = bob_a if bidder == ann else ann_a
        proof["without"][bidder] = {
            "shares": none | {left: str(one)},
            "prices": {"0": "0", "2": "0"},
        }
    first, last = [[0, part - 1]], [[part - 1, part]]
    with_tickets(record, part, {ann_a: first, bob_c: first, ann_b: last, bob_a: last})
    kept = (500 * big + 1) * 9 / (9 - Fraction(4, part))
    winner, bob = sorted(record["result"]["winners"], key=lambda w: w["bidder"] != ann)
    bob["price"] = "0.01"
    assert winner["price"] == "399999999999.99"
    winner["price"] = f"{Decimal(round(900 * big - kept)) / 100:.2f}"
    audit = audited(covered(record))
    assert (audit.conclusion, statuses(audit, "failed") - {"optimum"}) == (verdict, set())
    assert verdict == "unsound" or audit.off_by >= Decimal("399999999999.99") - Decimal(
        winner["price"]
    )


def test_the_thinnest_bidders_price_is_checked():
    assert "should be 900.00" in detail(
        lotwise.audit(STORED / "forged/tight-free-lot.json"), "prices"
    )


def test_the_largest_amounts_are_priced_to_the_cent_in_a_tangled_market():
    bids = benchmark_market(1000, smallest_bundle=2).bids
    record, _ = recorded([(b.bidder, b.lots, b.amount * 10**12 + 1) for b in bids], seed=1)
    assert audited(record, proof_only=True).sound


@pytest.mark.parametrize("factor", [Fraction(1, 2), Fraction(999_999, 10**6)])
def test_thinning_a_bidder_with_room_fails_without_a_search(monkeypatch, factor):
    record = thinned_by_the_host(monkeypatch, [("ann", "A+B", 3), ("bob", "C", 2)], factor, scale=1)
    assert "thinning" in failed(record, proof_only=True)


def test_the_plain_lottery_may_not_stand_in_for_a_tight_one_that_fits(monkeypatch):
    def plain(graph, x, scale, ratio):
        return tight.Thinned(decompose(graph, x, ratio), dict.fromkeys(graph.side, scale / ratio))

    with monkeypatch.context() as host:
        host.setattr(tight_lottery, "fit", plain)
        record, _ = recorded([("ann", "A+B", 3), ("bob", "C", 2)], **TIGHT)
    assert failed(record, proof_only=True) == {"thinning"}


@pytest.mark.parametrize(("bids", "scale"), [(TRIANGLE, "1.5"), (plane(3), "1.5")])
def test_thinning_among_rivals_is_caught_by_the_search(monkeypatch, bids, scale):
    monkeypatch.setattr("auctions.audit.packing_again._MOST_ORDERS", 5)
    record = thinned_by_the_host(monkeypatch, bids, Fraction(995, 1000), scale=scale)
    assert audited(record, proof_only=True).conclusion == "not_established"
    assert thinning_in(2, record).status == "failed"
    assert thinning_in(1, record).status == "not_checkable"


@pytest.mark.parametrize(
    "bids",
    [
        pytest.param(benchmark_market(100, smallest_bundle=2, seed=1), id="tangled"),
        pytest.param([(n, f"{n % 5}+{(n + 1) % 5}", 7) for n in range(10)], id="twins"),
    ],
)
def test_honest_thinning_is_repeated_exactly_without_the_names(bids):
    record, _ = recorded(bids, **TIGHT, scale=1)
    claim = thinning_in(2, record)
    assert (claim.status, "same bidders" in claim.detail) == ("passed", True)


def test_thinning_is_in_doubt_without_time_or_a_solver():
    record, _ = recorded(TRIANGLE, **TIGHT, scale=1)
    for options in ({"proof_only": True}, {"time_limit": 1e-9}):
        audit = audited(record, **options)
        assert (audit.conclusion, audit.off_by >= 16) == ("not_established", True)
    claims, case = verify(record)
    assert any("time limit" in claim.detail for claim in packed_again(case, claims, lambda: 0))
    assert audited(record).sound


def test_thinning_in_the_order_of_names_comes_with_a_caveat():
    audit = lotwise.audit(STORED / "released/thinned.json")
    assert (audit.sound, "order of the bidders' names" in audit.caveats[-1]) == (True, True)
