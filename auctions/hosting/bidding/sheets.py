"""A bidder's sealed bids. Each change stores a new version of their sheet."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from functools import partial
from typing import Generic, NamedTuple, TypeVar

from sqlalchemy import bindparam, select

from auctions.files import limits
from auctions.files.tables.names import tidy
from auctions.hosting.access.host import BidderAccess, OrganiserAccess
from auctions.hosting.access.refusals import StaleVersionError, WrongStateError
from auctions.hosting.access.stages import require, require_sealed, takes_bid
from auctions.hosting.bidding import auction_log, stored_sheets
from auctions.hosting.bidding.stored_sheets import Written
from auctions.hosting.setup import fields
from auctions.hosting.setup.terms import MOST_BIDS
from auctions.records import format as fmt
from auctions.records import writing
from auctions.storage.tables import Auction, Sheet
from mechanisms.model.bidbook import reading_order, with_counts
from mechanisms.model.errors import InputError
from mechanisms.model.rules import Rules

Bundle = tuple[str, ...]
_Content = TypeVar("_Content")


class Line(NamedTuple):
    """What one bid on a sheet is for."""

    lots: Bundle
    group: str = ""

    @property
    def label(self) -> str:
        """For a message."""
        return " + ".join(with_counts(self.lots)) + (f" (group {self.group})" if self.group else "")


Offers = dict[Line, Decimal]
"""One bidder's amount for each line."""

LONGEST_WORD = 100
MOST_STORED = 25_000_000
"""The bytes that all the versions of one bidder's sheet may take."""
_BYTES_BESIDE_THE_BIDS = 1000
_WORD = select(Sheet.word).where(
    Sheet.bidder_id == bindparam("bidder"),
    Sheet.version == bindparam("version"),
    Sheet.invitation == bindparam("link"),
)
_SENT_WITH = select(Sheet.version).where(
    Sheet.bidder_id == bindparam("bidder"), Sheet.request_key == bindparam("key")
)


@dataclass(frozen=True)
class SheetKind(Generic[_Content]):
    """What the sheets of one format hold, and how that goes into the record and back."""

    noun: str
    require: Callable[[Auction], None]
    """Refuses an auction of another format."""
    written: Callable[[Auction, _Content], tuple[_Content, Written]]
    """In the order and the figures in which it is saved, and as the record holds that."""
    read: Callable[[str, Written], _Content]
    """Given its bidder's name."""


@dataclass(frozen=True)
class Standing(Generic[_Content]):
    """A sheet as its bidder may see it. A `sealed` one counts, but shows no offers."""

    version: int = 0
    received_at: datetime | None = None
    offers: _Content | None = None
    word: str = ""
    just_logged: tuple[fmt.Entry, fmt.Sheet] | None = field(default=None, compare=False)
    """What its receipt says, where that is still at hand."""

    @property
    def sealed(self) -> bool:
        """Whether the bids were made under an earlier invitation."""
        return self.offers is None


def _written_bids(auction: Auction, offers: Offers) -> tuple[Offers, Written]:
    unit = auction.paid_in.unit
    in_order = sorted(offers, key=lambda line: [reading_order(n) for n in (line.group, *line.lots)])
    saved = {line: unit.total([offers[line]]) for line in in_order}
    return saved, [writing.bid(line.lots, f"{saved[line]:f}", line.group) for line in saved]


def _read_bids(_: str, bids: Written) -> Offers:
    return {Line(tuple(b["lots"]), b.get("group", "")): Decimal(b["amount"]) for b in bids}


BIDS = SheetKind("bids", require_sealed, _written_bids, _read_bids)


def standing(access: BidderAccess) -> Standing[Offers]:
    """The bids that count."""
    return version_of(access, BIDS, access.bidder.version)


def submit(
    access: BidderAccess,
    offers: Offers,
    based_on: int,
    request_key: str | None = None,
    word: str | None = None,
) -> Standing[Offers]:
    """Make these the bidder's only bids; no offers withdraws them all. No `word` keeps the last."""
    word = _own_word(access, based_on) if word is None else fields.read_one("word", _word, word)
    check = partial(check_size, offers, access.auction.rules, "bids")
    return save(access, BIDS, offers, check, based_on, request_key, word)


def save(
    access: BidderAccess,
    kind: SheetKind[_Content],
    offers: _Content,
    check: Callable[[], None],
    based_on: int,
    request_key: str | None,
    word: str = "",
) -> Standing[_Content]:
    """Store a bidder's next sheet, unless `check` refuses it once all else is in order.

    It is in time if it arrived in time, and the log is sealed under the same lock as this takes.
    So a sheet that is acknowledged is counted, and one that is refused is not.

    A request that repeats an earlier one gets that one's answer, even after the deadline.
    """
    kind.require(access.auction)
    bidder, keyed = access.bidder, _sent_before(access, request_key)
    offers, written = kind.written(access.auction, offers)
    if earlier := keyed or _stored(access, based_on + 1):
        # Without the key, only the latest sheet is a repeat: an older one has been overwritten.
        is_repeat = earlier.version == based_on + 1 and (keyed or earlier.version == bidder.version)
        seen = _as_seen(access, kind, earlier)
        if is_repeat and (seen.offers, seen.word) == (offers, word):
            return seen
    if keyed:
        raise StaleVersionError(
            f"This was already sent with different {kind.noun}. Nothing was saved."
        )
    if not takes_bid(access.auction, access.now):
        require(access.auction, f"change your {kind.noun}", now=access.now)
    if bidder.disqualified is not None:
        raise WrongStateError("You cannot bid: the organiser has disqualified you.")
    if bidder.last_round is not None:
        raise WrongStateError(f"You were not shortlisted after round {bidder.last_round}.")
    if offers and bidder.must_agree:
        raise WrongStateError(
            "Accept the auction's terms first, as they now stand. Nothing was saved."
        )
    if based_on != bidder.version:
        raise StaleVersionError(
            f"Your {kind.noun} were changed elsewhere, perhaps in another tab, and are now at "
            f"version {bidder.version}. Nothing was saved: check them, then try again."
        )
    check()
    logged = _store(access, kind.noun, written, word, request_key)
    return Standing(bidder.version, access.now, offers, word, logged)


