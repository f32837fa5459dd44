"""A hosted tender's rounds: what each left standing, and what a supplier may do and see now."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from sqlalchemy import select

from auctions.hosting.access.host import BidderAccess, OrganiserAccess
from auctions.hosting.access.stages import require_tender
from auctions.hosting.bidding import amendments, stored_sheets
from auctions.hosting.setup.tenders import empty_tender, settings_of
from auctions.records.tenders import offer_of
from auctions.storage.tables import Bidder, Sheet
from auctions.storage.tables.rounds import Round, Shortlisting
from mechanisms.formats.tender import OwnOffers, Refusal, TenderRounds
from mechanisms.model.tender import Offer, Tender
from mechanisms.model.tender_settings import Light, Showing


def all_of(access: OrganiserAccess | BidderAccess) -> Sequence[Round]:
    """The rounds so far, in order. A draft has none."""
    require_tender(access.auction)
    own = select(Round).where(Round.auction_id == access.auction.id)
    return access.session.scalars(own.order_by(Round.number)).all()


def last_closed(access: OrganiserAccess | BidderAccess) -> int:
    """The number of the last round whose log is sealed, or 0."""
    return sealed.number if (sealed := _last_sealed(access)) else 0


def mark_sealed(access: OrganiserAccess, closing: int) -> None:
    """The present round ended with the log's entry at this position."""
    present = access.session.get_one(Round, (access.auction.id, access.auction.round))
    present.closed_at, present.closing = access.auction.closed_at, closing


def counts(bidder: Bidder) -> bool:
    """Whether a supplier is still in the tender."""
    return bidder.disqualified is None and bidder.last_round is None and bidder.declined is None


def closed_tender(access: OrganiserAccess) -> Tender:
    """The tender with its fixed rules, and the offers that the last sealed round left standing."""
    tender, sealed = empty_tender(access), _last_sealed(access)
    stood = (
        stored_sheets.counted(access.session, access.auction.id, sealed.closing) if sealed else ()
    )
    return tender.with_offers(
        offer for who, sheet in stood if counts(who) for offer in offers_in(access, who, sheet)
    )


def offers_at_close(access: BidderAccess) -> list[Offer]:
    """The supplier's own offers as the last sealed round left them."""
    bidder, sealed = access.bidder, _last_sealed(access)
    sheet = sealed and stored_sheets.last_before(access.session, bidder, sealed.closing or 0)
    return offers_in(access, bidder, sheet) if sheet else []


def offers_in(access: OrganiserAccess | BidderAccess, bidder: Bidder, sheet: Sheet) -> list[Offer]:
    """A stored sheet's offers."""
    return [offer_of(bidder.name, held) for held in stored_sheets.bids_in(access.session, sheet)]


def refusals(access: BidderAccess, offers: Sequence[Offer]) -> list[Refusal]:
    """Why these may not be the supplier's whole sheet. Whether it is in time is for
    `stages.takes_bid` to say."""
    return _for_one(access).refusals(OwnOffers(access.bidder.name, offers))


def bound_by(access: BidderAccess) -> list[Offer]:
    """The supplier's offers of the last round that may not get worse in this one."""
    return _for_one(access).binding(access.bidder.name)


def _for_one(access: BidderAccess) -> TenderRounds:
    """No rival's offer is read."""
    auction, name = access.auction, access.bidder.name
    settings, place = settings_of(auction), _place(access)
    is_bound = auction.round > 1 and not settings.may_raise
    return TenderRounds(
        empty_tender(access).with_offers(offers_at_close(access) if is_bound else ()),
        settings,
        auction.round,
        left_out=frozenset([name] if access.bidder.last_round is not None else []),
        amended=amended_lots(access) if is_bound else frozenset(),
        released=frozenset((name, frozenset(lots)) for lots in (place.released if place else ())),
    )


def amended_lots(access: OrganiserAccess | BidderAccess) -> frozenset[str]:
    """Those that changed in this round. New terms change them all."""
    present = access.session.get(Round, (access.auction.id, access.auction.round))
    since = amendments.history(access)[present.amendments :] if present else ()
    if any("terms" in amended.entry for amended in since):
        return frozenset(empty_tender(access).lot)
    return frozenset(lot for amended in since for lot in amended.by_lot)


def showing(access: OrganiserAccess | BidderAccess) -> Showing:
    """What the buyer chose to show in the present round, of the one before."""
    present = access.session.get(Round, (access.auction.id, access.auction.round))
    return showing_in(present) if present else Showing()


def showing_in(held: Round) -> Showing:
    """The same for any round."""
    stored: dict[str, Any] = vars(Showing()) | held.showing
    green, amber = Decimal(stored["green"]), Decimal(stored["amber"])
    return Showing(feedback=stored["feedback"], green=green, amber=amber)


def feedback(access: BidderAccess) -> Mapping[str, int | Light]:
    """The supplier's rank or light by lot, as it was fixed when the present round opened."""
    require_tender(access.auction)
    return place.feedback if (place := _place(access)) else {}


def _place(access: BidderAccess) -> Shortlisting | None:
    return access.session.get(Shortlisting, (access.bidder.id, access.auction.round))


def _last_sealed(access: OrganiserAccess | BidderAccess) -> Round | None:
    return next((held for held in reversed(all_of(access)) if held.closing is not None), None)
