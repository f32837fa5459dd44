"""Organisers: joining by a one-time link, signing in, passwords and API tokens.

Argon2 is slow on purpose, so hashing is always done outside a transaction.
"""

import threading
from collections.abc import Sequence

from pwdlib import PasswordHash
from pwdlib.hashers.argon2 import Argon2Hasher
from sqlalchemy import delete, select

from auctions.files.findings import CellError, Findings
from auctions.files.tables.names import read_name
from auctions.hosting.access import keys
from auctions.hosting.access.host import AccountAccess, Host
from auctions.hosting.access.refusals import NotFoundError, NotSignedInError
from auctions.hosting.setup import fields
from auctions.storage.database import Transaction
from auctions.storage.tables import Key, KeyKind, Organiser
from mechanisms.model.errors import InputError
from mechanisms.wording.quoting import quote

SHORTEST_PASSWORD = 10
_LONGEST_PASSWORD = 1000
_KIB, _PASSES = 46 * 1024, 2
"""Twice the least work that OWASP advises. Any stranger can ask for it, so it is no more."""
_ARGON2 = PasswordHash([Argon2Hasher(time_cost=_PASSES, memory_cost=_KIB, parallelism=1)])
_DECOY = f"$argon2id$v=19$m={_KIB},t={_PASSES},p=1${'A' * 22}${'A' * 43}"
_HASHING = threading.Semaphore(2)


def has_organisers(transaction: Transaction) -> bool:
    """Whether anyone has joined yet."""
    return transaction.session.scalar(select(Organiser.id).limit(1)) is not None


def first_run_token(host: Host) -> str | None:
    """A token that creates the first organiser, replacing any earlier; `None` once there is one."""
    with host.database.transaction(write=True) as transaction:
        if has_organisers(transaction):
            return None
        transaction.session.execute(delete(Key).where(Key.kind == "join"))
        return invite_organiser(transaction)


def invite_organiser(transaction: Transaction) -> str:
    """A token that creates one more organiser."""
    return keys.issue(transaction, "join")


def join_link(base_url: str, token: str) -> str:
    """The link that carries a joining token."""
    return f"{base_url}/join?token={token}"


def account_name(email: str) -> str | None:
    """The one spelling of whatever address was typed; `None` if it is not an address."""
    return fields.read(Findings(), "email", fields.email, email)


def check_join_token(transaction: Transaction, token: str) -> Key:
    """The unspent key behind a joining link."""
    key = keys.find(transaction, token)
    if key is None or key.kind != "join":
        raise NotFoundError("This link has been used or has expired. Sign in, or ask for another.")
    return key


def join(host: Host, token: str, email: str, password: str, kind: KeyKind = "session") -> str:
    """Spend a joining token on a new organiser, and return a secret that signs them in."""
    with host.database.transaction() as transaction:
        check_join_token(transaction, token)
    findings = Findings()
    address = fields.read(findings, "email", fields.email, email)
    hashed = fields.read(findings, "password", _hash, password)
    findings.raise_problems()
    with host.database.transaction(write=True) as transaction:
        transaction.session.delete(check_join_token(transaction, token))
        if _organiser(transaction, email):
            raise InputError.at("email", "there is already an organiser with this address.")
        organiser = Organiser(email=address, password_hash=hashed, created_at=transaction.now)
        transaction.session.add(organiser)
        transaction.session.flush()
        return keys.issue(transaction, kind, organiser_id=organiser.id)


def sign_in(host: Host, email: str, password: str, kind: KeyKind = "session") -> str:
    """A new secret for the organiser with this address and password."""
    with host.database.transaction() as transaction:
        organiser = _organiser(transaction, email)
    # An unknown address takes as long to refuse as a wrong password.
    hashed = organiser.password_hash if organiser else _DECOY
    with _HASHING:
        typed = password[:_LONGEST_PASSWORD].encode(errors="replace")
        matches, renewed = _ARGON2.verify_and_update(typed, hashed)
    if matches and organiser:
        with host.database.transaction(write=True) as transaction:
            stored = transaction.session.get_one(Organiser, organiser.id)
            if stored.password_hash == hashed:
                stored.password_hash = renewed or hashed
                return keys.issue(transaction, kind, organiser_id=organiser.id)
    raise NotSignedInError("The e-mail address or the password is wrong.")


def password_mark(host: Host, email: str) -> str:
    """A text that changes whenever an account's password does."""
    with host.database.transaction() as transaction:
        organiser = _organiser(transaction, email)
    return host.sign("password", organiser.password_hash if organiser else "")


def sign_out(account: AccountAccess) -> None:
    """End the session or token that was used."""
    account.session.delete(account.key)


def set_password(host: Host, email: str, password: str) -> None:
    """Replace an organiser's password, and end all their sessions and tokens."""
    hashed = fields.read_one("password", _hash, password)
    with host.database.transaction(write=True) as transaction:
        organiser = _organiser(transaction, email)
        if organiser is None:
            place = str(host.settings.data)
            raise InputError.at(place, f"no organiser here has the address {quote(email)}.")
        organiser.password_hash = hashed
        transaction.session.execute(delete(Key).where(Key.organiser_id == organiser.id))


def api_tokens(account: AccountAccess) -> Sequence[Key]:
    """The organiser's API tokens, oldest first."""
    own = select(Key).where(Key.organiser_id == account.organiser.id, Key.kind == "api")
    return account.session.scalars(own.order_by(Key.created_at)).all()


def add_api_token(account: AccountAccess, label: str) -> str:
    """A new API token's secret."""
    name = fields.read_one("label", read_name, label)
    return keys.issue(account, "api", organiser_id=account.organiser.id, label=name)


def revoke_api_token(account: AccountAccess, key_id: str) -> None:
    """End one of the organiser's own API tokens."""
    key = next((key for key in api_tokens(account) if key.id == key_id), None)
    if key is None:
        raise NotFoundError("You have no such token.")
    account.session.delete(key)


def _organiser(transaction: Transaction, email: str) -> Organiser | None:
    named = select(Organiser).where(Organiser.email == account_name(email))
    return transaction.session.scalar(named)


def _hash(password: str) -> str:
    if not SHORTEST_PASSWORD <= len(password) <= _LONGEST_PASSWORD:
        raise CellError(f"use {SHORTEST_PASSWORD} to {_LONGEST_PASSWORD:,} characters.")
    return _ARGON2.hash(password.encode(errors="replace"))
