"""An outcome in plain sentences, whatever they are shown on."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal

from mechanisms import registry
from mechanisms.model.outcome import Certificate, Outcome
from mechanisms.model.rules import Rules
from mechanisms.wording.quoting import sentence
from solvers.packing.ranges import size, union

_MOST_NAMES = 40
_WASTEFUL_BUNDLE = 3
Money = Callable[[Decimal], str]
"""Writes an amount for its reader."""


def money(amount: Decimal | int) -> str:
    """An amount with all its decimals and its thousands marked."""
    return f"{Decimal(amount):,f}"


def chance(odds: float) -> str:
    """A probability as a percentage that never rounds to a false certainty."""
    return "<0.1%" if 0 < odds < 0.0005 else ">99.9%" if 0.9995 < odds < 1 else f"{odds:.1%}"


def counted(count: int, noun: str) -> str:
    """`1 bid`, `1,200 bids`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def overview(outcome: Outcome) -> str:
    """What was cleared, and how to repeat the draw."""
    book, lottery = outcome.book, outcome.lottery
    text = (
        f"{counted(len(book.bids), 'bid')} from {counted(len(book.bidders), 'bidder')} on "
        f"{counted(len(book.lots), 'lot')}, cleared by {outcome.mechanism}."
    )
    if lottery and lottery.entries:
        text += (
            f"\nTickets: 0 to {lottery.tickets - 1:,}. Drawn: {lottery.drawn:,}."
            f"\nSeed: {outcome.seed}"
        )
    elif outcome.seed and not lottery:
        text += f"\nSeed: {outcome.seed}"
    return text


def cut_short(outcome: Outcome, currency: str = "") -> str:
    """What is known, and what is not, of a result that the time limit left unproved."""
    if outcome.gap == 0:
        found = "No other winners would be better, but the prices are not proved"
    elif outcome.gap is None:
        found = "This is the best result found by then, and it is not proved"
    else:
        gap = f"{money(outcome.gap)} {currency}".strip()
        found = f"These are the best winners found by then, and others could be up to {gap} better"
    lost = "so the mechanism's guarantee does not hold"
    prices = " Prices may favour the winners." * (outcome.mechanism != "pay-as-bid")
    return f"The search reached its time limit. {found}, {lost}.{prices}"


def price_reason(rules: Rules, proved: bool = True) -> str:
    """The end of the sentence "You pay so much, which …"."""
    mechanism, words = rules.mechanism, rules.words
    if not proved and mechanism != "pay-as-bid":
        return "is what the search had found by its time limit"
    if not registry.is_built_in(mechanism):
        return "follows from the announced mechanism"
    if mechanism == "pay-as-bid":
        return "is your own bid"
    if mechanism == "greedy":
        return f"is the {words.least} that would have matched other bidders and the {words.reserve}"
    if mechanism.startswith("core"):
        net = f"{words.value} {words.above} the {words.reserves}"
        return f"is your part of the total that no group of other bidders would beat in {net}"
    return f"reflects the {words.reserve} and {words.your_externality}"


def crowding_reason(rules: Rules, proved: bool = True) -> str:
    """Why a bid lost that is not known to have fallen short."""
    if not proved:
        return "It was not among the best that the search had found by its time limit."
    if not registry.is_built_in(rules.mechanism):
        return "The announced mechanism did not choose it."
    return "It tied with the bids that were chosen, or did not fit beside them."


def needed(rules: Rules, amount: Decimal, written: str, *, exact: bool, lottery: bool) -> str:
    """What a losing bid would have had to be: an amount, or a bound on it."""
    if rules.procurement and amount <= 0:
        return "Even for nothing it would not have beaten the bids that were chosen."
    if exact:
        return f"Anything {rules.words.above} {written} would have won."
    aim = "hold a ticket" if lottery else "win"
    return f"Nothing {rules.words.below} {written} would have been enough to {aim}."


def no_winner(outcome: Outcome) -> str:
    """Why nobody won."""
    if outcome.lottery and outcome.lottery.entries:
        held = size(union(*(entry.ranges for entry in outcome.lottery.entries)))
        empty = chance(1 - held / outcome.lottery.tickets)
        return (
            f"Nobody: the drawn ticket holds no bid, like {empty} of this lottery's tickets. "
            "Drawing again would reward dishonest bids."
        )
    words = outcome.rules.words
    if not outcome.optimal and outcome.gap != 0:
        return "Nobody: the search had found no winner by its time limit."
    if _in_the_running(outcome):
        limit = ", or is kept out by a limit" if outcome.rules.limits else ""
        needs = f"needs a lot with {words.no_supply}, or a full cap{limit}"
        return f"Nobody: every bid in the running {needs}."
    above_zero = "" if outcome.book.procurement else "is above zero and "
    return f"Nobody: no bid {above_zero}{words.meets_its_reserve}."


