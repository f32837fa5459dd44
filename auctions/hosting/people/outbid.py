"""The e-mail that a bidder can ask for when they are outbid. `bidding/outbidding.py` queues it."""

from dataclasses import dataclass

from auctions.hosting.access.host import BidderAccess, Host
from auctions.hosting.access.stages import require_ascending
from auctions.storage.database import Transaction
from auctions.storage.tables import Bidder
from auctions.storage.tables.outbox import MutedAuction, OutbidAlert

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


def is_wanted(turn: Transaction, bidder: Bidder) -> bool:
    """Whether they still ask for it, and it has lots to tell of."""
    alert = turn.session.get(OutbidAlert, bidder.id)
    return bool(alert and alert.lots)


def written(turn: Transaction, bidder: Bidder) -> tuple[str, str]:
    """A subject and a text, as the message goes. The quiet time starts here."""
    alert = turn.session.get_one(OutbidAlert, bidder.id)
    alert.mailed_at = turn.now
    title, lots = bidder.auction.title, ", ".join(alert.lots)
    return f"You are outbid: {title}", (
        f"In {title}, you have bid on these lots and do not lead on them: {lots}.\n\n"
        f"You asked for this e-mail on your page, and can stop it there. It comes at most once in "
        f"{QUIET_MINUTES} minutes."
    )
