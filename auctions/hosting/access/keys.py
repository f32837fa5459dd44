"""The secrets that let people in. The database holds only their hashes."""

import hashlib
import secrets
from datetime import timedelta

from sqlalchemy import bindparam, select

from auctions.storage.database import Transaction
from auctions.storage.tables import Bidder, Key, KeyKind

LIFETIMES: dict[KeyKind, timedelta] = {"session": timedelta(days=14), "join": timedelta(days=7)}
_BIDDER = select(Bidder).join(Key).where(Key.digest == bindparam("digest"), Key.kind == "bidder")


def new_id() -> str:
    """An identifier that says nothing about how many others there are."""
    return secrets.token_hex(8)


def issue(
    transaction: Transaction,
    kind: KeyKind,
    *,
    organiser_id: int | None = None,
    bidder_id: str | None = None,
    label: str = "",
    secret: str | None = None,
) -> str:
    """Store a new key and return its secret, which cannot be recovered later."""
    secret, now = secret or secrets.token_urlsafe(32), transaction.now
    transaction.session.add(
        Key(
            id=new_id(),
            digest=_digest(secret),
            kind=kind,
            label=label,
            organiser_id=organiser_id,
            bidder_id=bidder_id,
            created_at=now,
            expires_at=now + LIFETIMES[kind] if kind in LIFETIMES else None,
        )
    )
    return secret


def find(transaction: Transaction, secret: str | None) -> Key | None:
    """The live key with this secret."""
    if not secret:
        return None
    key = transaction.session.scalar(select(Key).where(Key.digest == _digest(secret)))
    return key if key and (key.expires_at is None or transaction.now < key.expires_at) else None


def bidder_with(transaction: Transaction, secret: str | None) -> Bidder | None:
    """The bidder whose private key this is, with their auction."""
    return transaction.session.scalar(_BIDDER, {"digest": _digest(secret)}) if secret else None


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
