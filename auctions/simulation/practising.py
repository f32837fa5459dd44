"""What is settled on practice samples, so that it can then be measured on fresh ones."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from auctions.simulation.playing import Profile, Sample, Stage
from auctions.simulation.scenario import Point
from auctions.simulation.strategies.built_in import (
    DEVIATIONS,
    FACTORS,
    BestResponse,
    Learner,
    Mixed,
    Shading,
)
from auctions.simulation.strategies.strategy import Strategy

_PASSES = 3


@dataclass(frozen=True)
class Settled:
    """Each seat's strategy; and for each group what it learnt, and the best deviation found."""

    profile: Profile
    learnt: dict[str, str]
    deviations: dict[str, str]


def swapped(profile: Profile, seat: int, strategy: Strategy) -> Profile:
    """The profile in which one seat alone has changed."""
    return [*profile[:seat], strategy, *profile[seat + 1 :]]


def practise(points: Sequence[Point], number: int) -> Settled:
    """Learners learn, best responders take turns, and then each group looks for a deviation."""
    stage = Stage(point := points[number])
    profile, learnt = _learn(stage, [group.strategy for _, group in stage.seats])
    samples = [Sample(stage, "practice", n) for n in range(point.practice)]
    responders = [group for group in point.groups if isinstance(group.strategy, BestResponse)]
    for _pass in range(_PASSES if sum(len(group.seats) for group in responders) > 1 else 1):
        for group in responders:
            learnt[group.label] = best = _best(samples, profile, group.label) or learnt.get(
                group.label, "honest"
            )
            seats = zip(stage.seats, profile, strict=True)
            profile = [DEVIATIONS[best] if own is group else old for (_, own), old in seats]
    deviations = {g.label: _best(samples, profile, g.label) for g in point.groups if point.regret}
    return Settled(profile, learnt, deviations)


def _best(samples: list[Sample], profile: Profile, label: str) -> str:
    """The deviation that did best, if any beat the present one by more than rounding."""
    seats = [sample.deviating_seat(label) for sample in samples]

    def total(strategy: Strategy | None) -> float:
        return math.fsum(
            sample.play(swapped(profile, seat, strategy or profile[seat])).utilities[seat]
            for sample, seat in zip(samples, seats, strict=True)
        )

    rounding = float(samples[0].stage.book.unit.amount(len(samples)))
    totals = {"": total(None) + rounding} | {name: total(s) for name, s in DEVIATIONS.items()}
    return max(totals, key=totals.__getitem__)


def _learn(stage: Stage, profile: Profile) -> tuple[Profile, dict[str, str]]:
    """Hedge with full information. A group learns as one, and a random member explores."""
    point = stage.point
    rounds = {g.label: g.strategy.rounds for g in point.groups if isinstance(g.strategy, Learner)}
    totals = {label: [0.0] * len(FACTORS) for label in rounds}
    spreads = dict.fromkeys(rounds, 0.0)

    def mixes() -> dict[str, Mixed]:
        found = {}
        for label, own in totals.items():
            rate = math.sqrt(8 * math.log(len(own)) / spreads[label]) if spreads[label] else 0
            found[label] = Mixed(weights=tuple(math.exp(rate * (t - max(own))) for t in own))
        return found

    def now() -> Profile:
        mixed = mixes()
        return [mixed.get(g.label, old) for (_, g), old in zip(stage.seats, profile, strict=True)]

    for number in range(max(rounds.values(), default=0)):
        sample, present = Sample(stage, "learning", number), now()
        for label in (label for label in rounds if number < rounds[label]):
            seat = sample.deviating_seat(label)
            tries = (swapped(present, seat, Shading(factor=factor)) for factor in FACTORS)
            gains = [sample.play(tried).utilities[seat] for tried in tries]
            totals[label] = [total + gain for total, gain in zip(totals[label], gains, strict=True)]
            spreads[label] += (max(gains) - min(gains)) ** 2

    def mean(mix: Mixed) -> float:
        return sum(f * w for f, w in zip(FACTORS, mix.weights, strict=True)) / sum(mix.weights)

    return now(), {label: f"bidding {mean(mix):.0%} on average" for label, mix in mixes().items()}
