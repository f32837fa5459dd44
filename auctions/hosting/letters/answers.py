"""Accepting and declining a tender's award. Either is of the whole award, and is final."""

from functools import partial

from auctions.hosting.access.host import BidderAccess, OrganiserAccess
from auctions.hosting.access.refusals import StaleVersionError, WrongStateError
from auctions.hosting.access.stages import require, require_tender
from auctions.hosting.bidding import auction_log
from auctions.hosting.letters.letters import revisions_of
from auctions.hosting.scenarios import queue
from auctions.hosting.setup import fields
from auctions.records import tenders
from auctions.storage.tables import Bidder
from auctions.storage.tables.letters import Answer, AwardLetter

_Access = OrganiserAccess | BidderAccess
_REASON = partial(fields.prose, longest=500)


def accept(access: _Access, supplier: Bidder, revision: int | None = None) -> None:
    """It ends the supplier's time to decline. `revision` is that of the letter that was read."""
    letter = _award(access, supplier, revision)
    if letter.answer == "declined":
        raise WrongStateError("This award was declined, and that is final.")
    if not letter.answer:
        _record(access, letter, "accepted")


def decline(access: _Access, supplier: Bidder, reason: str, revision: int | None = None) -> None:
    """None of the supplier's offers count from now on, and the tender goes back under review.

    A supplier may decline until they accept. The buyer may record a withdrawal even after that.
    """
    letter, by_buyer = _award(access, supplier, revision), isinstance(access, OrganiserAccess)
    if letter.answer == "declined":
        return
    if letter.answer and not by_buyer:
        raise WrongStateError(
            "This award has been accepted, so it can no longer be declined. Speak to the buyer."
        )
    why = fields.read_one("reason", _REASON, reason)
    _record(access, letter, "declined")
    supplier.declined = why
    whose = auction_log.pseudonym_of(access, supplier)
    auction_log.append(access, access.now, **tenders.decline(whose, by_buyer))
    queue.reopen(OrganiserAccess(access.session, access.now, access.auction))


def _award(access: _Access, supplier: Bidder, revision: int | None) -> AwardLetter:
    require_tender(access.auction)
    told = revisions_of(access, supplier).get(supplier.id)
    if not told or access.auction.state == "cancelled":
        require(access.auction, "answer an award", "cleared", now=access.now)
    if told and revision not in (None, told[-1].revision):
        raise StaleVersionError("This award has changed meanwhile. Read it again before answering.")
    if not told or not told[-1].wins:
        raise WrongStateError("There is no award to this supplier to accept or decline.")
    return told[-1]


def _record(access: _Access, letter: AwardLetter, answer: Answer) -> None:
    letter.answer, letter.answered_at = answer, access.now
    letter.by_buyer = isinstance(access, OrganiserAccess)
