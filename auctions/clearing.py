"""Clearing a bid book: settle the rules and the seed, then run the mechanism."""

import secrets
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from auctions.draw import ticket_from_seed
from auctions.files.reader import Source, read_bids
from mechanisms import registry
from mechanisms.bidbook import BidBook
from mechanisms.context import Context, Progress, silent
from mechanisms.errors import InputError
from mechanisms.outcome import Outcome
from mechanisms.rules import Rules

DEFAULT_TIME_LIMIT = 600.0


def clear(
    bids: BidBook | Source,
    *,
    lots: Source | None = None,
    mechanism: str = registry.DEFAULT,
    max_bundle: int | None = None,
    max_wins: int = 1,
    seed: int | str | None = None,
    all_prices: bool = False,
    proof: bool = False,
    time_limit: float = DEFAULT_TIME_LIMIT,
    progress: Progress = silent,
) -> Outcome:
    """Choose winners and prices for a book, or for anything that `read_bids` takes.

    `max_bundle` and `max_wins` are the rules as announced before bidding. Without a `seed`, a
    fresh one is made and kept in the outcome. `time_limit` bounds the exact searches of `vcg`, in
    seconds. `progress(stage, done, total)` is called as the work goes on. With `proof`, the outcome
    keeps what `write_record` needs.

    Raises `InputError` for bad bids or options, and `SolverError` if a solver fails.
    """
    chosen = registry.find(mechanism)
    check_time_limit(time_limit)
    if seed == "":
        raise InputError.at("--seed", "the seed is empty. Give one, or leave the option out.")
    if isinstance(bids, BidBook) and lots is not None:
        raise InputError.at("lots", "a BidBook already has its lots. Give them to read_bids.")
    book = bids if isinstance(bids, BidBook) else read_bids(bids, lots)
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
    context = Context(
        draw=partial(ticket_from_seed, seed),
        seconds_left=countdown(time_limit),
        all_prices=all_prices,
        proof=proof,
        progress=progress,
    )
    outcome = chosen.run(book, Rules(max_bundle, max_wins), context)
    return replace(
        outcome, seed=seed if outcome.lottery else None, warnings=warnings + outcome.warnings
    )


def check_time_limit(seconds: float) -> None:
    """Refuse a limit that leaves no time."""
    if not seconds > 0:
        raise InputError.at("--time-limit", f"{seconds:g} is not a number of seconds above 0.")


def countdown(seconds: float) -> Callable[[], float]:
    """A function that tells how much of so many seconds, from now, is left."""
    deadline = time.monotonic() + seconds
    return lambda: deadline - time.monotonic()
