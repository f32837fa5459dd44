"""Finding the bidders who are outbid and have asked to be e-mailed.

Like all notices this is derived from what is stored, so it adds nothing to the work of a bid.
"""

from collections.abc import Iterator
from datetime import timedelta

from sqlalchemy import ColumnElement, delete, select

from auctions.hosting.access.host import BidderAccess, Host
from auctions.hosting.access.refusals import WrongStateError
from auctions.hosting.bidding import live
from auctions.hosting.people import mailings
from auctions.hosting.people.outbid import QUIET_MINUTES, Choice, choice
from auctions.storage.database import Transaction
from auctions.storage.tables import Auction, Bidder, Message
from auctions.storage.tables.outbox import Mailing, OutbidAlert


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
        access.insert(OutbidAlert, bidder_id=bidder.id, told=[b.number for b in lost])
    return Choice(enabled, before.obstacle, before.is_offered)


def queue_due(host: Host) -> None:
    """If nothing is new, this only reads."""
    with host.database.transaction() as transaction:
        auctions = {bidder.auction_id for bidder, *_ in _changes(transaction)}
    for auction_id in auctions:
        with host.database.transaction(write=True, scope=auction_id) as turn:
            for bidder, alert, lost in list(_changes(turn, Auction.id == auction_id)):
                news, alert.told = [number for number in lost if number not in alert.told], lost
                if news:
                    alert.latest = news
                    recheck(turn, bidder)
                    about = {"auction_id": auction_id, "supplier_id": bidder.id}
                    mailings.queue(turn, Mailing(occasion="outbid", **about), since=turn.now)


def recheck(turn: Transaction, bidder: Bidder) -> None:
    """Note the lots that their message is about, less any on which they lead again."""
    if alert := turn.session.get(OutbidAlert, bidder.id):
        view = live.view(turn, bidder.auction, exact=True)
        lost = (bid for bid in _lost(view, bidder) if bid.number in alert.latest)
        lots = {lot for bid in lost for lot in bid.lots} - _held(view, bidder)
        alert.lots = [lot.name for lot in view.book.lots if lot.name in lots]


def _changes(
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


def _held(view: live.View, bidder: Bidder) -> set[str]:
    return {lot for bid in view.leaders if bid.paddle == bidder.number for lot in bid.lots}


def _lost(view: live.View, bidder: Bidder) -> list[live.Placed]:
    """Their bids with a lot that they do not lead on, and a rival's later bid among the leaders.

    Only a later bid takes a lead away, so this needs no history. Where a bidder's bids are
    alternatives, one that leads is all that they can have.
    """
    leaders, paddle = view.leaders, bidder.number
    held = _held(view, bidder)
    if held and view.settings.alternatives:
        return []
    latest = max((bid.number for bid in leaders if bid.paddle != paddle), default=0)
    own = (bid for bid in view.bids[:latest] if bid.paddle == paddle and bid.voided is None)
    return [bid for bid in own if not held.issuperset(bid.lots)]
