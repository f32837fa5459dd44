"""The file `secret.key`, from which the signing key and the invitations are derived."""

import hmac
import secrets
from pathlib import Path

from sqlalchemy import delete, select

from auctions.files.saving import writing
from auctions.records.signing import Signer
from auctions.storage.database import Transaction
from auctions.storage.tables import SigningKey
from mechanisms.model.errors import InputError


def signer_of(secret: bytes) -> Signer:
    """The key that signs receipts and records."""
    return Signer(hmac.digest(secret, b"ed25519", "sha256"))


def secret_for(transaction: Transaction, path: Path, *, may_be_new: bool) -> bytes:
    """The secret that a database belongs with, made at its first start. It takes a writer's turn.

    With another secret, a second server would sign receipts that the record does not bear out.
    """
    try:
        session, stored = transaction.session, path.read_bytes() if path.exists() else b""
    except OSError as error:
        raise InputError.at(str(path), f"cannot read it: {error.strerror}.") from None
    secret = stored or secrets.token_hex(32).encode()
    known, public = session.scalar(select(SigningKey.public)), signer_of(secret).key
    if known not in (None, public) and not may_be_new:
        raise InputError.at(
            str(path),
            f"this {'is not the key of' if stored else 'file is missing, and belongs with'} the "
            "database. Copy it from the first server, or from a backup. If it is lost for good, "
            "start once with LOTWISE_NEW_KEY=true.",
        )
    if not stored:
        store(path, secret)
    if known != public:
        session.execute(delete(SigningKey))
        session.add(SigningKey(public=public))
    return secret


def store(path: Path, secret: bytes) -> None:
    """Write it for its owner's eyes only."""
    with writing(path, private=True) as file:
        file.write(secret)
