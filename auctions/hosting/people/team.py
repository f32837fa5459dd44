"""An auction's team: co-organisers, observers and auditors, whom its owner invites by link.

Inviting looks up no account, so the owner's page is the same whether or not there is one.
"""

from collections.abc import Sequence
from typing import get_args

from sqlalchemy import select

from auctions.files import limits
from auctions.files.findings import Findings
from auctions.files.tables.names import read_name
from auctions.hosting.access import keys
from auctions.hosting.access.host import require_owner
from auctions.hosting.access.kinds import AccountAccess, NewMemberAccess, OrganiserAccess
from auctions.hosting.access.refusals import NotFoundError, WrongStateError
from auctions.hosting.people import accounts
from auctions.hosting.setup import fields
from auctions.storage.database import Transaction
from auctions.storage.paging import Page, Window, page_from
from auctions.storage.tables import Auction, KeyKind, Notice, Organiser
from auctions.storage.tables.team import Member, Role
from mechanisms.model.errors import InputError
from mechanisms.wording.quoting import quote

MOST_MEMBERS = 50
_IN_ORDER = Member.invited_at, Member.name, Member.id


def members_of(access: OrganiserAccess) -> Sequence[Member]:
    """Everyone but the owner, in the order of their invitations."""
    own = select(Member).filter_by(auction_id=access.auction.id)
    return access.session.scalars(own.order_by(*_IN_ORDER)).all()


def owner_of(access: OrganiserAccess) -> Organiser:
    """The owner's account."""
    return access.session.get_one(Organiser, access.auction.organiser_id)


def has_link(access: OrganiserAccess, member: Member) -> bool:
    """Whoever holds a link can pass the place on, so only the owner is shown it."""
    return access.is_owner and member.accepted_at is None


def auditors(auction: Auction) -> list[str]:
    """Their names, which bidders are told."""
    members: list[Member] = auction.team  # type: ignore[attr-defined]
    return sorted(member.name for member in members if member.role == "auditor")


def watched(account: AccountAccess, window: Window) -> Page[Member]:
    """An account's places as an observer or an auditor, newest first."""
    own = select(Member).filter_by(organiser_id=account.organiser.id)
    watching = own.where(Member.role != "co-organiser")
    return page_from(
        account.session, watching.order_by(Member.accepted_at.desc(), Member.id), window
    )


def invite(access: OrganiserAccess, role: str, name: str, email: str) -> Member:
    """Make a place in the team, which the holder of its link can take."""
    require_owner(access, "change the team")
    findings, members = Findings(), members_of(access)
    limits.refuse_beyond(MOST_MEMBERS, len(members) + 1, "team", "members")
    if role not in get_args(Role):
        findings.problem("role", f"choose one of {', '.join(get_args(Role))}.")
    called = fields.read(findings, "name", read_name, name)
    address = fields.read(findings, "email", fields.email, email)
    if address in (owner_of(access).email, *(member.email for member in members)):
        findings.problem("email", f"{quote(email)} is in the team already.")
    findings.raise_problems()
    member = Member(
        id=keys.new_id(),
        auction_id=access.auction.id,
        role=role,
        name=called,
        email=address,
        invited_at=access.now,
    )
    access.session.add(member)
    access.session.flush()
    _tell_bidders(access, member, "was named as an auditor, who can read all bids after the result")
    return member


def accept(invited: NewMemberAccess, organiser: Organiser) -> None:
    """Take the place with this account. Only a co-organiser's lets a guest start auctions."""
    member = invited.member
    held = select(Member.id).filter_by(auction_id=member.auction_id, organiser_id=organiser.id)
    if organiser.id == member.auction.organiser_id or invited.session.scalar(held):
        raise WrongStateError(
            f"{organiser.email} is in this auction's team already. The link still works for "
            "the person whom it is meant for."
        )
    member.organiser_id, member.email = organiser.id, organiser.email
    member.accepted_at = invited.now
    if member.role == "co-organiser":
        accounts.make_organiser(invited, organiser)


def accept_with(invited: NewMemberAccess, login: accounts.Login, kind: KeyKind) -> str:
    """Take the place with an old or a new account, and return a secret that signs it in."""
    accept(invited, organiser := accounts.account_for(invited, login))
    return keys.issue(invited, kind, organiser_id=organiser.id)


def remove(access: OrganiserAccess, member_id: str) -> None:
    """End a member's access, or their invitation."""
    require_owner(access, "change the team")
    vacate(access, _member_in(access, member_id))


def vacate(transaction: Transaction, member: Member) -> None:
    """Do away with a place, in its auction's turn."""
    _tell_bidders(transaction, member, "is no longer an auditor")
    transaction.session.delete(member)


def hand_over(access: OrganiserAccess, member_id: str) -> None:
    """Make a co-organiser the owner. The two change places."""
    require_owner(access, "hand it over")
    member, owner = _member_in(access, member_id), owner_of(access)
    if member.role != "co-organiser" or member.organiser_id is None:
        raise InputError.at("member", "only a co-organiser who has accepted can become the owner.")
    access.auction.organiser_id, member.organiser_id = member.organiser_id, owner.id
    member.name = member.email = owner.email
    member.invited_at = member.accepted_at = access.now


def _member_in(access: OrganiserAccess, member_id: str) -> Member:
    member = access.session.get(Member, member_id)
    if member is None or member.auction_id != access.auction.id:
        raise NotFoundError("This auction's team has no such member.")
    return member


def _tell_bidders(transaction: Transaction, member: Member, what: str) -> None:
    """Bidders chose to bid knowing who would read it, so no later change is silent."""
    if member.role == "auditor" and member.auction.state not in ("draft", "cancelled"):
        text = f"{member.name} {what}."
        transaction.session.add(Notice(auction_id=member.auction_id, at=transaction.now, text=text))
