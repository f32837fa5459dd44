"""The record of a file's clearing. It has no deadline, and its seed is the one that was given."""

import os
import random
import re
import secrets
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from auctions.files.saving import check_writable, file_name, save
from auctions.records import format as fmt
from auctions.records import writing
from auctions.records.canonical import canonical, digest
from auctions.records.signing import Signer
from mechanisms import registry
from mechanisms.model.bidbook import BidBook
from mechanisms.model.errors import InputError
from mechanisms.model.limits import named_bidders
from mechanisms.model.outcome import Outcome

PathLike = str | os.PathLike[str]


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
    check_record_paths(path, receipts, signing_key)
    signer = signer_in(Path(signing_key)) if signing_key else Signer(secrets.token_bytes(32))
    record, by_name = record_of(outcome, signer, datetime.now(UTC))
    save(Path(path), canonical(record))
    if receipts:
        for name, receipt in by_name.items():
            label = "-".join(filter(None, [file_name(name)[:50], receipt["sheet"]["bidder"]]))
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


def record_of(
    outcome: Outcome, signer: Signer, now: datetime
) -> tuple[dict[str, Any], dict[str, dict[str, Any]]]:
    """The record, and each bidder's receipt by name."""
    if outcome.proof is None and registry.is_built_in(outcome.mechanism):
        raise InputError.at("outcome", "it has no proof. Clear the bids with proof=True.")
    book, seed = outcome.book, outcome.seed or secrets.token_hex(16)
    if seed.encode(errors="replace").decode() != seed:
        raise InputError.at("--seed", "a record can only hold a seed that is valid Unicode text.")
    writer = writing.RecordWriter(_sheets(book))
    names = dict.fromkeys([*writer.sheets, *named_bidders(outcome.rules.limits)])
    pseudonyms = {name: writing.pseudonym(number) for number, name in enumerate(names, 1)}
    stated = replace(outcome.rules, mechanism=outcome.mechanism)
    rules = writing.opening(stated, book, seed, None, pseudonyms)
    contents = [rules, *(writing.submission(sheet, 1) for sheet in writer.sheets.values())]
    contents.append({"kind": "closing"})
    if lottery := writer.drawn_lottery(outcome):
        contents.append(writing.commitment(lottery, seed))
    log: list[fmt.Entry] = []
    for content in contents:
        log.append(writing.entry_after(log[-1] if log else None, now, **content))
    opening_hash, ending = digest("entry", log[0]), log[len(writer.sheets) + 1 :]
    receipts = {
        name: writing.receipt(signer, opening_hash, [entry, *ending], sheet)
        for entry, (name, sheet) in zip(log[1:], writer.sheets.items(), strict=False)
    }
    return writer.record(signer, log, outcome, seed), receipts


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


def _sheets(book: BidBook) -> dict[str, fmt.Sheet]:
    """Pseudonyms are dealt at random, so that their order says nothing about the names."""
    bids: defaultdict[str, list[fmt.Bid]] = defaultdict(list)
    for bid in book.bids:
        amount = f"{book.unit.total([bid.amount]):f}"
        bids[bid.bidder].append(writing.bid(bid.lots, amount, bid.group))
    names = random.SystemRandom().sample(book.bidders, len(book.bidders))
    return {
        name: fmt.Sheet(
            bidder=writing.pseudonym(n), bids=bids[name], word="", salt=writing.new_salt()
        )
        for n, name in enumerate(names, 1)
    }
