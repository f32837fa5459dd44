"""Section 2 of "Simultaneous Matchings": every variable may take every value."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from solvers.model.contract import Found, Settings
from solvers.model.errors import UnsuitableError
from solvers.model.hypergraph import Ints
from solvers.model.problems import Simultaneous
from solvers.simultaneous.programs import perfect_simultaneous

Groups = frozenset[int]
_MOST_GROUPS = 4
"""Up to here, counting decides. With five, variables can clash in a ring, which needs three values
though no three of them all clash."""
_INSTEAD = 'Use "perfect-simultaneous".'


def complete_simultaneous(problem: Simultaneous, settings: Settings) -> Found:
    """Give every variable a value, where each may take any, and no group may repeat one.

    Variables in more groups choose first, each the first value that is free in all its groups. For
    two groups that is the paper's construction, and for three or four it meets the conditions that
    the paper leaves to the reader.

    Guarantee: everyone is served, or counting shows that there is no way, if at most four groups
    overlap. Cost: one sort of the edges. With more groups it is NP-hard (Proposition 1), so what
    these steps leave open goes to the integer program, which stops at the limits. Paper:
    Elbassioni, Katriel, Kutz and Mahajan, "Simultaneous Matchings", section 2.

    >>> import lotwise
    >>> groups = {"x": "a+b", "y": "b+c", "z": "a+c"}
    >>> exams = [{"exam": e, "slot": s, "groups": g} for e, g in groups.items() for s in "12"]
    >>> print(lotwise.solve(exams, "complete-simultaneous").notes[0].partition(".")[0])
    There is no way to serve everyone: 3 owners must all differ, and the resources number 2
    """
    edge = _edge_table(problem)
    values = edge.shape[1]
    chosen = first_fit(problem.groups_of)
    served = np.flatnonzero(chosen < values)
    taken = np.zeros(len(problem.weights), dtype=np.int64)
    taken[edge[served, chosen[served]]] = 1
    if len(served) == len(chosen):
        return Found(taken=taken, guarantee=1)
    if (needed := values_needed(problem.groups_of)) > values:
        note = (
            f"There is no way to serve everyone: {needed:,} owners must all differ, and the "
            f"resources number {values:,}. This answer serves only some."
        )
        return Found(taken=taken, notes=(note,))
    return perfect_simultaneous(problem, settings)


def first_fit(groups_of: Sequence[Groups]) -> Ints:
    """A value for each variable, numbered from 0, as if there were no end of them."""
    chosen = np.zeros(len(groups_of), dtype=np.int64)
    used: defaultdict[int, set[int]] = defaultdict(set)
    for groups, variables in sorted(_classes(groups_of).items(), key=lambda c: -len(c[0])):
        if not groups:
            continue
        barred = set[int]().union(*(used[group] for group in groups))
        free = [value for value in range(len(barred) + len(variables)) if value not in barred]
        chosen[variables] = values = free[: len(variables)]
        for group in groups:
            used[group].update(values)
    return chosen


def values_needed(groups_of: Sequence[Groups]) -> int:
    """So many variables all clash. If at most four groups overlap, `first_fit` uses no more values.

    They are a whole group, or else variables that are in several. Among four groups, two of those
    can share a value only if they are in opposite pairs of groups, so the commoner pair counts.
    """
    members = Counter(group for groups in groups_of for group in groups)
    shared = Counter(groups for groups in groups_of if len(groups) > 1)
    largest_group, overlapping = max(members.values(), default=1), Groups().union(*shared)
    if len(overlapping) > _MOST_GROUPS:
        return largest_group
    splits = {frozenset({groups, overlapping - groups}) for groups in shared}
    return max(largest_group, sum(max(shared[side] for side in split) for split in splits))


def _classes(groups_of: Sequence[Groups]) -> dict[Groups, list[int]]:
    """The variables that are in exactly the same groups."""
    classes: defaultdict[Groups, list[int]] = defaultdict(list)
    for variable, groups in enumerate(groups_of):
        classes[groups].append(variable)
    return classes


def _edge_table(problem: Simultaneous) -> Ints:
    """The edge from each variable to each value. Refuses a graph in which the choice matters."""
    values, value = np.unique(problem.value, return_inverse=True)
    shape = len(problem.groups_of), len(values)
    pairs, edges = np.unique(problem.variable * len(values) + value, return_index=True)
    if missing := shape[0] * shape[1] - len(pairs):
        raise UnsuitableError(
            f"every owner must have an option for every resource, and the table lacks {missing:,} "
            f"of those {shape[0] * shape[1]:,}. {_INSTEAD}"
        )
    table = edges.reshape(shape)
    if (problem.weights != problem.weights[table[problem.variable, 0]]).any():
        raise UnsuitableError(f"an owner's options must all have the same weight. {_INSTEAD}")
    return table
