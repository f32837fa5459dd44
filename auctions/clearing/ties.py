"""Ties, and the rule that broke them, in plain sentences."""

from collections.abc import Iterator, Sequence

from auctions.clearing.explanation import counted, money
from mechanisms.model.bidbook import Bid, with_counts
from mechanisms.model.outcome import TIE_RULE, Outcome, Tie

_MOST_TIES, _MOST_BIDS = 20, 6


def told(outcome: Outcome, *, hosted: bool = False) -> Iterator[str]:
    """All that a report says of ties. It is nothing where none decided a winner."""
    yield from sentences(outcome.ties, outcome.lottery is not None)
    if outcome.ties:
        yield rule(hosted=hosted)
    if outcome.optimal and not outcome.ties_by_rule:
        yield (
            "The time limit came while ties were looked for, or a tie was too large to go through "
            "bid by bid. No winners are better than these, but an audit may be unable to repeat "
            "the choice among equally good ones."
        )


def sentences(ties: Sequence[Tie], is_lottery: bool, most: int = _MOST_TIES) -> Iterator[str]:
    """One for each tie."""
    for tie in ties[:most]:
        if not (tie.won and tie.lost):
            yield f"Other odds for {_bids(tie.won + tie.lost)} would have been just as good."
        else:
            prize = "A tie for the tickets" if is_lottery else "A tie"
            yield f"{prize} went to {_bids(tie.won)}, against {_bids(tie.lost)}."
    if ties[most:]:
        yield f"And {counted(len(ties) - most, 'more tie')}."


def rule(*, hosted: bool) -> str:
    """What broke them."""
    if hosted:
        return f"{TIE_RULE} That seed was fixed, and its hash signed, before bidding opened."
    return f"{TIE_RULE} The same --seed gives the same winners."


def _bids(bids: Sequence[Bid]) -> str:
    named = [
        f"{bid.bidder} ({money(bid.amount)} for {' + '.join(with_counts(bid.lots))})"
        for bid in bids[:_MOST_BIDS]
    ]
    named += [counted(len(bids) - _MOST_BIDS, "more bid")] if bids[_MOST_BIDS:] else []
    return " and ".join(filter(None, [", ".join(named[:-1]), named[-1]]))
