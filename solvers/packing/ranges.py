"""Sets of tickets, held as sorted, disjoint, half-open ranges."""

from collections.abc import Iterable

Range = tuple[int, int]
Ranges = tuple[Range, ...]


def size(ranges: Iterable[Range]) -> int:
    """How many tickets disjoint ranges hold."""
    return sum(end - start for start, end in ranges)


def union(*sets: Iterable[Range]) -> Ranges:
    """The tickets in any of the sets, with touching ranges joined."""
    joined: list[Range] = []
    for start, end in sorted(piece for ranges in sets for piece in ranges):
        if joined and start <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(end, joined[-1][1]))
        else:
            joined.append((start, end))
    return tuple(joined)


def complement(ranges: Ranges, tickets: int) -> Ranges:
    """The tickets below `tickets` that are not in the set."""
    starts = [0, *(end for _, end in ranges)]
    ends = [*(start for start, _ in ranges), tickets]
    return tuple((start, end) for start, end in zip(starts, ends, strict=True) if start < end)


def intersection(left: Ranges, right: Ranges, tickets: int) -> Ranges:
    """The tickets in both sets."""
    return complement(union(complement(left, tickets), complement(right, tickets)), tickets)


def take(ranges: Ranges, count: int, first: int = 0) -> Ranges:
    """Up to `count` tickets of the set, going from ticket `first` round to just before it."""
    after = [(max(start, first), end) for start, end in ranges if end > first]
    before = [(start, min(end, first)) for start, end in ranges if start < first]
    taken: list[Range] = []
    for start, end in after + before:
        if count <= 0:
            break
        taken.append((start, min(end, start + count)))
        count -= end - start
    return union(taken)
