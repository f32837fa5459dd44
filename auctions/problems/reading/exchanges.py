"""A kidney pool as options: each is a cycle, so that no pair gives without getting."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

from auctions.files.findings import Findings, listing
from auctions.problems.instance import Instance, Option
from mechanisms.model.bidbook import reading_order
from mechanisms.model.errors import InputError

Arcs = dict[int, dict[int, float]]
"""For each donor, the weight of giving to each patient who is compatible."""

LONGEST_CYCLE = 3
MOST_CYCLES = 200_000
_MOST_LENGTH = 20
_MOST_PATHS = 2_000_000


def exchange(
    source: str, names: Mapping[int, str], arcs: Arcs, longest: int | None, findings: Findings
) -> Instance:
    """Edges of weight 0 lead back to each altruist, so that a chain is a cycle like any other."""
    longest = LONGEST_CYCLE if longest is None else longest
    if not isinstance(longest, int) or not 2 <= longest <= _MOST_LENGTH:
        raise InputError.at("--longest-cycle", f"give a whole number from 2 to {_MOST_LENGTH}.")
    ends = {patient for own in arcs.values() for patient in own}
    altruists = ends - {patient for own in arcs.values() for patient, w in own.items() if w}
    best: dict[frozenset[int], tuple[float, tuple[int, ...]]] = {}
    for cycle in _cycles(arcs, longest, source):
        weight = math.fsum(arcs[a][b] for a, b in zip(cycle, cycle[1:] + cycle[:1], strict=True))
        members = frozenset(cycle)
        if len(members & altruists) < 2 and weight > best.get(members, (0,))[0]:
            best[members] = weight, cycle
    if not best:
        cause = f"this PrefLib pool has no cycle or chain of up to {longest}, so nobody can swap."
        raise InputError.at(source, cause)
    options = [
        Option(
            "",
            tuple(sorted((names[member] for member in cycle), key=reading_order)),
            weight,
            " → ".join(names[member] for member in _in_order(cycle, altruists)),
        )
        for weight, cycle in best.values()
    ]
    findings.read_as(
        f"This is a PrefLib kidney pool. Each option is a cycle of up to {longest} pairs, and "
        "weighs as much as its edges: 1 for each transplant, as a rule."
    )
    if altruists:
        givers = listing([names[altruist] for altruist in sorted(altruists)])
        findings.read_as(
            f"A chain starts at an altruist, and reaches up to {longest - 1} pair(s). Altruists "
            f"are those to whom only edges of weight 0 lead: {givers}."
        )
    return replace(Instance.of(source, options, names.values()), is_exchange=True)


def _cycles(arcs: Arcs, longest: int, source: str) -> list[tuple[int, ...]]:
    """Each once, from its lowest member. The last step is taken only to those who close it."""
    givers: dict[int, set[int]] = {patient: set() for patient in arcs}
    for donor, own in arcs.items():
        for patient in own:
            givers[patient].add(donor)
    takers = {donor: set(own) for donor, own in arcs.items()}
    cycles, tried = list[tuple[int, ...]](), 0
    stack: list[tuple[int, ...]] = [(first,) for first in arcs]
    while stack:
        path = stack.pop()
        if path[0] in takers[path[-1]]:
            cycles.append(path)
        if len(path) < longest:
            is_last = len(path) == longest - 1
            onward = takers[path[-1]] & givers[path[0]] if is_last else takers[path[-1]]
            stack += [(*path, n) for n in sorted(onward) if n > path[0] and n not in path]
        tried += 1
        if len(cycles) > MOST_CYCLES or tried > _MOST_PATHS:
            what = f"{MOST_CYCLES:,} cycles" if tried <= _MOST_PATHS else f"{_MOST_PATHS:,} paths"
            cure = "Split the pool" + ", or choose a shorter longest cycle" * (longest > 2)
            cause = f"there are more than {what} of up to {longest} pairs, which is the limit."
            raise InputError.at(source, f"{cause} {cure}.")
    return cycles


def _in_order(cycle: tuple[int, ...], altruists: set[int]) -> Iterator[int]:
    """A chain from its altruist; and a cycle all the way round."""
    start = next((n for n, member in enumerate(cycle) if member in altruists), None)
    yield from (*cycle, cycle[0]) if start is None else cycle[start:] + cycle[:start]
