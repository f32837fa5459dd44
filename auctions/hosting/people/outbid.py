"""The e-mail that a bidder in an ascending auction can ask for, when they are outbid.

Like all notices it is derived from what is stored, so it adds nothing to the work of taking a bid.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy import ColumnElement, delete, select

from auctions.hosting.access.host import BidderAccess, Host
from auctions.hosting.access.refusals import WrongStateError
from auctions.hosting.access.stages import require_ascending
from auctions.hosting.bidding import live
from auctions.storage.database import Transaction
from auctions.storage.tables import Auction, Bidder, Message
from auctions.storage.tables.outbox import Mailing, MutedAuction, OutbidAlert

QUIET_MINUTES = 5


@dataclass(frozen=True)
class Choice:
    """Whether a bidder has asked for it, and the `obstacle` if none can be sent."""

    enabled: bool
    obstacle: str | None
    is_offered: bool
    """Whether this auction could send any e-mail at all."""


def choice(host: Host, access: BidderAccess) -> Choice:
    auction, obstacle = access.auction, None
    require_ascending(auction)
    is_offered = bool(host.settings.smtp_host and auction.organiser_id)
    if not is_offered:
        obstacle = "No e-mail is sent for this auction."
    elif access.session.get(MutedAuction, auction.id):
        obstacle = "The organiser has switched off this auction's e-mail."
    elif not access.bidder.email:
        obstacle = "The organiser has no e-mail address for you."
    return Choice(bool(access.session.get(OutbidAlert, access.bidder.id)), obstacle, is_offered)


def switch(host: Host, access: BidderAccess, enabled: bool) -> Choice:
    """What was lost before it is switched on is not sent."""
    before, bidder = choice(host, access), access.bidder
    if not enabled:
        access.session.execute(delete(OutbidAlert).filter_by(bidder_id=bidder.id))
    elif before.obstacle:
        raise WrongStateError(before.obstacle)
    elif not before.enabled:
        is_open = access.auction.state == "open"
        lost = _lost(live.to_change(access), bidder) if is_open else []
        access.insert(OutbidAlert, bidder_id=bidder.id, told=[b.number for b in lost], latest=[])
    return Choice(enabled, before.obstacle, before.is_offered)


def changes(
    turn: Transaction, *among: ColumnElement[bool]
) -> Iterator[tuple[Bidder, OutbidAlert, list[int]]]:
    """Each bidder who may be e-mailed now, and whose lost bids are not those that they know of."""
    quiet = turn.now - timedelta(minutes=QUIET_MINUTES)
    waiting = select(Message.id).join(Mailing).where(Mailing.occasion == "outbid")
    waiting = waiting.where(Message.bidder_id == Bidder.id, Message.state == "waiting")
    asked = select(Bidder, OutbidAlert).join_from(OutbidAlert, Bidder).join(Auction)
    asked = asked.where(Auction.state == "open", ~waiting.exists(), *among)
    views: dict[str, live.View] = {}
    for bidder, alert in turn.session.execute(asked).all():
        if bidder.auction_id not in views:
            views[bidder.auction_id] = live.view(turn, bidder.auction)
        lost = [bid.number for bid in _lost(views[bidder.auction_id], bidder)]
        if alert.mailed_at and alert.mailed_at > quiet:  # A lead that is regained is still noted.
            lost = [number for number in lost if number in alert.told]
        if lost != alert.told:
            yield bidder, alert, lost


def note(turn: Transaction, auction_id: str) -> Iterator[Mailing]:
    """In the auction's turn: bring its alerts up to date, and give the mailings that are due."""
    for bidder, alert, lost in list(changes(turn, Auction.id == auction_id)):
        news, alert.told = [number for number in lost if number not in alert.told], lost
        if news:
            alert.latest = news
            yield Mailing(auction_id=auction_id, occasion="outbid", supplier_id=bidder.id)


def lots_lost(turn: Transaction, bidder: Bidder) -> list[str]:
    """Those that the waiting message is about, less any on which the bidder leads again."""
    if not (alert := turn.session.get(OutbidAlert, bidder.id)):
        return []
    view = live.view(turn, bidder.auction, exact=True)
    lots = {lot for bid in _lost(view, bidder) if bid.number in alert.latest for lot in bid.lots}
    lots -= {lot for bid in view.leaders if bid.paddle == bidder.number for lot in bid.lots}
    return [lot.name for lot in view.book.lots if lot.name in lots]


def written(turn: Transaction, bidder: Bidder) -> tuple[str, str]:
    """A subject and a text, as the message goes. The quiet time starts here."""
    turn.session.get_one(OutbidAlert, bidder.id).mailed_at = turn.now
    title, lots = bidder.auction.title, ", ".join(lots_lost(turn, bidder))
    return f"You are outbid: {title}", (
        f"In {title}, you have bid on these lots and do not lead on them: {lots}.\n\n"
        f"You asked for this e-mail on your page, and can stop it there. It comes at most once in "
        f"{QUIET_MINUTES} minutes."
    )


def _lost(view: live.View, bidder: Bidder) -> list[live.Placed]:
    """Their bids with a lot that they do not lead on, and a rival's later bid among the leaders.

    Only a later bid takes a lead away, so this needs no history. Where a bidder's bids are
    alternatives, one that leads is all that they can have.
    """
    leaders, paddle = view.leaders, bidder.number
    held = {lot for bid in leaders if bid.paddle == paddle for lot in bid.lots}
    if held and view.settings.alternatives:
        return []
    latest = max((bid.number for bid in leaders if bid.paddle != paddle), default=0)
    own = (bid for bid in view.bids[:latest] if bid.paddle == paddle and bid.voided is None)
    return [bid for bid in own if not held.issuperset(bid.lots)]
