"""Clearing a bid book: settle the rules and the seed, then run the mechanism."""

import secrets
from collections import Counter
from dataclasses import replace
from decimal import Decimal, InvalidOperation
from functools import partial

from auctions.clearing.draw import ticket_from_seed
from auctions.compute import executors, time_limits
from auctions.compute.time_limits import check_time_limit, countdown
from auctions.files.bids.reader import Source, read_bids
from mechanisms import registry
from mechanisms.model.bidbook import BidBook
from mechanisms.model.context import Context, Progress, silent
from mechanisms.model.errors import InputError
from mechanisms.model.outcome import Outcome
from mechanisms.model.rules import Rules
from mechanisms.wording.quoting import quote


def clear(
    bids: BidBook | Source,
    *,
    lots: Source | None = None,
    mechanism: str = registry.DEFAULT,
    max_bundle: int | None = None,
    max_wins: int = 1,
    max_units: int | None = None,
    or_groups: bool = False,
    procurement: bool = False,
    scale: Decimal | float | str | None = None,
    seed: int | str | None = None,
    all_prices: bool = False,
    proof: bool = False,
    time_limit: float = time_limits.CLEARING,
    scheduler: str | None = None,
    progress: Progress = silent,
) -> Outcome:
    """Choose winners and prices for a book, or for anything that `read_bids` takes.

    The arguments from `max_bundle` to `scale` are the rules as announced before bidding. Without a
    `seed`, a fresh one is made and kept in the outcome. `time_limit` bounds the exact searches, in
    seconds. `progress(stage, done, total)` is called as the work goes on. With `proof`, the outcome
    keeps what `write_record` needs. A lottery's prices are worked out on every core, or on the
    Dask cluster of a `scheduler`.

    Raises `InputError` for bad bids or options, and `SolverError` if a solver fails.
    """
    chosen = registry.find(mechanism)
    check_time_limit(time_limit)
    if seed == "":
        raise InputError.at("--seed", "the seed is empty. Give one, or leave the option out.")
    if scale is not None and chosen.name != registry.TIGHT:
        raise InputError.at(
            "--scale", f"only {registry.TIGHT} has one. Choose it with --mechanism."
        )
    book = book_from(bids, lots, or_groups, procurement)
    rules, warnings = (
        rules_for(book, max_bundle, max_wins, max_units, or_groups, scale),
        book.warnings,
    )
    if max_bundle is None and chosen.needs_announced_bundle:
        warnings += (
            f"The bundle limit, {rules.max_bundle}, was taken from the largest bid. Honest bidding "
            "is only guaranteed to be best when the limit was announced before bidding: give it "
            "with --max-bundle.",
        )
    if rules.scale and rules.scale > (alpha := rules.alpha(book)):
        warnings += (f"The scale was lowered to {alpha}, at which everything fits.",)
    seed = secrets.token_hex(16) if seed is None else str(seed)
    with executors.for_prices(scheduler if chosen.draws else None) as jobs:
        context = Context(
            draw=partial(ticket_from_seed, seed),
            seconds_left=countdown(time_limit),
            all_prices=all_prices,
            proof=proof,
            progress=progress,
            jobs=jobs,
        )
        outcome = chosen.run(book, rules, context)
    return replace(
        outcome, seed=seed if outcome.lottery else None, warnings=warnings + outcome.warnings
    )


def book_from(
    bids: BidBook | Source, lots: Source | None, or_groups: bool, procurement: bool
) -> BidBook:
    """A book as it is, or else read."""
    if not isinstance(bids, BidBook):
        return read_bids(bids, lots, or_groups=or_groups, procurement=procurement)
    if lots is not None:
        raise InputError.at("lots", "a BidBook already has its lots. Give them to read_bids.")
    if procurement and not bids.procurement:
        raise InputError.at("procurement", "this BidBook is of a sale. Give that to read_bids.")
    return bids


def rules_for(
    book: BidBook,
    max_bundle: int | None,
    max_wins: int,
    max_units: int | None,
    or_groups: bool,
    scale: Decimal | float | str | None,
) -> Rules:
    """The rules as given. Limits that were not are taken from the bids."""
    if max_bundle is None:
        max_bundle = max((len(bid.lots) for bid in book.bids), default=1)
    if max_units is None:
        repeating = (bid.lots for bid in book.bids if len(set(bid.lots)) < len(bid.lots))
        max_units = max((max(Counter(lots).values()) for lots in repeating), default=1)
    try:
        exact = None if scale is None else Decimal(str(scale).replace(",", "."))
    except InvalidOperation:
        raise InputError.at("--scale", f"{quote(scale)} is not a number.") from None
    return Rules(
        max_bundle, max_wins, max_units, or_groups or any(b.group for b in book.bids), exact
    )
