"""Clearing a bid book: settle the rules and the seed, then run the mechanism."""

import secrets
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from auctions.draw import ticket_from_seed
from mechanisms import registry
from mechanisms.bidbook import BidBook
from mechanisms.context import Context, Progress, silent
from mechanisms.errors import InputError
from mechanisms.outcome import Outcome
from mechanisms.rules import Rules

DEFAULT_TIME_LIMIT = 300.0


def clear_book(
    book: BidBook,
    *,
    mechanism: str = registry.DEFAULT,
    max_bundle: int | None = None,
    max_wins: int = 1,
    seed: int | str | None = None,
    all_prices: bool = False,
    time_limit: float = DEFAULT_TIME_LIMIT,
    progress: Progress = silent,
    clock: Callable[[], float] = time.monotonic,
) -> Outcome:
    """Run one mechanism on a book. Without a seed, a fresh one is made and reported."""
    chosen = registry.find(mechanism)
    if not time_limit > 0:
        raise InputError.at("--time-limit", f"{time_limit:g} is not a number of seconds above 0.")
    if seed == "":
        raise InputError.at("--seed", "the seed is empty. Give one, or leave the option out.")
    warnings = book.warnings
    if max_bundle is None:
        max_bundle = max((len(bid.lots) for bid in book.bids), default=1)
        if chosen.needs_announced_bundle:
            warnings += (
                f"The bundle limit, {max_bundle}, was taken from the largest bid. Honest bidding "
                "is only guaranteed to be best when the limit was announced before bidding: give "
                "it with --max-bundle.",
            )
    seed = secrets.token_hex(16) if seed is None else str(seed)
    deadline = clock() + time_limit
    context = Context(
        draw=partial(ticket_from_seed, seed),
        seconds_left=lambda: deadline - clock(),
        all_prices=all_prices,
        progress=progress,
    )
    outcome = chosen.run(book, Rules(max_bundle, max_wins), context)
    return replace(
        outcome, seed=seed if outcome.lottery else None, warnings=warnings + outcome.warnings
    )
