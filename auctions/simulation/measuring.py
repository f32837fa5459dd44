"""Measures on fresh samples, each with a 95% confidence interval."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import fmean

from auctions.simulation.intervals import interval
from auctions.simulation.playing import Played, Sample, Stage
from auctions.simulation.practising import Settled, swapped
from auctions.simulation.rows import Measure
from auctions.simulation.scenario import Point
from auctions.simulation.strategies.built_in import DEVIATIONS, Honest
from auctions.simulation.strategies.raising import Straightforward
from auctions.simulation.strategies.strategy import Offer
from mechanisms import registry

Columns = dict[tuple[str, str], list[float]]
"""For a measure and a group, which may be empty, its figure in each sample."""
_RATIOS = {"efficiency": ("welfare", "best"), "revenue_vs_vcg": ("revenue", "vcg")}
_STAKE = "at stake in "
"""Before a measure's name: how far off its usual figure a rare sample could be."""
_REVERSAL = "reversal of "
"""Likewise: what the better of two strategies would forgo, if it lost where the other wins."""


def measure(points: Sequence[tuple[Point, Settled]], job: tuple[int, range]) -> Columns:
    """Each gain is a paired difference: the same sample, with one seat bidding differently."""
    (point, settled), numbers = points[job[0]], job[1]
    stage, profile = Stage(point), settled.profile
    columns = defaultdict[tuple[str, str], list[float]](list)
    supply = sum(lot.supply for lot in stage.book.lots)
    under_vcg = Stage(replace(point, rules=registry.find("vcg").own(point.rules)))
    plain = Straightforward() if point.format else Honest()
    tried = {**DEVIATIONS, "honest": plain}
    for number in numbers:
        sample = Sample.measured(stage, "measuring", number)
        played = sample.play(profile)
        is_surely_best = (
            stage.mechanism.exact and not point.format and played.offers == sample.values
        )
        columns["welfare", ""].append(played.welfare)
        columns["best", ""].append(sample.best_welfare)
        columns[_STAKE + "efficiency", ""].append(0 if is_surely_best else sample.best_welfare)
        columns["revenue", ""].append(played.revenue)
        columns["lots_sold", ""].append(played.sold / max(supply, 1))
        if point.format:
            columns["bids", ""].append(sum(map(len, played.offers)))
            if point.format.may_expose(point.market):
                columns["exposure", ""].append(played.exposure)
        if point.equilibrium:
            same = Sample.measured(under_vcg, "measuring", number)
            columns["vcg", ""].append(same.play([Honest()] * len(profile)).revenue)
        for group in point.groups:
            label, seats = group.label, stage.seats_of[group.label]
            size = sum(map(len, group.seats))
            columns["utility", label].append(sum(played.utilities[n] for n in seats) / size)
            unwon = () if played.winners.intersection(seats) else seats
            missed = _highest(value for n in unwon for value in sample.values[n])
            columns[_STAKE + "utility", label].append(missed / size)
            if point.equilibrium:
                continue
            seat = sample.deviating_seat(label)
            members = len(stage.seats[seat][0])
            others = {} if group.strategy == plain else {"gain": "honest"}
            others |= {"regret": settled.deviations[label]} if point.regret else {}
            for name, other in others.items():
                instead = sample.play(swapped(profile, seat, tried[other])) if other else played
                change = (instead.utilities[seat] - played.utilities[seat]) / members
                columns[name, label].append(change if name == "regret" else -change)
                columns[_STAKE + name, label].append(_stake(played, instead, seat))
                is_proved = stage.mechanism.truthful and other == "honest"
                lesser = min(instead.utilities[seat], played.utilities[seat]) / members
                columns[_REVERSAL + name, label].append(0 if is_proved else lesser)
    return dict(columns)


def estimates(point: Point, parts: Sequence[Columns], settled: Settled) -> Iterator[Measure]:
    """A ratio is of two means, with the delta method's interval."""
    columns = {key: [figure for part in parts for figure in part[key]] for key in parts[0]}
    notes: Mapping[str, Mapping[str, str]] = {"gain": settled.learnt, "regret": settled.deviations}
    if point.format:
        instead = {group.label: "over straightforward bidding" for group in point.groups}
        notes = {"gain": instead, "bids": {"": point.format.description}}

    def estimate(name: str, label: str, figures: list[float], scale: float = 1) -> Measure:
        stakes = columns.get((_STAKE + name, label), [0])
        is_random = min(stakes) < max(stakes)
        has_won = name == "utility" and not all(stakes)  # Then winning was seen to change nothing.
        at_stake = max(stakes) / scale if is_random and not has_won else 0
        reversal = max(columns.get((_REVERSAL + name, label), [0]))
        found = interval(figures, point.batches(len(figures)), at_stake, reversal)
        note = notes.get(name, {}).get(label, "")
        return Measure(dict(point.swept), point.mechanism, name, label, *found, len(figures), note)

    for name, (above, below) in _RATIOS.items():
        if (below, "") in columns:
            tops, bottoms = columns[above, ""], columns.pop((below, ""))
            if scale := fmean(bottoms):
                ratio, pairs = fmean(tops) / scale, zip(tops, bottoms, strict=True)
                yield estimate(name, "", [ratio + (a - ratio * b) / scale for a, b in pairs], scale)
            elif not any(tops):  # Something has no share of nothing.
                yield estimate(name, "", [1.0] * len(tops))
    del columns["welfare", ""]
    for (name, label), figures in columns.items():
        if not name.startswith((_STAKE, _REVERSAL)):
            yield estimate(name, label, figures)


def _stake(one: Played, other: Played, seat: int) -> float:
    """If the seat bid differently in the two: its utility, or the change in its highest bid."""
    if one.offers[seat] == other.offers[seat]:
        return 0
    change = _highest(one.offers[seat]) - _highest(other.offers[seat])
    return max(abs(change), abs(one.utilities[seat]), abs(other.utilities[seat]))


def _highest(offers: Iterable[Offer]) -> float:
    return max((offer.amount for offer in offers), default=0)
