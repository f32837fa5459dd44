"""A small auction at its deadline, and a mechanism that does not come back."""

import os
import threading

from mechanisms.registry import Mechanism
from tests.support.world import DEADLINE

TRIANGLE = {"ann": {"AB": "18.01"}, "bob": {"BC": "17"}, "cy": {"AC": "16"}}


def triangle(world, **terms):
    world.new_auction([{"name": name} for name in "ABC"], names=TRIANGLE, **terms)
    world.open()
    for bidder, bids in zip(world.bidders, TRIANGLE.values(), strict=True):
        bidder.submit(bids)
    world.now = DEADLINE
    return world


ENDLESS = Mechanism(
    name="endless",
    title="Endless",
    function=f"{__name__}:never_return",
    summary="It names its process, and never looks at its context again.",
    trade_off="",
    truthful=False,
    exact=True,
)


def never_return(book, rules, context):
    context.progress(f"Process {os.getpid()}", 0, 1)
    threading.Event().wait(300)