def _store(
    access: BidderAccess, noun: str, bids: Written, word: str, request_key: str | None
) -> tuple[fmt.Entry, fmt.Sheet] | None:
    bidder = access.bidder
    base, packed = stored_sheets.packed(access.session, bidder, bids)
    stored = bidder.stored + len(packed) + _BYTES_BESIDE_THE_BIDS
    is_withdrawal = bidder.has_bid and not bids
    if stored > MOST_STORED and not is_withdrawal:
        raise InputError.at(
            noun,
            f"the versions of your sheet would take over {MOST_STORED // 10**6} MB, which is the "
            "limit. The last one that was saved stands, and you can still withdraw it.",
        )
    version = bidder.version + 1
    logged = auction_log.log_sheet(access, bids, word, version)
    access.insert(
        Sheet,
        bidder_id=bidder.id,
        version=version,
        invitation=bidder.invitation,
        base=base,
        packed=packed,
        received_at=access.now,
        request_key=f"{bidder.invitation}:{request_key}" if request_key else None,
        word=word,
        position=logged and logged[0]["index"],
        salt=logged and logged[1]["salt"],
    )
    access.change(bidder, version=version, has_bid=bool(bids), stored=stored)
    return logged


def check_size(offers: Offers, rules: Rules, place: str) -> None:
    """Refuse more bids than the rules allow one bidder, or than any sheet holds."""
    if excess := rules.excess(len(offers)):
        raise InputError.at(place, f"this would make {excess}")
    limits.refuse_beyond(MOST_BIDS, len(offers), "bids", place)


def amend(
    access: BidderAccess,
    changes: Mapping[Line, Decimal | None],
    based_on: int,
    request_key: str | None,
) -> Standing[Offers]:
    """Set some bundles' amounts, or withdraw them with `None`, and keep the other bids."""
    offers = {**(version_of(access, BIDS, based_on).offers or {}), **changes}
    kept = {line: amount for line, amount in offers.items() if amount is not None}
    return submit(access, kept, based_on, request_key)


def set_word(
    access: BidderAccess, word: str, based_on: int, request_key: str | None
) -> Standing[Offers]:
    """Change the bidder's own contribution to the draw, and keep their bids."""
    if (offers := version_of(access, BIDS, based_on).offers) is None:
        raise WrongStateError("Your bids are sealed from this link. Bid again, then add a word.")
    return submit(access, dict(offers), based_on, request_key, word)


def is_own(access: BidderAccess, sheet: Sheet) -> bool:
    """Whether whoever holds the bidder's key now may read a sheet. The organiser may hold it, and
    sees a tender's offers once their round is sealed."""
    if sheet.invitation == access.bidder.invitation or access.auction.state == "cleared":
        return True
    if not access.auction.is_tender or access.bidder.disqualified is not None:
        return False
    return (sheet.position or 0) < (auction_log.last_closing(access) or 0)


def offers_in(access: BidderAccess | OrganiserAccess, sheet: Sheet) -> Offers:
    """A stored sheet's bids."""
    return _read_bids("", stored_sheets.bids_in(access.session, sheet))


def version_of(access: BidderAccess, kind: SheetKind[_Content], version: int) -> Standing[_Content]:
    """One version of the bidder's sheet. One that does not exist is empty."""
    kind.require(access.auction)
    if (sheet := _stored(access, version)) is None:
        return Standing(offers=kind.read(access.bidder.name, []))
    return _as_seen(access, kind, sheet)


def _as_seen(access: BidderAccess, kind: SheetKind[_Content], sheet: Sheet) -> Standing[_Content]:
    offers = kind.read(access.bidder.name, stored_sheets.bids_in(access.session, sheet))
    own = is_own(access, sheet)
    shown = offers if own or not offers else None
    return Standing(sheet.version, sheet.received_at, shown, sheet.word if own else "")


def _stored(access: BidderAccess, version: int) -> Sheet | None:
    exists = 0 < version <= access.bidder.version
    return stored_sheets.sheet_of(access.session, access.bidder.id, version) if exists else None


def _own_word(access: BidderAccess, version: int) -> str:
    asked = {"bidder": access.bidder.id, "version": version, "link": access.bidder.invitation}
    return (version and access.session.connection().scalar(_WORD, asked)) or ""


def _word(text: str) -> str:
    return fields.prose(tidy(text), LONGEST_WORD)


def _sent_before(access: BidderAccess, request_key: str | None) -> Sheet | None:
    """Keys are scoped to the invitation, so a later holder cannot probe an earlier one's bids."""
    if not request_key or not access.bidder.version:
        return None
    asked = {"bidder": access.bidder.id, "key": f"{access.bidder.invitation}:{request_key}"}
    return _stored(access, access.session.connection().scalar(_SENT_WITH, asked) or 0)
