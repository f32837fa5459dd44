"""Deleting one's account, and what becomes of its auctions."""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import delete, select

from auctions.hosting.access.kinds import AccountAccess
from auctions.hosting.access.refusals import WrongStateError
from auctions.hosting.people import accounts, team
from auctions.storage.tables import Auction, Organiser, State
from auctions.storage.tables.team import Member
from mechanisms.wording.quoting import quote

_RUNNING: tuple[State, ...] = ("open", "clearing", "failed", "review")


@dataclass(frozen=True)
class Plan:
    """What deleting an account would do."""

    erased: Sequence[Auction]
    heirs: Sequence[Member]
    """For each auction that has co-organisers, the one who has been there longest."""
    in_the_way: Sequence[Auction]
    """Bidders are waiting on these, and nobody else could run them."""
    places: Sequence[Member]
    """In the teams of other people's auctions."""
    is_last_organiser: bool


def plan(account: AccountAccess) -> Plan:
    """It changes nothing."""
    session, own_id = account.session, account.organiser.id
    is_own = Auction.organiser_id == own_id
    co_organisers = select(Member).join(Auction).where(is_own, Member.role == "co-organiser")
    accepted = co_organisers.where(Member.organiser_id.is_not(None))
    latest_first = session.scalars(accepted.order_by(Member.accepted_at.desc(), Member.id))
    heirs = {member.auction_id: member for member in latest_first}
    owned = session.scalars(select(Auction).where(is_own).order_by(Auction.created_at, Auction.id))
    alone = [auction for auction in owned if auction.id not in heirs]
    return Plan(
        erased=[auction for auction in alone if auction.state not in _RUNNING],
        heirs=list(heirs.values()),
        in_the_way=[auction for auction in alone if auction.state in _RUNNING],
        places=session.scalars(select(Member).filter_by(organiser_id=own_id)).all(),
        is_last_organiser=not account.is_guest and accounts.count_organisers(account) == 1,
    )


def delete_account(account: AccountAccess) -> None:
    """Carry out the plan. The database deletes the keys and the auctions that are left with it."""
    _hold_still(account)
    session, planned = account.session, plan(account)
    if planned.in_the_way:
        raise WrongStateError(
            f"You cannot delete your account while {quote(planned.in_the_way[0].title)} is "
            "running. Finish or cancel it, or add a co-organiser to take it over."
        )
    for heir in planned.heirs:
        heir.auction.organiser_id = heir.organiser_id
    for place in (*planned.heirs, *planned.places):
        team.vacate(account, place)
    session.flush()
    session.execute(delete(Organiser).where(Organiser.id == account.organiser.id))


def _hold_still(account: AccountAccess) -> None:
    """The lock on the account's row keeps it from gaining an auction or a place. Taking their
    turns keeps those that it has from opening, or from changing their teams."""
    session, own_id = account.session, account.organiser.id
    session.execute(select(Organiser.id).filter_by(id=own_id).with_for_update())
    owned = select(Auction.id).filter_by(organiser_id=own_id)
    joined = select(Member.auction_id).filter_by(organiser_id=own_id)
    for auction_id in sorted(session.scalars(owned.union(joined))):
        account.take_turn(auction_id)