def without_odds(outcome: Outcome) -> Iterator[str]:
    """Who had no chance in the draw, and why."""
    running = _in_the_running(outcome)
    out = [bidder for bidder, odds in outcome.odds.items() if not odds]
    if outbid := [bidder for bidder in out if bidder in running]:
        barred = ", or a limit barred theirs" if outcome.rules.limits else ""
        yield f"No chance, because the lots went to other bids{barred}: {_names(outbid)}."
    if too_low := [bidder for bidder in out if bidder not in running]:
        zero = "" if outcome.book.procurement else "zero or "
        why = f"with every bid {zero}{outcome.rules.words.below_reserve}"
        yield f"No chance, {why}: {_names(too_low)}."


def certificate(held: Certificate, written: str) -> str:
    """A tight lottery's promise to one bidder, given their `max_gain` as it should be written."""
    if held.served == 1:
        return "Served in full: no lie could have raised the expected gain."
    share = f"{math.floor(1000 * held.served) / 10:g}%"
    return f"Served {share} of the odds: a lie could have gained at most {written}, on average."


def certificates(outcome: Outcome) -> Iterator[str]:
    """Who was served in full, and the bounds of the others."""
    held = outcome.certificates or {}
    thinned = sorted((b for b in held if held[b].served < 1), key=lambda b: -held[b].max_gain)
    if held:
        yield (
            f"At scale {outcome.rules.scale}, {len(held) - len(thinned):,} of "
            f"{counted(len(held), 'bidder')} {'was' if len(held) - len(thinned) == 1 else 'were'} "
            "served in full, so that no lie could have gained them anything. This is certified for "
            "this auction, and not promised for every one."
        )
    for bidder in thinned[:_MOST_NAMES]:
        yield f"{bidder}. {certificate(held[bidder], money(held[bidder].max_gain))}"
    if thinned[_MOST_NAMES:]:
        yield f"The xlsx export lists the other {len(thinned) - _MOST_NAMES:,}."


def unsold(outcome: Outcome) -> Iterator[str]:
    """The unsold lots and why, as lines of text."""
    for reason, lots in unsold_by_reason(outcome).items():
        yield f"{reason}: {_names(lots)}."
    if why := why_lots_stay_unsold(outcome):
        yield f"\n{why}"
    if why := held_back_by_wins(outcome):
        yield f"\n{why} If a bidder's bids are a price list, not alternatives, raise --max-wins."


def held_back_by_wins(outcome: Outcome) -> str | None:
    """Which lots only the limit on wins left over: a winner bid on them, and they were free."""
    book, most, left = outcome.book, outcome.rules.max_wins, Counter(outcome.unsold)
    rules, won = outcome.rules, {winner.key for winner in outcome.winners}
    if outcome.lottery or not left:
        return None
    wins = Counter((w.bidder, rules.group_of(w.lots, w.group)) for w in outcome.winners)
    limits, winning = rules.limits_on(book), [bid for bid in book.bids if bid.key in won]
    awards = Counter(c for w in outcome.winners for c in book.capped_categories(w.lots))
    held_back = {
        lot
        for bid in book.bids
        if wins[bid.bidder, rules.group_of(bid.lots, bid.group)] >= most
        if bid.key not in won and book.can_win(bid) and Counter(bid.lots) <= left
        if all(awards[c] < book.caps[c] for c in book.capped_categories(bid.lots))
        if not (rules.limits and limits.broken([*winning, bid]))
        for lot in bid.lots
    }
    if not held_back:
        return None
    lots = _names([lot for lot in outcome.unsold if lot in held_back])
    return (
        f"The limit of {'one win' if most == 1 else counted(most, 'win')} for each bidder left "
        f"{lots} {outcome.rules.words.unsold}: a bidder who won something else also bid there."
    )


