"""A `world` brought to each stage of a tender, by API. Each step includes those before it.

The suppliers are `world.ann`, `world.bob` and `world.cat`. At the lowest cost after round 1, Alpha
wins Lyon and Oslo, and Bravo wins Milan.
"""

from datetime import timedelta

from tests.support.world import DEADLINE

NAMES = ("Alpha", "Bravo", "Charlie")
LOTS = [
    {"name": name, "supply": units, "baseline": baseline}
    | {"details": {"region": region}, "private": {"incumbent": incumbent}}
    for name, units, baseline, region, incumbent in (
        ("Lyon", 10, "117.31", "South", "Oldco"),
        ("Milan", 5, "223.47", "South", "Oldco"),
        ("Oslo", 2, "331.59", "North", "Pastco"),
    )
]
PRICES = {
    "Alpha": {"Lyon": "101.11", "Milan": "212.12", "Oslo": "303.13"},
    "Bravo": {"Lyon": "102.21", "Milan": "202.22", "Oslo": "353.23"},
    "Charlie": {"Lyon": "131.31", "Milan": "262.32"},
}


def offer(supplier, prices, expect=None, **more):
    """Replace a supplier's offers by a price, or a price and a capacity, for each lot."""
    path = f"/bidders/{supplier.id}/offers"
    pairs = {lot: p if isinstance(p, tuple) else (p, None) for lot, p in prices.items()}
    quotes = [{"lot": lot, "price": p, "capacity": most} for lot, (p, most) in pairs.items()]
    body = {"version": supplier.api("GET", path)["version"], "quotes": quotes, **more}
    return supplier.api("PUT", path, body, expect)


def draft(world, lots=LOTS, names=NAMES, limits=(), **terms):
    sent = {"title": "Lanes", "deadline": DEADLINE.isoformat(), "format": "tender"} | terms
    world.path = f"/auctions/{world.owner.api('POST', '/auctions', sent)['id']}"
    world.owner.api("PUT", f"{world.path}/lots", {"lots": lots})
    world.bidders = [world.accept(invited) for invited in world.invite(*names)]
    world.ann, world.bob, world.cat, *_ = *world.bidders, None, None
    if limits:
        world.owner.api("PUT", f"{world.path}/limits", {"limits": list(limits)})
    return world


def opened(world, **setup):
    draft(world, **setup).open()
    return world


def quoted(world, prices=PRICES, **setup):
    """Round 1 is still open. `prices` has each supplier's, by name."""
    opened(world, **{"names": tuple(prices)} | setup)
    for supplier, own in zip(world.bidders, prices.values(), strict=False):
        offer(supplier, own)
    return world


def close(world):
    """Seal the open round. No scenario is solved until `world.work()`."""
    world.owner.api("POST", f"{world.path}/close")
    return world


def under_review(world, **setup):
    close(quoted(world, **setup)).work()
    return world


def open_next(world, shortlist=None, expect=None, **showing):
    """From a closed round. The clock moves on an hour, and the round lasts a day."""
    world.now += timedelta(hours=1)
    sent = {"deadline": (world.now + timedelta(days=1)).isoformat(), "despite_gaps": True} | showing
    sent["shortlist"] = None if shortlist is None else [supplier.id for supplier in shortlist]
    return world.owner.api("POST", f"{world.path}/rounds", sent, expect)


def second_round(world, feedback="rank", **setup):
    """It is open for the first two suppliers. The rest are left out."""
    open_next(under_review(world, **setup), world.bidders[:2], feedback=feedback)
    return world
