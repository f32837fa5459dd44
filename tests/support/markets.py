"""Random small markets, and the ways in which a bidder might lie in them."""

from dataclasses import replace
from decimal import Decimal

from hypothesis import strategies as st

import lotwise

# Few distinct amounts make ties common; the rest make them rare.
ordinary_cents = st.sampled_from([0, 100, 200, 200, 300, 600]) | st.integers(1, 5000)
extreme_cents = st.one_of(
    st.integers(1, 5), st.integers(10**14 - 5, 10**14), st.integers(0, 14).map(lambda n: 10**n)
)


@st.composite
def markets(draw, cents=ordinary_cents):
    """A book, and the rules under which to clear it."""
    names = "ABCDEF"[: draw(st.integers(1, 6))]
    rules = {"max_bundle": draw(st.integers(1, 4)), "max_wins": draw(st.integers(1, 3))}
    supplies = st.sampled_from([1, 1, 1, 1, 2, 2, 3, 4, 5])
    reserves = st.sampled_from([0, 0, 0, 1, 2, Decimal("0.35")])
    lots = [(name, draw(supplies), draw(reserves)) for name in names]
    bid = st.tuples(st.sampled_from("pqrstu"), bundles(names, rules["max_bundle"]), amounts(cents))
    size = draw(st.integers(1, 14))
    return lotwise.read_bids(draw(st.lists(bid, min_size=size, max_size=size)), lots), rules


@st.composite
def local_markets(draw):
    """Bidders on single lots against one who wants them all."""
    names = "ABC"[: draw(st.integers(2, 3))]
    bids = [(f"local {name}", name, draw(st.integers(4, 9))) for name in names]
    if draw(st.booleans()):  # One of them would do as well with a lot that nobody else wants.
        bids += [("local A", "spare", bids[0][2] - 1), ("rival", "A", 3)]
    bids.append(("global", [*names], draw(st.integers(6, 14))))
    return lotwise.read_bids(bids), {"max_bundle": 3, "max_wins": 1}


def bundles(names, largest):
    sizes = st.integers(1, largest) | st.just(largest)
    return st.builds(lambda order, size: sorted(order[:size]), st.permutations(names), sizes)


def amounts(cents=ordinary_cents):
    return cents.map(lambda count: Decimal(count) / 100)


@st.composite
def misreports(draw, book, bidder, largest):
    """The book with one bidder's bids scaled, dropped, added to or swapped, or several of these."""
    own = [bid for bid in book.bids if bid.bidder == bidder]
    factors = st.sampled_from(["0.1", "0.5", "0.9", "1", "1.1", "2", "10"]).map(Decimal)
    for lie in draw(
        st.lists(st.sampled_from(["scale", "drop", "add", "swap"]), min_size=1, max_size=3)
    ):
        if lie == "scale":
            own = [replace(bid, amount=round(bid.amount * draw(factors), 2)) for bid in own]
        elif lie == "drop":
            own = [bid for bid in own if draw(st.booleans())]
        elif lie == "add":
            bundle = draw(bundles([lot.name for lot in book.lots], largest))
            own = [*own, lotwise.Bid(bidder, tuple(bundle), draw(amounts()))]
        else:
            swapped = draw(st.permutations([bid.amount for bid in own]))
            own = [replace(bid, amount=a) for bid, a in zip(own, swapped, strict=True)]
    bids = [bid for bid in book.bids if bid.bidder != bidder] + own
    if not bids:
        return replace(book, bids=())
    return lotwise.read_bids(
        [(bid.bidder, bid.lots, bid.amount) for bid in bids],
        [(lot.name, lot.supply, lot.reserve) for lot in book.lots],
    )
