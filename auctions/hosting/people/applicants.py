"""Asking to join on an auction's public page, and the organiser's answer.

A request is compared with no bidder until it is approved, so asking tells nobody who else bids.
"""

from collections.abc import Iterable, Mapping
from functools import partial

from sqlalchemy import func, select

from auctions.files.findings import Findings
from auctions.files.tables.names import read_name
from auctions.hosting.access.kinds import ApplicantAccess, OrganiserAccess, VisitorAccess
from auctions.hosting.access.refusals import NotFoundError, WrongStateError
from auctions.hosting.access.stages import require
from auctions.hosting.people import invitations
from auctions.hosting.setup import fields
from auctions.storage.paging import Page, Window, page_from
from auctions.storage.tables import Bidder, LotRow
from auctions.storage.tables.team import Applicant, Decision
from mechanisms.wording.quoting import quote

MOST_WAITING = 1_000
LONGEST_NOTE = 1_000
LOTS_AT_ONCE = 25


def take_requests(access: OrganiserAccess, is_on: bool) -> None:
    """Put up the public page, or take it down. Requests that were made stay."""
    if is_on:
        require(access.auction, "take requests", "draft", "open", now=access.now)
    access.auction.takes_requests = is_on


def public_lots(access: VisitorAccess, window: Window) -> Page[LotRow]:
    """Only a few are read at once, since anyone may ask."""
    few = Window(window.offset, min(window.limit, LOTS_AT_ONCE))
    own = select(LotRow).filter_by(auction_id=access.auction.id)
    return page_from(access.session, own.order_by(LotRow.position), few)


def ask(access: VisitorAccess, request_id: str, name: str, email: str, note: str) -> Applicant:
    """Store a request. Asking again under the same `request_id` changes nothing."""
    if repeated := access.session.get(Applicant, request_id):
        return repeated
    findings = Findings()
    applicant = Applicant(
        id=request_id,
        auction_id=access.auction.id,
        name=fields.read(findings, "name", read_name, name),
        email=fields.read(findings, "email", fields.email, email),
        note=fields.read(findings, "note", partial(fields.prose, longest=LONGEST_NOTE), note),
        asked_at=access.now,
        state="waiting",
    )
    findings.raise_problems()
    if count_waiting(access) >= MOST_WAITING:
        raise WrongStateError("Too many requests are waiting for the organiser. Try again later.")
    access.session.add(applicant)
    return applicant


def invited_as(access: ApplicantAccess) -> Bidder | None:
    """The bidder whose invitation the applicant may have. It is only ever the first, since the
    organiser issues another when a link has leaked."""
    bidder = access.applicant.bidder
    return bidder if bidder and bidder.invitation == 1 and invitations.can_accept(bidder) else None


def count_waiting(access: OrganiserAccess | VisitorAccess) -> int:
    """How many requests have no answer."""
    own = select(func.count()).select_from(Applicant).filter_by(auction_id=access.auction.id)
    return access.session.scalar(own.filter_by(state="waiting")) or 0


def requests_of(access: OrganiserAccess, window: Window, state: Decision | None) -> Page[Applicant]:
    """The requests in one state or in any, oldest first."""
    own = select(Applicant).filter_by(auction_id=access.auction.id)
    chosen = own.filter_by(state=state) if state else own
    in_order = chosen.order_by(Applicant.asked_at, Applicant.name, Applicant.id)
    return page_from(access.session, in_order, window)


def approve(access: OrganiserAccess, names: Mapping[str, str]) -> list[Applicant]:
    """Make bidders of these requests, each under the name given, or else under its own."""
    chosen = [_request_in(access, request_id) for request_id in names]
    if new := [applicant for applicant in chosen if applicant.state != "approved"]:
        people = [(quote(each.email), names[each.id] or each.name, each.email) for each in new]
        for applicant, bidder in zip(new, invitations.invite(access, people), strict=True):
            applicant.state, applicant.bidder_id = "approved", bidder.id
    return chosen


def decline(access: OrganiserAccess, request_ids: Iterable[str]) -> list[Applicant]:
    """Say no to these requests. They can still be approved later."""
    chosen = [_request_in(access, request_id) for request_id in request_ids]
    for applicant in chosen:
        if applicant.state == "approved":
            raise WrongStateError(
                f"{quote(applicant.name)} is a bidder already. Remove them, or revoke their link."
            )
        applicant.state = "declined"
    return chosen


def _request_in(access: OrganiserAccess, request_id: str) -> Applicant:
    applicant = access.session.get(Applicant, request_id)
    if applicant is None or applicant.auction_id != access.auction.id:
        raise NotFoundError("This auction has no such request.")
    return applicant
