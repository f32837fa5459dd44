"""What the ascending auction sends to those who follow it."""

from typing import Any

from auctions.hosting.access.audience import AudienceAccess
from auctions.hosting.access.stages import require_ascending
from auctions.hosting.bidding import boards, live
from auctions.storage.database import Transaction
from auctions.storage.tables import Auction
from web.live.feeds import Source, State
from web.rendering.environment import ENVIRONMENT

_PARTS = ("clock", "total", "marks", "leaders", "recent", "notices")
_RECENT = 20


def _version(transaction: Transaction, auction: Auction) -> int:
    require_ascending(auction)
    return live.version(transaction, auction)


def _state(access: AudienceAccess) -> State:
    board = boards.board_of(access)
    view, macros = board.view, ENVIRONMENT.get_template("parts/live.html").module
    leaders = [_bid(bid) for bid in board.leaders]
    shared = {
        "version": board.version,
        "paused": board.paused,
        "end": view.end.isoformat() if view else None,
        "seconds_left": view.seconds_left(board.now) if view else None,
        "leaders": leaders,
    }
    document = {
        "state": board.stage,
        "increment": f"{view.increment:f}" if view else None,
        "total": f"{view.total:f}" if view else None,
        "recent": [_bid(bid) | _history(bid) for bid in view.recent(_RECENT)] if view else [],
        "notices": [{"at": told.at.isoformat(), "text": told.text} for told in board.notices],
    }
    parts = {name: str(getattr(macros, name)(board)) for name in _PARTS}
    facts = {"stage": board.stage, "amendments": board.auction.amendments}
    return State(parts, shared | facts, shared | document)


def _bid(bid: live.Placed) -> dict[str, Any]:
    return {
        "number": bid.number,
        "paddle": bid.paddle,
        "lots": bid.lots,
        "amount": f"{bid.amount:f}",
    }


def _history(bid: live.Placed) -> dict[str, Any]:
    return {"at": bid.at.isoformat(), "by_clerk": bid.by_clerk, "voided": bid.voided}


ASCENDING = Source(_version, _state)
