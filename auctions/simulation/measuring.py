"""Measures on fresh samples, each with a 95% confidence interval."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from scipy.special import stdtrit

from auctions.simulation.playing import Sample, Stage
from auctions.simulation.practising import Settled, deviating_seat, first_seats, swapped
from auctions.simulation.scenario import Point
from auctions.simulation.strategies.built_in import DEVIATIONS, Honest
from mechanisms import registry

Columns = dict[tuple[str, str], list[float]]
"""For a measure and a group, which may be empty, its figure in each sample."""
_RATIOS = {"efficiency": ("welfare", "best"), "revenue_vs_vcg": ("revenue", "vcg")}


@dataclass(frozen=True)
class Estimate:
    """One measure: for the whole auction, or for a `strategy`'s group."""

    measure: str
    strategy: str
    mean: float
    low: float
    high: float
    samples: int
    note: str = ""


def measure(points: Sequence[tuple[Point, Settled]], job: tuple[int, range]) -> Columns:
    """Each gain is a paired difference: the same sample, with one seat bidding differently."""
    (point, settled), numbers = points[job[0]], job[1]
    stage, profile, columns = (
        Stage(point),
        settled.profile,
        defaultdict[tuple[str, str], list[float]](list),
    )
    supply, first = sum(lot.supply for lot in stage.book.lots), first_seats(point)
    under_vcg = Stage(replace(point, rules=registry.find("vcg").own(point.rules)))
    for number in numbers:
        sample = Sample(stage, "measuring", number)
        played = sample.play(profile)
        columns["welfare", ""].append(played.welfare)
        columns["best", ""].append(sample.best_welfare)
        columns["revenue", ""].append(played.revenue)
        columns["lots_sold", ""].append(played.sold / max(supply, 1))
        if point.equilibrium:
            honestly = Sample(under_vcg, "measuring", number).play([Honest()] * len(profile))
            columns["vcg", ""].append(honestly.revenue)
        for group in point.groups:
            label, own = group.label, played.utilities[first[group.label] :][: len(group.seats)]
            columns["utility", label].append(sum(own) / sum(map(len, group.seats)))
            if point.equilibrium:
                continue
            seat = deviating_seat(point, label, number)
            members = len(stage.seats[seat][0])
            others = {} if type(group.strategy) is Honest else {"gain": "honest"}
            others |= {"regret": settled.deviations[label]} if point.regret else {}
            for name, other in others.items():
                instead = (
                    sample.play(swapped(profile, seat, DEVIATIONS[other])) if other else played
                )
                change = (instead.utilities[seat] - played.utilities[seat]) / members
                columns[name, label].append(change if name == "regret" else -change)
    return dict(columns)


def estimates(parts: Sequence[Columns], settled: Settled) -> Iterator[Estimate]:
    """Student's intervals. A ratio is of two means, with the delta method's interval."""
    columns = {key: [figure for part in parts for figure in part[key]] for key in parts[0]}
    for name, (above, below) in _RATIOS.items():
        if (below, "") in columns:
            tops, bottoms = columns[above, ""], columns.pop((below, ""))
            scale = fmean(bottoms)
            ratio = fmean(tops) / scale if scale else 1.0
            pairs = zip(tops, bottoms, strict=True)
            yield _estimate(name, "", [ratio + (a - ratio * b) / (scale or 1) for a, b in pairs])
    del columns["welfare", ""]
    notes: Mapping[str, Mapping[str, str]] = {"gain": settled.learnt, "regret": settled.deviations}
    for (name, label), figures in columns.items():
        yield replace(_estimate(name, label, figures), note=notes.get(name, {}).get(label, ""))


def _estimate(name: str, label: str, figures: list[float]) -> Estimate:
    count, mean = len(figures), fmean(figures)
    error = math.hypot(*(figure - mean for figure in figures)) / math.sqrt(count * (count - 1))
    margin = float(stdtrit(count - 1, 0.975)) * error
    low, mean, high = (round(x, 10) + 0.0 for x in (mean - margin, mean, mean + margin))
    return Estimate(name, label, mean, low, high, count)
