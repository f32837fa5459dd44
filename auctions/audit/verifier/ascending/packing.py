"""The best total of bids that share no lot, by dynamic programming over the lots in their order.

It is quick where few lots are in play at once: in a small bundle, or along a narrow strip of land.
"""

from collections import defaultdict
from collections.abc import Mapping
from functools import reduce
from operator import or_

import numpy as np

_MOST_PAIRS = 20_000_000
_COST_OF_LONG_NUMBERS = 40
_COST_OF_SORTING = 40


def best_total(weights: Mapping[int, int]) -> tuple[int, int] | None:
    """Each bundle is a set of bits. Returns what is reached and a ceiling, which are equal; or None
    if it would take too long.

    Bundles take their turn by their lowest bit. Of the choices so far, only the best is kept for
    each set of bits that they deny to later bundles.
    """
    turns = defaultdict[int, list[int]](list)
    for bundle in weights:
        turns[bundle & -bundle].append(bundle)
    is_short = max(weights, default=0) < 2**63 and sum(weights.values()) < 2**63
    kind, allowed = (
        (np.int64, _MOST_PAIRS) if is_short else (object, _MOST_PAIRS // _COST_OF_LONG_NUMBERS)
    )
    steps, later = [], 0
    for _, bundles in sorted(turns.items(), reverse=True):
        steps.append((bundles, later))
        later = reduce(or_, bundles, later)
    taken, totals = np.zeros(1, kind), np.zeros(1, kind)
    for bundles, later in reversed(steps):
        if (allowed := allowed - len(taken) * len(bundles)) < 0:
            return None
        added, gains = np.array(bundles, kind), np.array([weights[b] for b in bundles], kind)
        old, new = np.nonzero((taken[:, None] & added) == 0)
        if (allowed := allowed - _COST_OF_SORTING * (len(taken) + len(old))) < 0:
            return None
        taken = np.concatenate([taken, taken[old] | added[new]]) & later
        totals = np.concatenate([totals, totals[old] + gains[new]])
        order = taken.argsort()
        taken = taken[order]
        firsts = np.flatnonzero(np.concatenate([[True], taken[1:] != taken[:-1]]))
        taken, totals = taken[firsts], np.maximum.reduceat(totals[order], firsts)
    return int(totals[0]), int(totals[0])
