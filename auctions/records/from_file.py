"""The record of a file's clearing. It has no deadline, and its seed is the one that was given."""

import os
import random
import re
import secrets
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace
from datetime import UTC, datetime
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

from auctions.files.saving import check_writable, file_name, save
from auctions.records import ascending, tenders, writing
from auctions.records import format as fmt
from auctions.records.canonical import canonical, digest
from auctions.records.signing import Signer
from mechanisms import registry
from mechanisms.model.bidbook import BidBook
from mechanisms.model.errors import InputError
from mechanisms.model.limits import named_bidders
from mechanisms.model.outcome import Outcome
from mechanisms.model.tender import Tender
from mechanisms.model.tender_result import ScenarioResult
from mechanisms.model.tender_settings import TenderSettings

PathLike = str | os.PathLike[str]
Documents = tuple[dict[str, Any], dict[str, dict[str, Any]]]


def write_record(
    outcome: Outcome,
    path: PathLike,
    *,
    receipts: PathLike | None = None,
    signing_key: PathLike | None = None,
) -> str:
    """Write the signed record of an outcome from `clear(proof=True)`. Returns the public key.

    `receipts` is a folder that gets a file for each bidder, which tells them their pseudonym.
    `signing_key` is a file with a private key, made if it is missing; without it, a key is made
    for this record alone.
    """
    return _write(partial(record_of, outcome), path, receipts, signing_key)


def write_tender_record(
    tender: Tender,
    result: ScenarioResult,
    path: PathLike,
    *,
    seed: str | None = None,
    receipts: PathLike | None = None,
    signing_key: PathLike | None = None,
) -> str:
    """The same for one of a tender's scenarios. `seed` is the one that broke its ties."""
    return _write(partial(tender_record_of, tender, result, seed), path, receipts, signing_key)


def write_ascending_record(
    book: BidBook,
    leaders: Collection[int],
    path: PathLike,
    *,
    increment: Decimal,
    alternatives: bool,
    seconds_left: Callable[[], float],
    receipts: PathLike | None = None,
    signing_key: PathLike | None = None,
) -> str:
    """The same for a replay. The book has the accepted bids in order, and `leaders` are their
    numbers, from 1."""
    rules = ascending.opening(book, None, increment=increment, alternatives=alternatives)
    make = partial(ascending_record_of, rules, book, leaders, seconds_left)
    return _write(make, path, receipts, signing_key)


def _write(
    make: Callable[[Signer, datetime], Documents],
    path: PathLike,
    receipts: PathLike | None,
    signing_key: PathLike | None,
) -> str:
    check_record_paths(path, receipts, signing_key)
    signer = signer_in(Path(signing_key)) if signing_key else Signer(secrets.token_bytes(32))
    record, by_name = make(signer, datetime.now(UTC))
    save(Path(path), canonical(record))
    if receipts:
        for name, receipt in by_name.items():
            label = "-".join(filter(None, [file_name(name)[:50], receipt["entries"][0]["bidder"]]))
            save(Path(receipts, f"{label}.json"), canonical(receipt))
    return signer.key


def check_record_paths(
    path: PathLike | None,
    receipts: PathLike | None,
    signing_key: PathLike | None,
    others: Iterable[Path] = (),
) -> None:
    """Refuse, before any work is done, what `write_record` could not use. Makes what is missing."""
    if path is None:
        if receipts or signing_key:
            raise InputError.at("--receipts" if receipts else "--signing-key", "it needs --record.")
        return
    check_writable(Path(path), [*others, *([Path(signing_key)] if signing_key else [])])
    if signing_key:
        signer_in(Path(signing_key))
    if receipts:
        _make_empty_folder(Path(receipts))


def record_of(outcome: Outcome, signer: Signer, now: datetime) -> Documents:
    """The record, and each bidder's receipt by name."""
    if outcome.proof is None and registry.is_built_in(outcome.mechanism):
        raise InputError.at("outcome", "it has no proof. Clear the bids with proof=True.")
    book, seed = outcome.book, _checked_seed(outcome.seed)
    bids: defaultdict[str, list[fmt.Bid]] = defaultdict(list)
    for bid in book.bids:
        amount = f"{book.unit.total([bid.amount]):f}"
        bids[bid.bidder].append(writing.bid(bid.lots, amount, bid.group))
    writer = writing.RecordWriter(_sheets(bids))
    names = dict.fromkeys([*writer.sheets, *named_bidders(outcome.rules.limits)])
    pseudonyms = {name: writing.pseudonym(number) for number, name in enumerate(names, 1)}
    stated = replace(outcome.rules, mechanism=outcome.mechanism)
    rules = writing.opening(stated, book, seed, None, pseudonyms)
    lottery = writer.drawn_lottery(outcome)
    ending = [writing.commitment(lottery, seed)] if lottery else []
    log, receipts = _logged(signer, now, rules, writer.sheets, ending)
    return writer.record(signer, log, outcome, seed), receipts


