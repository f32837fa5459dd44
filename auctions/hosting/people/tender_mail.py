"""A tender's e-mail: which occasions have come, whom each is for, and what it says.

What a supplier is sent names no lot, no price and no other supplier.
"""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from sqlalchemy import ColumnElement, Select, func, select

from auctions.clearing.explanation import counted
from auctions.hosting.access.stages import stage
from auctions.hosting.setup.terms import local_time
from auctions.storage.database import Transaction
from auctions.storage.tables import Auction, Bidder
from auctions.storage.tables.letters import AwardLetter
from auctions.storage.tables.outbox import FOR_THE_BUYER, Mailing, Occasion
from auctions.storage.tables.queries import Query

PAGES: dict[Occasion, str] = {
    "query": "/queries",
    "award": "/award",
    "closed": "/scenarios",
    "mistake": "/queries",
    "declined": "/award",
}
"""Where a message leads, under the supplier's page or the buyer's."""


def due(turn: Transaction, tenders: Select[Any], recent: datetime) -> Iterator[Mailing]:
    """What has happened in these tenders since `recent`, and has no mailing yet."""

    def untold(occasion: Occasion, *where: ColumnElement[bool], **keys: Any) -> Iterator[Mailing]:
        same = (getattr(Mailing, name) == column for name, column in keys.items())
        told = select(Mailing.id).where(Mailing.auction_id == Auction.id, *same)
        query = select(Auction.id, *keys.values()).where(Auction.id.in_(tenders), *where)
        query = query.where(~told.where(Mailing.occasion == occasion).exists()).distinct()
        for auction_id, *values in sorted(turn.session.execute(query)):
            about = dict(zip(keys, values, strict=True))
            yield Mailing(auction_id=auction_id, occasion=occasion, **about)

    invited = Bidder.auction_id == Auction.id
    queried = invited, Query.bidder_id == Bidder.id
    written = invited, AwardLetter.bidder_id == Bidder.id
    is_weighed = Auction.state.in_(("review", "failed"))
    yield from untold("closed", is_weighed, Auction.closed_at >= recent, number=Auction.round)
    asked = Query.asked_at >= recent
    yield from untold("query", *queried, asked, supplier_id=Bidder.id, happened_at=Query.asked_at)
    admitted = Query.answer == "mistake", Query.answered_at >= recent
    yield from untold(
        "mistake", *queried, *admitted, supplier_id=Bidder.id, happened_at=Query.answered_at
    )
    is_open = Auction.state == "open", Auction.deadline > turn.now
    yield from untold("round", *is_open, Auction.round > 1, number=Auction.round)
    yield from untold("shortlist", invited, Bidder.last_round > 0, number=Bidder.last_round)
    yield from untold("award", *written, AwardLetter.written_at >= recent, number=AwardLetter.batch)
    declined = AwardLetter.answer == "declined", AwardLetter.answered_at >= recent
    yield from untold("declined", *written, *declined, supplier_id=Bidder.id)


def is_wanted(turn: Transaction, mailing: Mailing, supplier: Bidder) -> bool:
    """Whether it is still true, and this supplier's business."""
    auction, occasion = supplier.auction, mailing.occasion
    at = stage(auction, turn.now)
    if occasion == "notice":
        has_left = supplier.last_round is not None or supplier.declined is not None
        return not has_left or at == "cancelled"
    if occasion == "declined" and supplier.id == mailing.supplier_id:
        letter = _latest(turn, supplier)
        return letter is not None and letter.by_buyer
    if at == "cancelled" or occasion in FOR_THE_BUYER:
        return False
    if occasion == "award":
        letter = _latest(turn, supplier)
        return letter is not None and letter.batch == mailing.number and not letter.answer
    if occasion == "shortlist":
        return supplier.last_round == mailing.number and not _latest(turn, supplier)
    if occasion == "query":
        return supplier.id == mailing.supplier_id and _unanswered(turn, mailing) > 0
    is_in = (supplier.last_round, supplier.declined, supplier.disqualified) == (None,) * 3
    is_this_round = auction.round == (mailing.number or 1)
    return at == "open" and is_in and is_this_round and mailing.deadline in (None, auction.deadline)


