from random import Random

import lotwise
from lotwise import Curve, Measure, Simulation


def row(measure, strategy, mean, margin, note="", **point):
    return Measure(point, "core", measure, strategy, mean, mean - margin, mean + margin, 200, note)


def said(*rows, curves=()):
    return " ".join(Simulation("", rows, curves).verdicts())


def test_a_regret_of_honest_bidders_is_the_headline_in_the_json_and_the_report():
    """Hiding changes nothing with one lot, but shading pays under pay-as-bid."""
    scenario = {"market": {"kind": "single-lot"}, "mechanisms": ["pay-as-bid", "vcg"]}
    hiding = [{"strategy": "hiding", "count": 1}]
    found = lotwise.simulate(scenario | {"population": hiding, "samples": 40, "practice": 4})
    paying, truthful = found.verdicts()
    assert paying.startswith("Under pay-as-bid, honesty is beaten: bidding")
    assert truthful == "Under vcg, no strategy that was tried beats honesty."
    assert found.to_dict()["verdicts"] == [paying, truthful]
    assert paying in lotwise.simulation_report(found)


def test_a_liars_regret_counts_against_honesty_only_beyond_what_the_lie_lost():
    lost = row("gain", "overbidding", -3, 0.1)
    assert "honesty is beaten: bidding 50% instead of overbidding by 2.00 ± 0.20" in said(
        lost, row("regret", "overbidding", 5, 0.1, "bidding 50%")
    )
    assert said(lost, row("regret", "overbidding", 3, 0.1, "honest")) == (
        "Under core, no strategy that was tried beats honesty. "
        "For overbidding, a switch to honesty gains 3.00 ± 0.10."
    )


def test_one_narrow_win_among_many_comparisons_is_put_down_as_possible_chance():
    narrow = row("gain", "shading", 1.1, 1, factor=0)
    others = [row("gain", "shading", -1, 1, factor=n) for n in range(1, 20)]
    assert "honesty is beaten" in said(narrow)
    assert "honesty may be beaten: shading by 1.1 ± 1.0 (at factor 0)" in said(narrow, *others)
    assert "chance among 20 comparisons" in said(narrow, *others)


def test_no_verdict_contradicts_a_row():
    rng = Random(0)

    def some(measure, strategy, note=""):
        size = rng.choice([1e-5, 1e-3, 1])
        return row(measure, strategy, size * rng.uniform(-3, 3), size * rng.random(), note)

    for _ in range(500):
        rows = some("gain", "ring"), some("regret", "others", "bidding 90%")
        verdict = said(*rows)
        if "beats honesty." in verdict:
            assert all(each.low <= 0 for each in rows)
        for name, each in zip(("ring", "bidding 90%"), rows, strict=True):
            is_named = name in verdict.partition("honesty is beaten")[2].partition("It may")[0]
            assert each.low > 0 or not is_named
            assert name in verdict or each.low <= 1e-4


def test_one_role_that_would_deviate_spoils_the_equilibrium():
    def curves(*epsilons):
        return [Curve({}, "core", f"r{n}", (0, 1), (0, 0.5), e) for n, e in enumerate(epsilons)]

    revenue = row("revenue", "", 1, 0.1)
    assert "no equilibrium" not in said(revenue, curves=curves(1e-4, 1e-3))
    verdict = said(revenue, curves=curves(1e-4, 0.5))
    assert "no equilibrium was found: the r1 role can gain about ε = 0.5" in verdict
    assert "r0" not in verdict
