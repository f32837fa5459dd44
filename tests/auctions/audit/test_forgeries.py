"""Under every mechanism, no wrong result is sound, however its proof is bent or withheld."""

import copy
import random
from decimal import Decimal
from itertools import cycle, islice

import pytest

import lotwise
from mechanisms import registry
from tests.support.forgery import audited, covered, recorded
from tests.support.paths import STORED

CENT = Decimal("0.01")
ROUNDED = {"lottery", "tight-lottery", "core", "core-nearest-bid"}
"""Their prices may fall between two cents, so that either is right. The others' are whole."""
BUNDLES = ["A+B", "B+C", "A+C", "A", "B", "C+D", "D", "D"]
WEAKENINGS_EACH = 6


def market(rng, most):
    """An odd cycle keeps the LP from proving the best allocation. Each bidder has one bid."""
    return [
        (f"b{n}", lots, CENT * rng.randint(most // 2, most) * (1 + 2 * lots.count("+")))
        for n, lots in enumerate(BUNDLES)
    ]


def cleared(shown, true, name):
    """The record of clearing the `shown` bids, passed off as one of the `true` bids."""
    record, receipts = recorded(shown, mechanism=name, seed=1)
    names = {receipt["sheet"]["bidder"]: who for who, receipt in receipts.items()}
    amounts = {who: f"{amount:.2f}" for who, _, amount in true}
    for sheet in record["sheets"]:
        sheet["bids"][0]["amount"] = amounts[names[sheet["bidder"]]]
    for winner in record["result"]["winners"]:
        winner["bid"] = amounts[names[winner["bidder"]]]
    return record, {names[w["bidder"]]: Decimal(w["price"]) for w in record["result"]["winners"]}


def repriced(record, *changes):
    forged = copy.deepcopy(record)
    for place, change in changes:
        winner = forged["result"]["winners"][place]
        winner["price"] = f"{Decimal(winner['price']) + change:.2f}"
    return forged


def forgeries(bids, name, rng):
    honest, prices = cleared(bids, bids, name)
    step, winners = CENT * (1 + (name in ROUNDED)), honest["result"]["winners"]
    place = rng.randrange(len(winners))
    yield "a higher price", repriced(honest, (place, step))
    yield "a lower price", repriced(honest, (place, -step))
    if len(winners) > 1:
        yield "a price shifted to another", repriced(honest, (place, step), (place - 1, -step))

    dropped = copy.deepcopy(honest)
    del dropped["result"]["winners"][place]
    yield "a dropped winner", dropped
    swapped, won = copy.deepcopy(honest), {winner["bidder"] for winner in winners}
    loser = rng.choice([sheet for sheet in honest["sheets"] if sheet["bidder"] not in won])
    lots, amount = loser["bids"][0]["lots"], loser["bids"][0]["amount"]
    swapped["result"]["winners"][place].update(
        bidder=loser["bidder"], lots=lots, bid=amount, price=amount
    )
    yield "a loser in a winner's place", swapped

    # From here on the proof is a true one, of other bids.
    victim = rng.choice(sorted(prices))
    ignored = [(who, lots, amount * (who != victim)) for who, lots, amount in bids]
    yield "a winner's bid ignored", cleared(ignored, bids, name)[0]
    for change in (3 * step, -3 * step):
        nudged = [(who, lots, amount + change * (who not in prices)) for who, lots, amount in bids]
        record, moved = cleared(nudged, bids, name)
        if moved.keys() == prices.keys() and any(abs(moved[b] - prices[b]) >= step for b in moved):
            yield "the losers' bids nudged", record


def weaker(value, depth=3):
    """A value emptied, halved or loosened; or with one part of it so, or left out."""
    if isinstance(value, str):
        yield from ("0", f"{value}0")
    elif isinstance(value, int):
        yield from (0, value + 1)
    elif isinstance(value, list):
        yield from ([], value[: len(value) // 2])
        for part in weaker(value[-1], depth - 1) if value and depth else ():
            yield [*value[:-1], part]
    elif isinstance(value, dict):
        yield {}
        for key in value if depth else ():
            yield {other: part for other, part in value.items() if other != key}
            yield from (value | {key: part} for part in weaker(value[key], depth - 1))


def withheld(proof):
    """No proof; each key left out; and each key emptied."""
    yield None
    for key, value in proof.items():
        yield {other: part for other, part in proof.items() if other != key}
        yield from (proof | {key: part} for part in islice(weaker(value), 1))


@pytest.mark.parametrize("most", [900, 3 * 10**13], ids=["small", "vast"])
@pytest.mark.parametrize("name", registry.mechanisms())
def test_no_forgery_is_ever_sound(name, most):
    rng, passed, admits = random.Random(f"{name} {most}"), [], cycle([True, True, False])
    for round_ in range(2):
        bids = market(rng, most)
        assert audited(covered(cleared(bids, bids, name)[0])).sound
        for what, record in forgeries(bids, name, rng):
            proof = record["proof"]
            bent = rng.sample(list(weaker(proof)), WEAKENINGS_EACH) if round_ else withheld(proof)
            for given in (proof, *bent):
                result = record["result"] | {"optimal": given is proof or next(admits)}
                forged = covered(record | {"proof": given, "result": result})
                if audited(forged, proof_only=True).sound or audited(forged).sound:
                    passed.append((what, bids, given))
    assert not passed


@pytest.mark.parametrize("name", ["lottery", "tight-lottery"])
@pytest.mark.parametrize("most", [900, 3 * 10**13], ids=["small", "vast"])
def test_a_lottery_price_has_one_other_rounding_at_most(name, most):
    rng = random.Random(most)
    for _ in range(5):
        bids = market(rng, most)
        record, prices = cleared(bids, bids, name)
        for place in range(len(prices)):
            moved = (covered(repriced(record, (place, change))) for change in (CENT, -CENT))
            assert not all(audited(forged).sound for forged in moved)


@pytest.mark.parametrize("path", sorted(STORED.glob("forged/*.json")), ids=lambda path: path.stem)
def test_the_stored_forgeries_are_caught(path):
    unknown = path.stem == "unknown-mechanism"
    assert lotwise.audit(path).conclusion == ("not_established" if unknown else "unsound")
    assert not lotwise.audit(path, proof_only=True).sound


@pytest.mark.parametrize("path", sorted(STORED.glob("released/*.json")), ids=lambda path: path.stem)
def test_honest_records_of_the_first_release_are_sound(path):
    assert lotwise.audit(path).sound
