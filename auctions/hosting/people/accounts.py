"""Organisers: joining by a one-time link, signing in, passwords and API tokens.

Argon2 is slow on purpose, so hashing is always done outside a transaction.
"""

import threading
from collections.abc import Sequence
from dataclasses import dataclass

from pwdlib import PasswordHash
from pwdlib.hashers.argon2 import Argon2Hasher
from sqlalchemy import delete, func, select

from auctions.files.findings import CellError, Findings
from auctions.files.tables.names import read_name
from auctions.hosting.access import keys
from auctions.hosting.access.host import AccountAccess, Host
from auctions.hosting.access.refusals import NotFoundError, NotSignedInError
from auctions.hosting.setup import fields
from auctions.storage.database import Transaction
from auctions.storage.tables import Key, KeyKind, Organiser
from auctions.storage.tables.team import Guest
from mechanisms.model.errors import InputError
from mechanisms.wording.quoting import quote

SHORTEST_PASSWORD = 10
_LONGEST_PASSWORD = 1000
_KIB, _PASSES = 46 * 1024, 2
"""Twice the least work that OWASP advises. Any stranger can ask for it, so it is no more."""
_ARGON2 = PasswordHash([Argon2Hasher(time_cost=_PASSES, memory_cost=_KIB, parallelism=1)])
_DECOY = f"$argon2id$v=19$m={_KIB},t={_PASSES},p=1${'A' * 22}${'A' * 43}"
_HASHING = threading.Semaphore(2)
_NEW_ACCOUNTS = "new accounts"
_WRONG = "The e-mail address or the password is wrong."


@dataclass(frozen=True)
class Login:
    """An address whose password has been hashed, ready for a transaction."""

    email: str
    checked: str | None
    """The stored hash that the password matched; `None` if there is no account yet."""
    to_store: str


def has_organisers(transaction: Transaction) -> bool:
    """Whether anyone can start an auction."""
    return count_organisers(transaction) > 0


def count_organisers(transaction: Transaction) -> int:
    """The accounts, without those of guests."""
    everyone = select(func.count()).select_from(Organiser).outerjoin(Guest)
    return transaction.session.scalar(everyone.where(Guest.organiser_id.is_(None))) or 0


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
    """Spend a joining token on a new organiser, and return a secret that signs them in. A guest
    who gives their password keeps their account."""
    with host.database.transaction() as transaction:
        check_join_token(transaction, token)
        known = _organiser(transaction, email)
        is_guest = known and transaction.session.get(Guest, known.id)
    findings = Findings()
    fields.read(findings, "email", fields.email, email)
    fields.read(findings, "password", _of_good_length, password)
    findings.raise_problems()
    if known and not is_guest:
        raise InputError.at("email", "there is already an organiser with this address.")
    login = old_or_new_login(host, email, password)
    with host.database.transaction(write=True) as transaction:
        transaction.session.delete(check_join_token(transaction, token))
        organiser = account_for(transaction, login)
        make_organiser(transaction, organiser)
        return keys.issue(transaction, kind, organiser_id=organiser.id)


def sign_in(host: Host, email: str, password: str, kind: KeyKind = "session") -> str:
    """A new secret for the organiser with this address and password."""
    login = check_password(host, email, password)
    with host.database.transaction(write=True) as transaction:
        return keys.issue(transaction, kind, organiser_id=account_for(transaction, login).id)


def check_password(host: Host, email: str, password: str) -> Login:
    """Refuse all but the password of an account."""
    with host.database.transaction() as transaction:
        organiser = _organiser(transaction, email)
    # An unknown address takes as long to refuse as a wrong password.
    hashed = organiser.password_hash if organiser else _DECOY
    with _HASHING:
        typed = password[:_LONGEST_PASSWORD].encode(errors="replace")
        matches, renewed = _ARGON2.verify_and_update(typed, hashed)
    if not (matches and organiser):
        raise NotSignedInError(_WRONG)
    return Login(organiser.email, hashed, renewed or hashed)


def old_or_new_login(host: Host, email: str, password: str) -> Login:
    """For someone who was invited: the password of their account, or else one for a new account."""
    fields.read_one("password", _of_good_length, password)
    with host.database.transaction() as transaction:
        is_known = _organiser(transaction, email)
    if is_known:
        return check_password(host, email, password)
    return Login(fields.read_one("email", fields.email, email), None, _hash(password))


def account_for(transaction: Transaction, login: Login) -> Organiser:
    """The account, unless it has changed since its password was checked. A new one is a guest's."""
    session = transaction.session
    if login.checked is None:
        transaction.take_turn(_NEW_ACCOUNTS)
    organiser = _organiser(transaction, login.email)
    if (organiser.password_hash if organiser else None) != login.checked:
        raise NotSignedInError(_WRONG)
    if organiser:
        organiser.password_hash = login.to_store
        return organiser
    organiser = Organiser(
        email=login.email, password_hash=login.to_store, created_at=transaction.now
    )
    session.add(organiser)
    session.flush()
    transaction.insert(Guest, organiser_id=organiser.id)
    return organiser


def make_organiser(transaction: Transaction, organiser: Organiser) -> None:
    """Let an account start auctions."""
    transaction.session.execute(delete(Guest).where(Guest.organiser_id == organiser.id))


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


def _of_good_length(password: str) -> str:
    if not SHORTEST_PASSWORD <= len(password) <= _LONGEST_PASSWORD:
        raise CellError(f"use {SHORTEST_PASSWORD} to {_LONGEST_PASSWORD:,} characters.")
    return password


def _hash(password: str) -> str:
    with _HASHING:
        return _ARGON2.hash(_of_good_length(password).encode(errors="replace"))
