"""A simulation's headlines. They are read off its rows, so that the two cannot disagree."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from auctions.simulation.rows import Curve, Measure, setting
from auctions.simulation.scenario import BATCHES, FORMATS

_ROUNDING = 1e-4
_NEAR_ENOUGH = 0.01
"""The largest ε of an equilibrium, as a share of the weakest role's top value."""


def verdicts(measures: Sequence[Measure], curves: Sequence[Curve]) -> Iterator[str]:
    """For each mechanism, what beats honesty and who would rather switch; then the equilibria."""
    for mechanism in dict.fromkeys(row.mechanism for row in measures):
        own = [c for c in curves if c.mechanism == mechanism]
        rows = [m for m in measures if m.mechanism == mechanism and m.measure in ("gain", "regret")]
        if mechanism in FORMATS:
            yield " ".join(_on_open_format([m for m in measures if m.mechanism == mechanism]))
        elif rows and not own:
            yield " ".join(_on_strategies(mechanism, rows))
        for where in dict.fromkeys(map(_where, own)):
            here = [curve for curve in own if _where(curve) == where]
            yield from _on_equilibrium(here, [row for row in rows if _where(row) == where])


def _on_strategies(mechanism: str, rows: list[Measure]) -> Iterator[str]:
    gains = {(_where(row), row.strategy): row for row in rows if row.measure == "gain"}
    regrets = [row for row in rows if row.measure == "regret" and row.note]
    lies = [*gains.values()] + [
        _over_honesty(row, gains.get((_where(row), row.strategy)))
        for row in regrets
        if row.note != "honest"
    ]
    comparisons = sum(row.low < row.high for row in lies)
    clear = [row for row in lies if _lowest(row, comparisons) > _ROUNDING]
    named = {row.strategy for row in clear}
    unclear = [row for row in lies if row.strategy not in named and row.mean > _ROUNDING]
    if clear:
        yield f"Under {mechanism}, honesty is beaten: {_listed(clear)}."
        if likely := [row for row in unclear if row.low > 0]:
            yield f"It may also be beaten, unless by chance: {_listed(likely)}."
    elif unclear:
        yield f"Under {mechanism}, honesty may be beaten: {_listed(unclear)}."
        among = f" among {comparisons} comparisons" * (comparisons > 1)
        yield f"That could be chance{among}; more samples would tell."
    else:
        but = " by more than rounding" * any(row.low > 0 for row in lies)
        yield f"Under {mechanism}, no strategy that was tried beats honesty{but}."
    liars = [row for row in regrets if (_where(row), row.strategy) in gains]
    for row in _best_of_each(row for row in liars if row.low > 0):
        better = "honesty" if row.note == "honest" else row.note
        yield f"For {row.strategy}, a switch to {better} gains {row.text}{_where(row)}."


def _on_open_format(rows: list[Measure]) -> Iterator[str]:
    """It is not truthful, and no deviation is searched for; so nothing is said to be best."""
    gains = [row for row in rows if row.measure == "gain"]
    comparisons = sum(row.low < row.high for row in gains)
    yield f"Under {rows[0].mechanism}, no way of bidding is known to be best, and none was sought."
    if clear := [row for row in gains if _lowest(row, comparisons) > _ROUNDING]:
        yield f"Straightforward bidding is beaten: {_listed(clear)}."
    elif gains:
        yield "No strategy that was tried clearly beats straightforward bidding."
    for row in _best_of_each(row for row in rows if row.measure == "exposure" and row.mean):
        yield f"Winners pay {row.text} more in an auction than their lots are worth{_where(row)}."


def _over_honesty(regret: Measure, gain: Measure | None) -> Measure:
    """A deviation beats honesty by what it adds to the group's gain. An honest group has none.
    The two margins add up too, which errs on the wide side."""
    row = replace(regret, strategy=f"{regret.note} instead of {regret.strategy}")
    if gain is None:
        return replace(row, strategy=regret.note) if regret.strategy == "honest" else row
    return replace(
        row, mean=row.mean + gain.mean, low=row.low + gain.low, high=row.high + gain.high
    )


def _lowest(row: Measure, comparisons: int) -> float:
    """The low end of an interval that holds for all the comparisons at once, by Bonferroni."""
    from scipy.special import stdtrit  # A server that shows no results need not load it.

    freedom = min(row.samples, BATCHES) - 1
    widening = stdtrit(freedom, 1 - 0.025 / max(comparisons, 1)) / stdtrit(freedom, 0.975)
    return row.mean - float(widening) * (row.mean - row.low)


def _on_equilibrium(curves: list[Curve], regrets: list[Measure]) -> Iterator[str]:
    """One role that would deviate spoils the equilibrium for all."""
    under = f"Under {curves[0].mechanism}{_where(curves[0])}"
    worst = max(curves, key=lambda curve: curve.epsilon)
    if worst.epsilon > _NEAR_ENOUGH * min(curve.values[-1] for curve in curves):
        yield (
            f"{under}, no equilibrium was found: the {worst.role} role can gain about "
            f"ε = {worst.epsilon:.2g} by another bid. If a role's bundles face different rivals, "
            "give each a role of its own; otherwise more clearings may help."
        )
    else:
        for curve in curves:
            yield (
                f"{under}, the {curve.role} role bids {curve.bids[-1]:.3f} at its top value. The "
                f"most that it gains by another bid is estimated at ε = {curve.epsilon:.1e}."
            )
    strategic = {curve.role for curve in curves}
    for row in regrets:
        if row.strategy not in strategic and row.low > 0:
            yield (
                f"{under}, the {row.strategy} role is held to honesty, but would gain {row.text} "
                f"by {row.note}."
            )


def _best_of_each(rows: Iterable[Measure]) -> list[Measure]:
    """Each strategy's best setting, the largest gain first."""
    best: dict[str, Measure] = {}
    for row in sorted(rows, key=lambda row: -row.mean):
        best.setdefault(row.strategy, row)
    return list(best.values())


def _listed(rows: Iterable[Measure]) -> str:
    return "; ".join(f"{row.strategy} by {row.text}{_where(row)}" for row in _best_of_each(rows))


def _where(row: Measure | Curve) -> str:
    return f" (at {setting(row.point)})" if row.point else ""
