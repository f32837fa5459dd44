"""An ascending auction in a `world`, at each of its stages."""

from datetime import timedelta

from tests.support.world import DEADLINE

LOTS = [{"name": "A", "reserve": "5"}, {"name": "B"}, {"name": "C"}]
TERMS = {"title": "Farm", "deadline": DEADLINE.isoformat(), "format": "ascending"}
STAGES = ("draft", "open", "bid", "paused", "clearing", "cleared", "cancelled")
"""From `bid` on, ann has bid 30 on A+B, and bob 10 on C."""


def sale(world, stage="open", lots=LOTS, names=("ann", "bob"), conditions="", **settings):
    """Unless it stays a draft, the bidders have paddles 1, 2, … in the order of their names."""
    owner, terms = world.owner, TERMS | {"increment": "1", "soft_close": 60} | settings
    world.path = f"/auctions/{owner.api('POST', '/auctions', terms)['id']}"
    owner.api("PUT", f"{world.path}/lots", {"lots": lots})
    if conditions:
        owner.post(f"{world.path}/terms", terms=conditions)
    if stage != "draft":
        world.open()
    world.bidders = [world.accept(invited) for invited in world.invite(*names)]
    world.ann, world.bob = world.bidders[:2]
    if STAGES.index(stage) >= STAGES.index("bid"):
        bid(world.ann, "AB", "30")
        bid(world.bob, "C", "10")
    if step := {"paused": "pause", "clearing": "close", "cancelled": "cancel"}.get(stage):
        owner.api("POST", f"{world.path}/{step}", {} if step == "cancel" else None)
    if stage == "cleared":
        world.finish()
    return world


def bid(caller, lots, amount, **options):
    body = {"lots": [*lots], "amount": str(amount)}
    return caller.api("POST", f"/bidders/{caller.id}/bids", body, **options)


def levels(caller, lots):
    return caller.api("GET", f"/bidders/{caller.id}/levels?{'&'.join(f'lot={n}' for n in lots)}")


def state(world):
    return world.owner.api("GET", f"{world.path}/live")


def before_the_end(seconds):
    return DEADLINE - timedelta(seconds=seconds)
