"""Clearing a bid book: settle the rules and the seed, then run the mechanism."""

import secrets
from dataclasses import replace
from functools import partial

from auctions.clearing.alternative import find_alternative
from auctions.clearing.draw import check_seed, luck_from_seed, seed_from_bidders, ticket_from_seed
from auctions.compute import executors, time_limits
from auctions.compute.time_limits import check_time_limit, countdown
from mechanisms import registry
from mechanisms.formats.sealed import Sealed
from mechanisms.model.bidbook import BidBook
from mechanisms.model.context import Context, Progress, silent
from mechanisms.model.errors import InputError
from mechanisms.model.outcome import Outcome
from mechanisms.model.rules import Rules


def clear(
    book: BidBook,
    rules: Rules,
    *,
    seed: int | str | None = None,
    all_prices: bool = False,
    proof: bool = False,
    time_limit: float = time_limits.CLEARING,
    scheduler: str | None = None,
    progress: Progress = silent,
) -> Outcome:
    """Run a sealed round of these bids. Without a `seed` a draw is fresh, but a mechanism that
    draws nothing gives the same winners each time. The outcome keeps a seed that counted."""
    chosen = registry.find(rules.mechanism)
    check_time_limit(time_limit)
    check_seed(seed)
    if rules.scale is not None and chosen.name != registry.TIGHT:
        raise InputError.at(
            "--scale", f"only {registry.TIGHT} has one. Choose it with --mechanism."
        )
    rules, warnings = rules.for_book(book), book.warnings
    if "max_bundle" in rules.unannounced and chosen.needs_announced_bundle:
        warnings += (
            f"The bundle limit, {rules.max_bundle}, was taken from the largest bid. Honest bidding "
            "is only guaranteed to be best when the limit was announced before bidding: give it "
            "with --max-bundle.",
        )
    if rules.separate_bids and not rules.or_groups:
        warnings += ("Bids stand alone only with --or-groups, so --separate-bids had no effect.",)
    if rules.scale and rules.scale > (alpha := rules.alpha(book)):
        warnings += (f"The scale was lowered to {alpha}, at which everything fits.",)
    may_draw = chosen.draws or not registry.is_built_in(chosen.name)
    if seed is None:
        bidders = (bid.bidder for bid in book.bids)
        seed = secrets.token_hex(16) if may_draw else seed_from_bidders(bidders)
    seed = str(seed)
    causes: list[str] = []
    workers = (
        executors.for_prices
        if chosen.draws
        else partial(executors.if_reachable, warn=causes.append)
    )
    with workers(scheduler) as jobs:
        context = Context(
            draw=partial(ticket_from_seed, seed),
            luck=luck_from_seed(seed),
            seconds_left=countdown(rules.search_seconds(time_limit)),
            all_prices=all_prices,
            proof=proof,
            progress=progress,
            jobs=jobs,
        )
        outcome = Sealed(rules, book, is_over=True).clear(context)
    warnings += tuple(f"The search ran here, because {cause}" for cause in causes)
    has_counted = outcome.lottery or outcome.ties or not registry.is_built_in(chosen.name)
    return replace(
        outcome,
        seed=seed if has_counted else None,
        warnings=warnings + outcome.warnings,
        alternative_of=find_alternative,
    )
