"""Profiles that are not equilibria, in which what a bidder could gain is known."""

import pytest

import lotwise
from auctions.simulation.equilibria import best_response
from auctions.simulation.equilibria.symmetry import unlike_bundles
from auctions.simulation.markets.single_minded import Custom


def role(name, bundles, **keys):
    return {"name": name, "bundles": [list(lots) for lots in bundles.split()], **keys}


def first_price(*roles, **table):
    market, table = {"kind": "single-minded", "roles": list(roles)}, {"clearings": 250} | table
    scenario = {"market": market, "mechanisms": ["pay-as-bid"], "samples": 2}
    return lotwise.simulate(scenario | {"equilibrium": table})


def test_a_bundle_with_no_rival_and_a_role_held_to_honesty_are_both_found_out():
    """B's bidder pays half their value for nothing; the honest one wins for half of theirs."""
    found = first_price(role("pair", "A B"), role("lone", "A"), honest=["lone"])
    (curve,), (pair, lone) = found.equilibria, found.by_measure()["regret"]
    assert curve.epsilon == pytest.approx(0.5, abs=0.02)
    assert "for B at a value of 1" in pair.note
    assert lone.mean == pytest.approx(0.5, abs=0.05)
    spoilt, held = found.verdicts()
    assert "no equilibrium was found: the pair role" in spoilt
    assert "the lone role is held to honesty, but would gain" in held


def test_a_wrong_profile_is_refuted_whatever_its_tables_claim(monkeypatch):
    """Against a rival who bids 90%, the top value gains 0.5²/0.9 by bidding 0.5, and not 0.1."""
    wrong = lotwise.Curve({}, "pay-as-bid", "bidder", (0, 1), (0, 0.9), epsilon=1e-6)
    monkeypatch.setattr(best_response, "find", lambda *_: [wrong])
    found = first_price(role("bidder", "A", count=2))
    assert found.equilibria[0].epsilon == pytest.approx(0.25 / 0.9 - 0.1, abs=0.03)
    assert "no equilibrium was found" in next(found.verdicts())


def test_a_far_stronger_bidder_just_outbids_the_weak_ones_top_value():
    found = first_price(role("weak", "A"), role("strong", "A", high=100), honest=["weak"])
    assert found.equilibria[0].bids[-1] == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize(
    ("bundles", "others", "unlike"),
    [
        ("A B", "AB", [0]),
        ("A B", "A", [0, 1]),
        ("A B C", "AB BC", [0, 1]),
        ("AB BC CA", "Z", [0]),
        ("AB BC CA DE EF FG GD", "Z", [0, 3]),
    ],
)
def test_a_bundle_stands_only_for_its_mirror_images(bundles, others, unlike):
    market = Custom.model_validate({"roles": [role("others", others), role("own", bundles)]})
    assert unlike_bundles(market, market.cast[1]) == unlike