def tender_record_of(
    tender: Tender, result: ScenarioResult, seed: str | None, signer: Signer, now: datetime
) -> Documents:
    """A file cannot show that a rule came before the offers, so none is marked as fixed."""
    seed, bids = _checked_seed(seed), defaultdict[str, list[fmt.Bid]](list)
    for offer in tender.offers:
        bids[offer.supplier].append(tenders.bid_of(offer))
    sheets = _sheets(bids)
    pseudonyms = {name: sheet["bidder"] for name, sheet in sheets.items()}
    rules = tenders.opening(replace(tender, limits=()), TenderSettings(), seed, None, pseudonyms)
    limits = [limit for limit in tender.limits if limit.scenario in ("", result.name)]
    award = tenders.award(rules, tender, (), limits, result, pseudonyms)
    log, receipts = _logged(signer, now, rules, sheets, [tenders.approval(award, seed)])
    return tenders.record(signer, log, list(sheets.values()), [award], seed), receipts


def ascending_record_of(
    opening: dict[str, Any],
    book: BidBook,
    leaders: Collection[int],
    seconds_left: Callable[[], float],
    signer: Signer,
    now: datetime,
) -> Documents:
    """A bidder's receipt has all of their bids. Paddles are dealt as the bidders first bid."""
    paddles = {name: n for n, name in enumerate(dict.fromkeys(b.bidder for b in book.bids), 1)}
    log, own = [writing.entry_after(None, now, **opening)], defaultdict[str, list[fmt.Entry]](list)
    for number, bid in enumerate(book.bids, 1):
        content = ascending.bid(number, paddles[bid.bidder], bid.lots, bid.amount, book.unit)
        log.append(writing.entry_after(log[-1], now, **content))
        own[bid.bidder].append(log[-1])
    log.append(writing.entry_after(log[-1], now, kind="closing"))
    opening_hash = digest("entry", log[0])
    return ascending.record(signer, log, leaders, seconds_left), {
        name: writing.receipt(signer, opening_hash, [*entries, log[-1]], None)
        for name, entries in own.items()
    }


def signer_in(path: Path) -> Signer:
    """The key in a file of 64 hexadecimal digits. A missing file is made, for its owner only."""
    try:
        if not path.exists():
            with os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "w") as file:
                file.write(secrets.token_hex(32))
        with path.open(encoding="utf-8-sig", errors="replace") as file:
            text = file.read(1000).strip()
    except OSError as error:
        raise InputError.at(str(path), f"cannot use it as a key: {error.strerror}.") from None
    if not re.fullmatch(r"[0-9a-fA-F]{64}", text):
        raise InputError.at(str(path), "this is not a signing key. Name a new file to make one.")
    return Signer(bytes.fromhex(text))


def _make_empty_folder(path: Path) -> None:
    """Pseudonyms are new each time, so old receipts would lie among the new and be handed out."""
    try:
        path.mkdir(exist_ok=True)
        if any(path.glob("*bidder-*.json")):
            raise InputError.at(str(path), "it holds receipts already. Name another folder.")
    except OSError as error:
        raise InputError.at(str(path), f"cannot make this folder: {error.strerror}.") from None


def _checked_seed(seed: str | None) -> str:
    if seed and seed.encode(errors="replace").decode() != seed:
        raise InputError.at("--seed", "a record can only hold a seed that is valid Unicode text.")
    return seed or secrets.token_hex(16)


def _sheets(bids: Mapping[str, list[fmt.Bid]]) -> dict[str, fmt.Sheet]:
    """Pseudonyms are dealt at random, so that their order says nothing about the names."""
    names = random.SystemRandom().sample(list(bids), len(bids))
    return {
        name: fmt.Sheet(
            bidder=writing.pseudonym(n), bids=bids[name], word="", salt=writing.new_salt()
        )
        for n, name in enumerate(names, 1)
    }


def _logged(
    signer: Signer,
    now: datetime,
    opening: dict[str, Any],
    sheets: Mapping[str, fmt.Sheet],
    ending: list[dict[str, Any]],
) -> tuple[list[fmt.Entry], dict[str, dict[str, Any]]]:
    """The log, with an `ending` after its closing, and the receipts."""
    submissions = (writing.submission(sheet, 1) for sheet in sheets.values())
    log: list[fmt.Entry] = []
    for content in (opening, *submissions, {"kind": "closing"}, *ending):
        log.append(writing.entry_after(log[-1] if log else None, now, **content))
    opening_hash, last = digest("entry", log[0]), log[len(sheets) + 1 :]
    return log, {
        name: writing.receipt(signer, opening_hash, [entry, *last], sheet)
        for entry, (name, sheet) in zip(log[1:], sheets.items(), strict=False)
    }
