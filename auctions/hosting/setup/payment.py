"""How winners pay: the charges, and what the organiser puts on their letters."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from auctions.files.findings import CellError, Findings
from auctions.files.tables.names import tidy
from auctions.hosting.access.host import BidderAccess, OrganiserAccess
from auctions.hosting.setup import fields
from auctions.hosting.setup.charges import read_charges, set_charges
from auctions.storage.tables.letters import StoredLetterhead
from auctions.storage.tables.outbox import MutedAuction
from mechanisms.wording.quoting import quote

_MOST_LINES = 8


@dataclass(frozen=True)
class Letterhead:
    """The seller, or a procurement's buyer. Invoices store it, so a new field needs a default."""

    name: str = ""
    address: str = ""
    tax_number: str = ""
    instructions: str = ""
    days_to_pay: int = 14
    series: str = ""
    """What the invoices' numbers start with, if not the usual."""


def letterhead_of(access: OrganiserAccess | BidderAccess) -> Letterhead:
    """As it stands. An invoice keeps the one that it was issued with."""
    stored = access.session.get(StoredLetterhead, access.auction.id)
    return Letterhead(**{name: getattr(stored, name) for name in _READERS if stored})


def set_payment(access: OrganiserAccess, typed: Mapping[str, str]) -> None:
    """From text fields named as in `Charges` and `Letterhead`. Those left out stay as they are."""
    findings = Findings()
    charges = read_charges(access.auction, typed, findings)
    changes: dict[str, Any] = {
        name: fields.read(findings, name, reader, typed[name])
        for name, reader in _READERS.items()
        if name in typed
    }
    findings.raise_problems()
    set_charges(access, charges)
    _store(access, replace(letterhead_of(access), **changes))


def copy_all(old: OrganiserAccess, new: OrganiserAccess) -> None:
    """Give a copy of an auction its letterhead, and its choice about e-mail."""
    _store(new, letterhead_of(old))
    if old.session.get(MutedAuction, old.auction.id):
        new.session.add(MutedAuction(auction_id=new.auction.id))


def one_line(text: str) -> str:
    """A name or a number, or nothing."""
    return fields.prose(tidy(text), 200)


def postal_address(text: str) -> str:
    """A few lines, or none."""
    lines = list(filter(None, map(tidy, fields.prose(text, 500).splitlines())))
    if len(lines) > _MOST_LINES:
        raise CellError(f"an address has at most {_MOST_LINES} lines.")
    return "\n".join(lines)


def _series(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9/.-]{0,20}", text.strip()):
        raise CellError(f"{quote(text)} is not up to 20 of A to Z, digits, and / . or -.")
    return text.strip().upper().rstrip("-")


def _store(access: OrganiserAccess, letterhead: Letterhead) -> None:
    access.session.merge(StoredLetterhead(auction_id=access.auction.id, **vars(letterhead)))


_READERS: Mapping[str, Callable[[str], str | int]] = {
    "name": one_line,
    "address": postal_address,
    "tax_number": one_line,
    "instructions": partial(fields.prose, longest=1000),
    "days_to_pay": fields.whole_number(0, 365),
    "series": _series,
}
