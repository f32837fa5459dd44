"""Bidders and their personal links.

The organiser can read an invitation, so it must not open the bids. It works once: accepting it
gives the bidder a private key that the organiser never sees. An organiser who accepts first, or
issues a new invitation, finds the earlier bids sealed, and the bidder finds the link dead.
"""

import re
from collections.abc import Iterable, Sequence

from sqlalchemy import Select, func, select

from auctions.files import limits
from auctions.files.findings import Findings
from auctions.files.tables.names import likeness, read_name
from auctions.files.tables.vocabulary import heading_key
from auctions.hosting.access import keys, paddles
from auctions.hosting.access.host import InviteeAccess, OrganiserAccess
from auctions.hosting.access.refusals import WrongStateError
from auctions.hosting.access.stages import require
from auctions.hosting.setup import fields
from auctions.storage.paging import Page, Window, page_from
from auctions.storage.tables import Bidder
from mechanisms.model.limits import named_bidders
from mechanisms.wording.quoting import quote

MOST_BIDDERS = 5_000
_ADDRESS = re.compile(r"[^\s,;<>\"]{1,64}@[^\s,;<>\"]+\.[^\s,;<>\"]+")


def bidders_of(access: OrganiserAccess, window: Window) -> Page[Bidder]:
    """A page of the auction's bidders, by name."""
    return page_from(access.session, _all(access), window)


def turnout(access: OrganiserAccess) -> tuple[int, int]:
    """How many bidders have a bid in, and how many there are."""
    counts = select(func.count().filter(Bidder.has_bid), func.count())
    have_bid, invited = access.session.execute(
        counts.where(Bidder.auction_id == access.auction.id)
    ).one()
    return have_bid, invited


def awaited(access: OrganiserAccess) -> Sequence[Bidder]:
    """The bidders whose invitation still works."""
    return [bidder for bidder in access.session.scalars(_all(access)) if can_accept(bidder)]


def can_accept(bidder: Bidder) -> bool:
    """An invitation works once; and again after the result, if the auction's rules say so."""
    auction = bidder.auction
    is_again = auction.state == "cleared" and auction.reusable_invitations
    is_unspent = bidder.accepted_at is None or is_again
    return is_unspent and not bidder.revoked and auction.state != "cancelled"


def read_people(text: str) -> list[tuple[str, str, str]]:
    """The place, name and address on each line: `Name`, `Name, address` or `Name <address>`."""
    people = []
    for number, line in enumerate(text.splitlines(), 1):
        found = _ADDRESS.search(line[:1000])
        address = found[0] if found else ""
        name = line.replace(address, "").replace("<>", "").strip(' \t,;"')
        if (name or address) and heading_key(line) not in ("nameemail", "bidderemail"):
            people.append((f"line {number}", name or address, address))
    return people


def invite(access: OrganiserAccess, people: Iterable[tuple[str, str, str]]) -> list[Bidder]:
    """Add bidders, each given as a place for messages, a name, and an address or nothing."""
    _require_inviting(access, "invite bidders")
    existing = select(Bidder.name).where(Bidder.auction_id == access.auction.id)
    names = access.session.scalars(existing).all()
    taken = {likeness(name): name for name in names}
    findings, added = Findings(), list[Bidder]()
    for place, typed_name, typed_address in people:
        name = fields.read(findings, place, read_name, typed_name)
        address = typed_address and fields.read(findings, place, fields.email, typed_address)
        if name and (alike := taken.get(likeness(name))):
            findings.problem(place, f"there is already a bidder named {quote(alike)}.")
        elif name:
            taken[likeness(name)] = name
            limits.refuse_beyond(MOST_BIDDERS, len(names) + len(added) + 1, "bidders", "bidders")
            added.append(Bidder(id=keys.new_id(), auction=access.auction, name=name, email=address))
    if not added and not findings.problems:
        findings.problem("bidders", "name at least one bidder.")
    findings.raise_problems()
    access.session.add_all(added)
    access.session.flush()
    paddles.hand_out(access, added)
    return added


def check_unspent(bidder: Bidder) -> None:
    """Refuse an invitation that has been accepted, or that leads nowhere."""
    if bidder.auction.state == "cancelled":
        raise WrongStateError("This auction was cancelled, so its invitations no longer work.")
    if not can_accept(bidder):
        raise WrongStateError(
            "This invitation has already been accepted. Use the browser that accepted it, or the "
            "private link from your bid page. If that was not you, tell the organiser."
        )


def accept(invited: InviteeAccess, secret: str | None = None) -> str:
    """Spend an invitation on a private key. Asking again for the same `secret` changes nothing."""
    if secret and keys.find(invited, secret):
        return secret
    check_unspent(invited.bidder)
    invited.bidder.accepted_at = invited.bidder.accepted_at or invited.now
    return keys.issue(invited, "bidder", bidder_id=invited.bidder.id, secret=secret)


def uninvite(access: OrganiserAccess, bidder: Bidder) -> None:
    """Remove a bidder who has never bid."""
    _require_inviting(access, "remove a bidder")
    if bidder.version:
        raise WrongStateError("A bidder who has bid cannot be removed. You can revoke their link.")
    if access.auction.is_tender and bidder.number:
        raise WrongStateError("The signed log tells of this supplier. You can revoke their link.")
    signed = () if access.auction.state == "draft" else access.auction.rules.limits
    if bidder.name in named_bidders(signed):
        raise WrongStateError(
            "A limit names this bidder, so they cannot be removed. You can revoke their link."
        )
    access.session.delete(bidder)


def _require_inviting(access: OrganiserAccess, action: str) -> None:
    """A newcomer to a tender can join its next round."""
    if not access.auction.is_between_rounds:
        require(access.auction, action, "draft", "open", now=access.now)


def _all(access: OrganiserAccess) -> Select[Bidder]:
    own = select(Bidder).where(Bidder.auction_id == access.auction.id)
    return own.order_by(func.lower(Bidder.name), Bidder.id)