def unsold_by_reason(outcome: Outcome) -> dict[str, list[str]]:
    """The unsold lots, grouped by why they are unsold."""
    book, in_draw = outcome.book, _lots_in_draw(outcome)
    bid_on = {lot for bid in book.bids for lot in bid.lots}
    gone = set(withdrawn(outcome))
    offered = [bid for bid in book.bids if book.can_win(bid)]
    whole = [bid for bid in offered if gone.isdisjoint(bid.lots)]
    limits = outcome.rules.limits_on(book)
    wanted = {lot for bid in whole if not limits.barring(bid) for lot in bid.lots}
    barred, with_gone = ({lot for bid in bids for lot in bid.lots} for bids in (whole, offered))
    supplies, is_limited = {lot.name: lot.supply for lot in book.lots}, any(limits.needs)
    groups: dict[str, list[str]] = {}
    for lot, left in outcome.unsold.items():
        if lot in in_draw:
            reason = "In the lottery, but not on the drawn ticket"
        elif lot in wanted:
            reason = "Wanted only in bids that lost" + ", perhaps to a limit" * is_limited
        elif lot in barred:
            reason = "Wanted only in bids that a limit bars"
        elif lot in with_gone:
            reason = "Wanted only together with a withdrawn lot"
        else:
            reason = f"No bid {outcome.rules.words.met_the_reserve}" if lot in bid_on else "No bids"
        label = lot if supplies[lot] == 1 else f"{lot} ({left:,} of {supplies[lot]:,})"
        groups.setdefault(reason, []).append(label)
    return dict(sorted(groups.items()))


def withdrawn(outcome: Outcome) -> list[str]:
    """The lots that have no supply. They count as neither sold nor unsold."""
    return [lot.name for lot in outcome.book.lots if not lot.supply]


def why_lots_stay_unsold(outcome: Outcome) -> str | None:
    """Why a lottery left lots that were wanted, if it did."""
    t, scale = outcome.rules.max_bundle, outcome.rules.scale or outcome.rules.alpha(outcome.book)
    if scale == 1 or _lots_in_draw(outcome).isdisjoint(outcome.unsold):
        return None
    why = "At this scale" if outcome.rules.scale else f"With bundles of up to {counted(t, 'lot')}"
    words = outcome.rules.words
    return (
        f"A lottery leaves lots {words.unsold} on purpose. {why}, every bid gets 1/{scale} of the "
        "share that it has in the best plan, so that clashing bundles fit on separate tickets. "
        f"{sentence(words.selling)} the leftovers would make it pay to lie."
    )


def of_bound(outcome: Outcome, value: float) -> str:
    """A value's share of the LP bound. An unproved result's is never rounded up to all of it."""
    share = value / outcome.lp_bound
    return f"{min(share, 0.99) if share < 1 and not outcome.optimal else share:.0%}"


def figures(outcome: Outcome) -> Iterator[tuple[str, str, str]]:
    """Revenue and value, each value with its share of the bound."""
    words = outcome.rules.words
    decimals = outcome.book.unit.decimals if outcome.book.currency else 2
    net = (
        f" {words.above} {words.reserves}" if any(lot.reserve for lot in outcome.book.lots) else ""
    )

    def share(value: float) -> str:
        return f"{of_bound(outcome, value)} of the bound" if outcome.lp_bound else ""

    yield (
        f"{sentence(words.revenue)} (what the winners {words.they_pay})",
        money(outcome.revenue),
        "",
    )
    if outcome.savings is not None:
        yield "Savings (the ceilings, less what is paid)", money(outcome.savings), ""
        net = " (ceilings less asks)"
    yield (
        f"{sentence(words.value)} of the winning bids{net}",
        money(outcome.welfare),
        share(float(outcome.welfare)),
    )
    if outcome.lottery:
        expected = outcome.expected_welfare
        yield "The same, on average over all tickets", f"{expected:,.{decimals}f}", share(expected)
    yield "LP bound (no allocation is worth more)", f"{outcome.lp_bound:,.{decimals}f}", ""


def wastefulness(outcome: Outcome) -> str | None:
    """A sentence for when large bundles make the lottery give up most of the value."""
    t = outcome.rules.max_bundle
    if outcome.mechanism != "lottery" or t < _WASTEFUL_BUNDLE or not outcome.lp_bound:
        return None
    return (
        f"Bundles of up to {t} lots make this lottery wasteful: on average it keeps "
        f"{chance(1 / float(outcome.rules.alpha(outcome.book)))} of the bound."
    )


def _lots_in_draw(outcome: Outcome) -> set[str]:
    entries = outcome.lottery.entries if outcome.lottery else ()
    return {lot for entry in entries for lot in entry.lots}


def _in_the_running(outcome: Outcome) -> set[str]:
    return {bid.bidder for bid in outcome.book.bids if outcome.book.can_win(bid)}


def _names(names: Sequence[str]) -> str:
    rest = len(names) - _MOST_NAMES
    return ", ".join(names[:_MOST_NAMES]) + (f" and {rest:,} more" if rest > 0 else "")
