"""Every mechanism by name: the built-in ones, and those that other packages add."""

import pkgutil
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.metadata import entry_points

from mechanisms.bidbook import BidBook
from mechanisms.context import Context
from mechanisms.errors import InputError, quote, suggest
from mechanisms.outcome import Outcome
from mechanisms.rules import Rules

DEFAULT = "lottery"


@dataclass(frozen=True, kw_only=True)
class Mechanism:
    """What a mechanism promises, and where its code is."""

    name: str
    title: str
    function: str
    """`module:name` of its `run`. It is imported on first use, since solvers are slow to load."""
    summary: str
    trade_off: str
    truthful: bool
    """Whether honest bidding is best, at least in expectation."""
    needs_announced_bundle: bool = False
    """Whether that holds only if `max_bundle` was fixed before the bids."""
    draws: bool = False
    """Whether it draws a ticket, so that the rules should say where the randomness comes from."""

    def run(self, book: BidBook, rules: Rules, context: Context) -> Outcome:
        """Clear a book whose bids all obey the rules, or refuse it."""
        rules.check(book)
        outcome: Outcome = pkgutil.resolve_name(self.function)(book, rules, context)
        return outcome


BUILT_IN = (
    Mechanism(
        name="lottery",
        title="Truthful lottery",
        function="mechanisms.lottery:run",
        summary="Draws the winners by a lottery under which honest bidding is best on average.",
        trade_off="Works at any size, but keeps half the value with pairs, a third with triples.",
        truthful=True,
        needs_announced_bundle=True,
        draws=True,
    ),
    Mechanism(
        name="vcg",
        title="Best allocation (VCG)",
        function="mechanisms.vcg:run",
        summary="Picks the most valuable allocation; each winner pays what they cost the others.",
        trade_off="Keeps all the value, but may not finish beyond a few hundred tangled bids.",
        truthful=True,
    ),
)


@cache
def mechanisms() -> Mapping[str, Mechanism]:
    """All mechanisms. An added one cannot take a built-in one's name."""
    found = {mechanism.name: mechanism for mechanism in BUILT_IN}
    for point in entry_points(group="lotwise.mechanisms"):
        added: Mechanism = point.load()
        found.setdefault(added.name, added)
    return found


def find(name: str) -> Mechanism:
    """The mechanism of this name."""
    known = mechanisms()
    if name not in known:
        cause = f"{quote(name)} is not one of {', '.join(known)}.{suggest(name, known)}"
        raise InputError.at("--mechanism", cause)
    return known[name]
