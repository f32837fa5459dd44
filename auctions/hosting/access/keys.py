"""The secrets that let people in. The database holds only their hashes."""

import hashlib
import secrets
from datetime import timedelta

from sqlalchemy import select

from auctions.storage.database import Transaction
from auctions.storage.tables import Key, KeyKind

LIFETIMES: dict[KeyKind, timedelta] = {"session": timedelta(days=14), "join": timedelta(days=7)}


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


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
