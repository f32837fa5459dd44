"""Any goal as weights of 0 and up to maximise, which is all that solvers know; and the way back."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import maximum_flow

from auctions.problems.instance import Instance
from solvers.model.checker import TOLERANCE
from solvers.model.filling import fill_and_price
from solvers.model.hypergraph import Floats, Ints
from solvers.model.problems import Assignment, Packable
from solvers.model.whole_numbers import in_whole_units

_EXACT_ERROR = 3e-13
"""The share of its total by which a finished search in floating point may be off."""


class Figures(NamedTuple):
    """An answer in the problem's own numbers."""

    value: float
    bound: float
    filled: int = 0
    fills_most: bool = True
    """Whether it is known that no answer fills more. Only a goal that fills first asks this."""


@dataclass(frozen=True, eq=False)
class Filling:
    """Filling first, as one weight: a `reward` for each unit filled, less the option's `excess`.

    The excess is what an option is worse by than the best rate for each unit. Answers that fill
    alike differ in their totals just as in their excess, and the reward outweighs any excess.
    """

    instance: Instance
    sizes: Ints
    excess: Floats
    reward: float

    @classmethod
    def of(cls, instance: Instance) -> Self:
        """With a reward of twice the most excess that any answer could have."""
        option, resource, units = instance.usage
        count, used = len(instance.weights), instance.named["resource"].capacities
        uses = np.bincount(option, units, count).astype(np.int64)
        sizes = uses if instance.goal.fills == "resources" else np.ones_like(uses)
        costs = -instance.goal.sign * instance.weights
        excess = (costs - (costs / sizes).min() * sizes).clip(0)
        dearest = np.zeros(len(used))
        np.maximum.at(dearest, resource, (excess / uses)[option])
        offered = np.bincount(resource, units * instance.column("copies")[option], len(used))
        return cls(instance, sizes, excess, 2 * float(dearest @ np.minimum(used, offered)) or 1)

    @property
    def weights(self) -> Floats:
        """What a solver maximises."""
        return (self.reward * self.sizes - self.excess).clip(0)

    def sharper(self, copies: Ints) -> Self | None:
        """Once these copies are known to fill the most, their own excess is all that a reward must
        outweigh. A smaller one leaves more digits for the costs."""
        reward = 2 * float(self.excess @ copies)
        return replace(self, reward=reward) if 0 < reward < self.reward / 4 else None

    def figures(self, copies: Ints, bound: float, *, is_exact: bool) -> Figures:
        """No answer weighs more than `bound`, so none that fills as much has less excess than the
        rest of its reward. Totals are multiples of the numbers' common unit, and so is the gap."""
        filled, excess = int(self.sizes @ copies), math.fsum(self.excess * copies)
        value = math.fsum(self.instance.weights * copies)
        bound *= 1 + (_EXACT_ERROR if is_exact else 2 * TOLERANCE)
        gap = max(excess - max(self.reward * filled - bound, 0), 0)
        unit = in_whole_units(np.abs(self.instance.weights))[1]
        gap = 0 if gap <= TOLERANCE * excess else unit * math.floor(gap / unit + 1e-6)
        fills_most = bound < self.reward * (filled + 0.5)
        return Figures(value, value + self.instance.goal.sign * gap, filled, fills_most)


def with_zeros(problem: Packable, taken: Ints, worth: Floats) -> Ints:
    """Without the edges that are `worth` less than nothing, and with those worth nothing that fit.

    A solver is indifferent to both, since it sees them all at 0.
    """
    taken = np.where(worth < 0, 0, taken)
    if isinstance(problem, Assignment):
        return _with_most_pairs(problem, taken, np.flatnonzero((worth == 0) & (taken == 0)))
    packing = replace(problem.packing, weights=np.ones(len(worth)))
    return fill_and_price(packing, taken, np.flatnonzero(worth == 0).tolist())[0]


def _with_most_pairs(problem: Assignment, taken: Ints, spare: Ints) -> Ints:
    """A largest flow through the spare edges, within the room that is left."""
    if not spare.size:
        return taken
    lefts, rights = len(problem.left_capacities), len(problem.right_capacities)
    left_room = problem.left_capacities - np.bincount(problem.left, taken, lefts)
    right_room = problem.right_capacities - np.bincount(problem.right, taken, rights)
    source, sink = lefts + rights, lefts + rights + 1
    left, right = problem.left[spare], lefts + problem.right[spare]
    tails = np.concatenate([np.full(lefts, source), left, lefts + np.arange(rights)])
    heads = np.concatenate([np.arange(lefts), right, np.full(rights, sink)])
    room = np.concatenate([left_room, np.ones(len(spare)), right_room]).astype(np.int32)
    ends = tails.astype(np.int32), heads.astype(np.int32)
    flow = maximum_flow(sparse.csr_array((room, ends), (sink + 1, sink + 1)), source, sink).flow
    _, first, pair = np.unique(left * np.int64(sink) + right, True, True)
    # Parallel edges share one arc of the flow: as many of them are taken as it carries.
    order = np.argsort(pair, kind="stable")
    earlier = np.arange(len(order)) - np.searchsorted(pair[order], pair[order])
    carried = np.asarray(flow[left[first], right[first]]).ravel()
    taken[spare[order[earlier < carried[pair[order]]]]] = 1
    return taken
