"""The compiled core of the multiplicative auction.

Each bidder's unmatched edges are a max-heap. An entry's key is never below `(1 − ε)·w − p`, so the
top key is never below the paper's profit `π`. A bid leaves its bidder exactly that key, or 0, and
the top key never rises between bids. So every edge that a bidder holds is strongly ε-happy.

Both a bid and the lowering of a key move a price or a key by at least `ε·w/2`, so an edge has
`O(1/ε)` of each. The time goes on cache misses: what is read together is one record, and the
records of bidders who wait in line are fetched ahead.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvers.model.compiled import compiled, inlined, prefetch
from solvers.model.hypergraph import Floats, Ints

Records = NDArray[Any]

NOBODY = -1
BIDDER = np.dtype([("start", "i4"), ("size", "i4")])
ENTRY = np.dtype([("key", "f8"), ("weight", "f8"), ("object", "i4"), ("edge", "i4")])
OBJECT = np.dtype([("price", "f8"), ("start", "i4"), ("copies", "i4")])
"""Its price is that of its cheapest copy. Its copies are a min-heap."""
COPY = np.dtype([("price", "f8"), ("weight", "f8"), ("bidder", "i4"), ("edge", "i4")])
OUTBID = np.dtype(
    [("weight", "f8"), ("bidder", "i4"), ("object", "i4"), ("edge", "i4")], align=True
)

_AHEAD = 6


@compiled
def degrees(ends: Ints, vertices: Ints) -> Ints:
    """How many edges end at each vertex."""
    counts = np.zeros(len(vertices), dtype=np.int32)
    for vertex in ends:
        counts[vertex] += 1
    return counts.astype(np.int64)


@compiled
def line_up(
    left: Ints,
    right: Ints,
    weights: Floats,
    epsilon: float,
    objects: Records,
    bidders: Records,
    queues: Records,
) -> None:
    """Give each bidder a heap of the edges that could be taken."""
    for bidder in left:
        bidders[bidder]["size"] += 1
    start = 0
    for own in bidders:
        own["start"], start, own["size"] = start, start + own["size"], 0
    for edge in range(len(weights)):
        own = bidders[left[edge]]
        key = (1 - epsilon) * weights[edge]
        _set(queues[own["start"] + own["size"]], key, weights[edge], right[edge], edge)
        own["size"] += 1
    for own in bidders:
        for node in range(own["size"] // 2 - 1, -1, -1):
            at = queues[own["start"] + node]
            _sink(queues, own, node, at["key"], at["weight"], at["object"], at["edge"])


@compiled
def run(
    capacities: Ints,
    epsilon: float,
    bidders: Records,
    queues: Records,
    objects: Records,
    copies: Records,
    outbid: Records,
) -> Floats:
    """Bid until nobody is unhappy, and return each bidder's profit. `outbid` is a ring."""
    first, last, ring = 0, 0, len(outbid)
    for bidder in range(len(bidders)):
        if bidder + _AHEAD < len(bidders):
            _fetch_objects(bidders[bidder + _AHEAD], queues, objects)
            _fetch_copies(bidders[bidder + _AHEAD // 2], queues, objects, copies)
        for _ in range(capacities[bidder]):
            last += _bid(bidder, epsilon, bidders, queues, objects, copies, outbid[last])

    while first != last:
        if (last - first) % ring > 4 * _AHEAD:
            prefetch(bidders, outbid[_wrap(first + 4 * _AHEAD, ring)]["bidder"])
            soon = outbid[_wrap(first + 3 * _AHEAD, ring)]
            for node in range(0, min(bidders[soon["bidder"]]["size"], 10), 2):
                prefetch(queues, bidders[soon["bidder"]]["start"] + node)
            prefetch(objects, soon["object"])
            soon = outbid[_wrap(first + 2 * _AHEAD, ring)]
            _fetch_objects(bidders[soon["bidder"]], queues, objects)
            soon = outbid[_wrap(first + _AHEAD, ring)]
            _fetch_copies(bidders[soon["bidder"]], queues, objects, copies)
            prefetch(copies, objects[soon["object"]]["start"])
        lost, first = outbid[first], _wrap(first + 1, ring)
        key = (1 - epsilon) * lost["weight"] - objects[lost["object"]]["price"]
        if key > 0:
            _push(queues, bidders[lost["bidder"]], key, lost)
        ousted = _bid(lost["bidder"], epsilon, bidders, queues, objects, copies, outbid[last])
        last = _wrap(last + ousted, ring)

    profits = np.zeros(len(bidders))
    for bidder, own in enumerate(bidders):
        if own["size"]:
            profits[bidder] = max(queues[own["start"]]["key"], 0)
    return profits


@inlined
def _bid(
    bidder: int,
    epsilon: float,
    bidders: Records,
    queues: Records,
    objects: Records,
    copies: Records,
    loser: Any,
) -> bool:
    """Take the cheapest copy of the best object, if any is worth it. Tell if that ousts someone."""
    own = bidders[bidder]
    if not _freshen(own, epsilon, queues, objects):
        return False
    best = queues[own["start"]]
    weight, wanted, edge = best["weight"], best["object"], best["edge"]
    _pop(queues, own)
    profit = queues[own["start"]]["key"] if _freshen(own, epsilon, queues, objects) else 0.0

    cheapest = copies[objects[wanted]["start"]]
    loser["weight"], loser["bidder"] = cheapest["weight"], cheapest["bidder"]
    loser["object"], loser["edge"] = wanted, cheapest["edge"]
    _replace_cheapest(copies, objects[wanted], weight - profit, weight, bidder, edge)
    return bool(loser["edge"] != NOBODY)


@inlined
def _freshen(own: Any, epsilon: float, queues: Records, objects: Records) -> bool:
    """Lower stale keys until the top one is nearly right. Tell whether any edge is left."""
    while own["size"]:
        top = queues[own["start"]]
        weight, wanted = top["weight"], objects[top["object"]]
        key = (1 - epsilon) * weight - wanted["price"]
        if key <= 0 or not wanted["copies"]:
            _pop(queues, own)
        elif top["key"] - key > epsilon * weight / 2:
            _sink(queues, own, 0, key, weight, top["object"], top["edge"])
        else:
            return True
    return False


@inlined
def _fetch_objects(own: Any, queues: Records, objects: Records) -> None:
    for node in range(min(own["size"], 7)):
        prefetch(objects, queues[own["start"] + node]["object"])


@inlined
def _fetch_copies(own: Any, queues: Records, objects: Records, copies: Records) -> None:
    for node in range(min(own["size"], 3)):
        start = objects[queues[own["start"] + node]["object"]]["start"]
        prefetch(copies, start)
        prefetch(copies, start + 2)


@inlined
def _wrap(place: int, ring: int) -> int:
    return place - ring if place >= ring else place


@inlined
def _set(entry: Any, key: float, weight: float, wanted: int, edge: int) -> None:
    entry["key"], entry["weight"], entry["object"], entry["edge"] = key, weight, wanted, edge


@inlined
def _pop(queues: Records, own: Any) -> None:
    own["size"] -= 1
    end = queues[own["start"] + own["size"]]
    _sink(queues, own, 0, end["key"], end["weight"], end["object"], end["edge"])


@inlined
def _push(queues: Records, own: Any, key: float, lost: Any) -> None:
    start, node = own["start"], own["size"]
    own["size"] += 1
    while node and queues[start + (node - 1) // 2]["key"] < key:
        queues[start + node] = queues[start + (node - 1) // 2]
        node = (node - 1) // 2
    _set(queues[start + node], key, lost["weight"], lost["object"], lost["edge"])


@inlined
def _sink(
    queues: Records, own: Any, node: int, key: float, weight: float, wanted: int, edge: int
) -> None:
    """Put an entry at `node` of a bidder's heap, or as far below it as it belongs."""
    start, size = own["start"], own["size"]
    while 2 * node + 1 < size:
        child = 2 * node + 1
        if child + 1 < size:
            child += queues[start + child + 1]["key"] > queues[start + child]["key"]
        if queues[start + child]["key"] <= key:
            break
        queues[start + node] = queues[start + child]
        node = child
    _set(queues[start + node], key, weight, wanted, edge)


@inlined
def _replace_cheapest(
    copies: Records, sold: Any, price: float, weight: float, bidder: int, edge: int
) -> None:
    start, size, node = sold["start"], sold["copies"], 0
    while 2 * node + 1 < size:
        child = 2 * node + 1
        if child + 1 < size:
            child += copies[start + child + 1]["price"] < copies[start + child]["price"]
        if copies[start + child]["price"] >= price:
            break
        copies[start + node] = copies[start + child]
        node = child
    copy = copies[start + node]
    copy["price"], copy["weight"], copy["bidder"], copy["edge"] = price, weight, bidder, edge
    sold["price"] = copies[start]["price"]
