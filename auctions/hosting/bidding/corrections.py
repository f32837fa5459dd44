"""What an organiser may change in an ascending auction: the increment, and a mistaken bid."""

from functools import partial

from auctions.hosting.access.host import OrganiserAccess
from auctions.hosting.access.refusals import WrongStateError
from auctions.hosting.bidding import auction_log, clock, live
from auctions.hosting.bidding.period import announce
from auctions.hosting.setup import fields
from auctions.records import ascending
from mechanisms.model.errors import InputError


def set_increment(access: OrganiserAccess, typed: str) -> None:
    """For the bids from now on. The same one again changes nothing."""
    clock.require_open(access, "change the increment")
    currency, before = access.auction.paid_in, live.to_change(access)
    new = fields.read_one("increment", fields.amount(currency), typed)
    if before.machine.with_increment(new).settings == before.settings:
        return
    auction_log.append(access, access.now, **ascending.increment(new, currency.unit))
    clock.leave_time_to_answer(access)
    announce(access, f"The increment went from {currency.code} {before.increment:,f} to {new:,f}.")


def void(access: OrganiserAccess, number: int, reason: str) -> None:
    """From now on the bid counts as never made. Those that came after it stay."""
    clock.require_open(access, "void a bid")
    bid = live.to_change(access).numbered(number)
    if bid.voided is not None:
        raise WrongStateError(f"Bid {number} has already been voided.")
    if not (why := fields.read_one("reason", partial(fields.prose, longest=500), reason)):
        raise InputError.at("reason", "give one. Everyone sees it, and it goes into the record.")
    _void(access, [bid], why)
    what = f"{access.auction.currency} {bid.amount:,f} from paddle {bid.paddle}"
    announce(access, f"Bid {number}, of {what}, was voided: {why}")


def void_all(access: OrganiserAccess, paddle: int) -> None:
    """A disqualified bidder's."""
    own = live.to_change(access).standing(paddle).bids
    standing = [bid for bid in reversed(own) if bid.voided is None]
    _void(access, standing, "The bidder was disqualified.")
    announce(access, f"Paddle {paddle} was disqualified. None of its bids count.")


def _void(access: OrganiserAccess, bids: list[live.Placed], reason: str) -> None:
    for bid in bids:
        auction_log.append(access, access.now, **ascending.void(bid.number, reason))
    live.to_change(access)  # If the new leaders cannot be found in time, nothing is stored.
    clock.leave_time_to_answer(access)