def closing(auction: Auction, now: datetime) -> str:
    """When offers are due, if any are."""
    if stage(auction, now) in ("draft", "open"):
        return f"Round {auction.round} closes on {local_time(auction.deadline, auction.time_zone)}."
    if auction.state == "cancelled":
        return "Nothing will be awarded."
    return f"Round {auction.round} has closed."


def for_supplier(turn: Transaction, mailing: Mailing, supplier: Bidder) -> tuple[str, str]:
    """A subject and a text."""
    auction, occasion = supplier.auction, mailing.occasion
    title, closes = auction.title, closing(auction, turn.now)
    if occasion == "opening":
        return f"Open for offers: {title}", f"{title} is open for offers. {closes}"
    if occasion == "round":
        own = (
            "Your offers carry over, and you can revise them until then."
            if supplier.has_bid
            else "You have no offer in. You can make one until then."
        )
        text = f"You are invited to round {auction.round} of {title}. {closes}\n\n{own}"
        return f"Round {auction.round} is open: {title}", text
    if occasion == "reminder":
        own = (
            "Your offers are in, and you can revise them until then."
            if supplier.has_bid
            else "You have no offer in. You can make one until then."
        )
        text = f"The deadline of {title} is near. {closes}\n\n{own}"
        return f"Round {auction.round} closes soon: {title}", text
    if occasion == "shortlist":
        return f"Not on the shortlist: {title}", (
            f"Thank you for taking part in {title}. After round {mailing.number} the buyer goes "
            "on with a shortlist, and we regret that you are not on it. You are not held to any "
            "offer that you made."
        )
    if occasion == "query":
        prices = counted(_unanswered(turn, mailing), "price")
        return f"Please confirm {prices}: {title}", (
            f"The buyer asks you to check {prices} that you offered in {title}. Please answer on "
            "your page."
        )
    if occasion == "declined":
        return f"Your award is recorded as declined: {title}", (
            f"The buyer has recorded that you declined your award in {title}, so none of your "
            "offers count any more. If you did not, tell the buyer at once."
        )
    return _result(title, supplier, _latest(turn, supplier))


def for_buyer(turn: Transaction, mailing: Mailing, auction: Auction) -> tuple[str, str]:
    """A subject and a text."""
    title = auction.title
    if mailing.occasion == "closed":
        return f"Round {mailing.number} has closed: {title}", (
            f"Round {mailing.number} of {title} has closed. You can now compare scenarios, and "
            "then open another round or approve an award."
        )
    supplier = turn.session.get_one(Bidder, mailing.supplier_id)
    if mailing.occasion == "mistake":
        own = Query.bidder_id == supplier.id, Query.answered_at == mailing.happened_at
        count = turn.session.scalar(select(func.count()).where(*own, Query.answer == "mistake"))
        return f"A queried price was a mistake: {title}", (
            f"In {title}, {supplier.name} says that they made a mistake in "
            f"{counted(count or 1, 'price')} that you queried."
        )
    letter = _latest(turn, supplier)
    how = " Your team recorded this for them." if letter and letter.by_buyer else ""
    return f"An award was declined: {title}", (
        f"{supplier.name} has declined their award in {title}.{how} Their offers no longer count, "
        "and the tender is back under review, for you to award the rest and approve it."
    )


def _result(title: str, supplier: Bidder, letter: AwardLetter | None) -> tuple[str, str]:
    if letter and letter.wins:
        own = "The buyer has made you an award. Please read it, and accept or decline it."
    elif supplier.disqualified is not None:
        own = "You were disqualified, so no offer of yours counted. Your letter gives the reason."
    else:
        own = "We regret that nothing was awarded to you. Your letter gives the reason."
    if letter and letter.revision > 1:
        return f"Your result has changed: {title}", (
            f"{title} has been awarded again, and a new letter replaces your earlier one. {own}"
        )
    subject = "Your award" if letter and letter.wins else "The result"
    return f"{subject}: {title}", f"{title} has been awarded. {own}"


def _latest(turn: Transaction, supplier: Bidder) -> AwardLetter | None:
    own = select(AwardLetter).filter_by(bidder_id=supplier.id)
    return turn.session.scalar(own.order_by(AwardLetter.revision.desc()).limit(1))


def _unanswered(turn: Transaction, mailing: Mailing) -> int:
    own = Query.bidder_id == mailing.supplier_id, Query.asked_at == mailing.happened_at
    return turn.session.scalar(select(func.count()).where(*own, Query.answer.is_(None))) or 0
