"""Which mechanism to announce. Only the rules and the expected size count, never the bids."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from mechanisms import registry
from mechanisms.model.bidbook import BidBook, Lot
from mechanisms.model.rules import DEFAULT_SCALE, Rules

EXACT_BIDS = 2_000
"""Up to here, exact VCG takes under ten seconds on the benchmark markets. At 3,000 it may not."""
SMALL_SCALE = Decimal("1.1")
"""With bundles of up to three it keeps 90% of the value on the benchmark market. A lower scale
adds hardly any, and thins more bidders' odds."""
_MEASURED_BUNDLE = 3


@dataclass(frozen=True)
class Advice:
    """A mechanism, its scale if it has one, and why."""

    mechanism: str
    scale: Decimal | None
    reason: str


def advise(rules: Rules, lots: Sequence[Lot], bids: int, exact: str = "vcg") -> Advice:
    """The `exact` mechanism where its search will finish, and otherwise the best of what the rules
    allow."""
    in_use = rules.in_use(book := BidBook(tuple(lots), ()))
    if refusals := registry.find(exact).why_not(in_use):
        return Advice("pay-as-bid", None, f"It takes all these rules, where {refusals[0]}")
    merit = _merit(exact, rules)
    if rules.alpha(book) == 1 and not rules.limits:
        reason = "With single lots the best allocation is quick to find at any size."
        return Advice(exact, None, f"{merit} {reason}")
    if bids <= EXACT_BIDS:
        reason = f"Up to about {EXACT_BIDS:,} bids, the best allocation can be found in time."
        return Advice(exact, None, f"{merit} {reason}")
    large = f"Beyond about {EXACT_BIDS:,} bids, the best allocation may not be found in time"
    if not (refusals := registry.find(registry.TIGHT).why_not(in_use)):
        scale = scale_for(rules)
        kept = (
            f"With bundles of up to {rules.max_bundle:,} and scale {scale}, it keeps about "
            f"{1 / scale:.0%} of the {rules.words.value}, and serves most bidders in full."
        )
        return Advice(registry.TIGHT, scale, f"{large}. {kept}")
    if not registry.find("greedy").why_not(in_use):
        reason = "Greedy ends in time, though bidders with several bids can game it."
        return Advice("greedy", None, f"{large}, and {refusals[0]} {reason}")
    return Advice(exact, None, f"{large}, but {refusals[0]}")


def scale_for(rules: Rules) -> Decimal:
    """The tight lottery's. Larger bundles pack less tightly."""
    return SMALL_SCALE if rules.max_bundle <= _MEASURED_BUNDLE else DEFAULT_SCALE


def share_held_back(rules: Rules, lots: Sequence[Lot]) -> Fraction:
    """The least share of every lot that a lottery leaves over on average, whatever is bid."""
    alpha = rules.alpha(BidBook(tuple(lots), ()))
    if rules.mechanism == registry.TIGHT:
        return 1 - 1 / min(Fraction(rules.scale or DEFAULT_SCALE), alpha)
    return 1 - 1 / alpha if rules.mechanism == "lottery" else Fraction(0)


def _merit(exact: str, rules: Rules) -> str:
    words = rules.words
    return {
        "vcg": f"It keeps all the {words.value}, and honesty is always best.",
        "core": f"Rivals set the prices, and no group will have {words.offered_more}.",
        "pay-as-bid": (
            f"The best combination of bids wins, and each winner {words.pays} {words.their_bid}, "
            f"even with no rival. Under VCG, such a winner {words.pays} just the {words.reserve}."
        ),
    }[exact]
