"""Which mechanism to announce. Only the rules and the expected size count, never the bids."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from mechanisms import registry
from mechanisms.model.bidbook import BidBook, Lot
from mechanisms.model.rules import DEFAULT_SCALE, Rules

EXACT_BIDS = 2_000
"""Up to here, exact VCG takes under ten seconds on the benchmark markets. At 3,000 it may not."""
_PLENTY = 10


@dataclass(frozen=True)
class Advice:
    """A mechanism, its scale if it has one, and why."""

    mechanism: str
    scale: Decimal | None
    reason: str


def advise(rules: Rules, lots: Sequence[Lot], bids: int) -> Advice:
    """Exact VCG where it will finish, and otherwise the best of what the rules allow."""
    book = BidBook(tuple(lots), ())
    if (alpha := rules.alpha(book)) == 1:
        reason = "With single lots the best allocation is quick to find at any size."
        return Advice("vcg", None, f"{reason} It keeps all the value, and honesty is always best.")
    if bids <= EXACT_BIDS:
        reason = f"Up to about {EXACT_BIDS:,} bids, the best allocation can be found in time."
        return Advice("vcg", None, f"{reason} It keeps all the value, and honesty is always best.")
    large = f"Beyond about {EXACT_BIDS:,} bids, the best allocation may not be found in time"
    if rules.or_groups:
        reason = "but only exact mechanisms take OR-groups. Without them you could use a lottery."
        return Advice("vcg", None, f"{large}, {reason}")
    if rules.max_units > 1:
        reason = (
            "and no lottery takes several units of a lot. Bidders with several bids can game it."
        )
        return Advice("greedy", None, f"{large}, {reason}")
    if alpha > 3:
        scale = DEFAULT_SCALE
    else:
        scale = Decimal("1.1" if lots and min(lot.supply for lot in lots) >= _PLENTY else "1.25")
    kept = f"At scale {scale} it keeps about {1 / scale:.0%} of the value"
    return Advice(registry.TIGHT, scale, f"{large}. {kept}, and serves most bidders in full.")
