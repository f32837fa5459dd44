"""Each bidder's letter after the result. It holds nothing about any other bidder."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from typing import Literal

from pydantic import TypeAdapter
from sqlalchemy import select

from auctions.files.findings import Findings
from auctions.hosting.access.host import BidderAccess, OrganiserAccess, bidder_in
from auctions.hosting.access.refusals import NotFoundError
from auctions.hosting.access.stages import require
from auctions.hosting.closing.results import own_result
from auctions.hosting.setup import fields, zones
from auctions.hosting.setup.charges import Charges, Sums, charges_of
from auctions.hosting.setup.lots import lots_of
from auctions.hosting.setup.payment import Letterhead, letterhead_of, one_line, postal_address
from auctions.storage.tables import Auction, Bidder, Job
from auctions.storage.tables.letters import Answer, AwardLetter, PostalAddress, StoredInvoice
from mechanisms.model.bidbook import reading_order

Kind = Literal["award", "regret", "disqualified", "declined"]
_Win = tuple[Sequence[str], Decimal]
_CANCELLED = "The buyer has since cancelled the tender, so your award no longer stands."
_Access = OrganiserAccess | BidderAccess


@dataclass(frozen=True)
class Addressee:
    """A bidder, with what they or the organiser gave for their invoice."""

    name: str
    address: str = ""
    tax_number: str = ""


@dataclass(frozen=True)
class Item:
    """Some units of one lot."""

    lot: str
    units: int
    description: str


@dataclass(frozen=True)
class Line:
    """A winning bid's bundle, and its price. A tender's quote also has the `unit_price` that was
    quoted, and the `discount` in percent that its `price` allows for; a package has neither."""

    items: tuple[Item, ...]
    price: Decimal
    unit_price: Decimal | None = None
    discount: Decimal = Decimal(0)


@dataclass(frozen=True)
class Statement:
    """What a winner owes, or in a procurement is owed."""

    lines: tuple[Line, ...]
    charges: Charges
    sums: Sums


@dataclass(frozen=True)
class Invoice:
    """In a procurement, an order. It is stored whole as JSON, so any new field needs a default."""

    number: str
    issued: date
    due: date | None
    replaces: str | None
    sender: Letterhead
    addressee: Addressee
    statement: Statement
    revision: int = 1
    """That of the letter for which it was issued."""


INVOICE, LINES = TypeAdapter(Invoice), TypeAdapter(tuple[Line, ...])


@dataclass(frozen=True)
class Reply:
    """A supplier's answer to their award. The buyer may have recorded it for them."""

    answer: Answer
    on: date
    by_buyer: bool
    reason: str


@dataclass(frozen=True)
class Letter:
    """`sender` and `addressee` are as they now stand; each invoice has its own."""

    bidder_id: str
    kind: Kind
    closed: date
    sender: Letterhead
    addressee: Addressee
    statement: Statement | None
    reason: str
    """For a disqualification, or a tender's regret."""
    invoices: tuple[Invoice, ...]
    """Oldest first. Each replaces the one before."""
    outdated: bool
    """Whether either party's details have changed since the last was issued."""
    revision: int = 1
    """It rises when a tender is approved again, and that changes this supplier's award."""
    written: date | None = None
    replaces: date | None = None
    """When the revision before was written."""
    reply: Reply | None = None

    @property
    def invoice(self) -> Invoice | None:
        """The one that stands. None does for an award that has since been lost or declined."""
        last = self.invoices[-1] if self.invoices else None
        return last if last and self.statement and last.revision == self.revision else None


@dataclass(frozen=True)
class Tally:
    """How many letters there are of each sort, and what the winners' totals come to."""

    winners: int
    others: int
    unissued: int
    outdated: int
    total: Decimal


def are_out(access: _Access) -> bool:
    """Whether there are letters. A tender's stand while it is awarded again after a decline."""
    auction = access.auction
    if not auction.is_tender or auction.state == "cleared":
        return auction.state == "cleared"
    any_letter = select(AwardLetter.revision).join(Bidder).where(Bidder.auction_id == auction.id)
    return access.session.scalar(any_letter.limit(1)) is not None


def letters_of(access: OrganiserAccess, bidder: Bidder | None = None) -> list[Letter]:
    """For everyone who bid or was disqualified, or for one of them. Winners come first."""
    if not are_out(access):
        require(access.auction, "have the letters", "cleared", now=access.now)
    if access.auction.is_tender:
        return sorted(_tender_letters(access, bidder), key=lambda letter: letter.kind != "award")
    winners = select(Job.outcome["winners"]).where(Job.auction_id == access.auction.id)
    wins: defaultdict[str, list[_Win]] = defaultdict(list)
    for won in access.session.scalar(winners) or ():
        wins[won["bidder"]].append((won["lots"], Decimal(won["price"])))
    return sorted(_letters(access, wins, bidder), key=lambda letter: letter.kind != "award")


def letter_to(access: OrganiserAccess, bidder_id: str) -> Letter:
    """One bidder's, for the organiser."""
    if not (found := letters_of(access, bidder_in(access, bidder_id))):
        raise NotFoundError("This bidder had no bid in, and so has no letter.")
    return found[0]


def own_letter(access: BidderAccess) -> Letter | None:
    """None for a bidder who had no bid in."""
    if access.auction.is_tender:
        if not are_out(access):
            require(access.auction, "have your letter", "cleared", now=access.now)
        return next(iter(_tender_letters(access, access.bidder)), None)
    wins = [(bid.lots, bid.price) for bid in own_result(access).bids if bid.price is not None]
    return next(iter(_letters(access, {access.bidder.name: wins}, access.bidder)), None)


def tally(letters: Sequence[Letter], auction: Auction) -> Tally:
    """Of all an auction's letters."""
    totals = [letter.statement.sums.total for letter in letters if letter.statement]
    return Tally(
        winners=len(totals),
        others=len(letters) - len(totals),
        unissued=len(totals) - sum(bool(letter.invoice) for letter in letters),
        outdated=sum(letter.outdated for letter in letters),
        total=auction.paid_in.unit.total(totals),
    )


def set_address(access: _Access, bidder: Bidder, address: str, tax_number: str) -> None:
    """It goes on any invoice that is issued from now on."""
    findings = Findings()
    given = PostalAddress(
        bidder_id=bidder.id,
        address=fields.read(findings, "address", postal_address, address),
        tax_number=fields.read(findings, "tax_number", one_line, tax_number),
    )
    findings.raise_problems()
    access.session.merge(given)


def local_date(moment: datetime, auction: Auction) -> date:
    """The day in the auction's time zone."""
    return moment.astimezone(zones.zone(auction.time_zone)).date()


def revisions_of(access: _Access, only: Bidder | None = None) -> dict[str, list[AwardLetter]]:
    """All that a tender's suppliers were told, by their ids, oldest first."""
    among = Bidder.id == only.id if only else Bidder.auction_id == access.auction.id
    stored = select(AwardLetter).join(Bidder).where(among).order_by(AwardLetter.revision)
    found: dict[str, list[AwardLetter]] = {}
    for row in access.session.scalars(stored):
        found.setdefault(row.bidder_id, []).append(row)
    return found


def _tender_letters(access: _Access, only: Bidder | None) -> list[Letter]:
    auction, told = access.auction, revisions_of(access, only)
    declined = select(Bidder.id, Bidder.declined).where(Bidder.auction_id == auction.id)
    reasons = dict(access.session.execute(declined.where(Bidder.declined.is_not(None))).all())

    def as_told(blank: Letter) -> Letter:
        *earlier, row = told[blank.bidder_id]
        kind: Kind = "declined" if row.answer == "declined" else blank.kind
        stands = row.wins and kind != "declined" and auction.state != "cancelled"
        reply = None
        if row.answer and row.answered_at:
            on, why = local_date(row.answered_at, auction), reasons.get(row.bidder_id) or ""
            reply = Reply(row.answer, on, row.by_buyer, why)
        return replace(
            blank,
            kind="award" if stands else kind,
            statement=_summed(auction, LINES.validate_python(row.lines)) if stands else None,
            reason=blank.reason
            or row.reason
            or ("" if stands or kind == "declined" else _CANCELLED),
            outdated=blank.outdated and stands and blank.invoices[-1].revision == row.revision,
            revision=row.revision,
            written=local_date(row.written_at, auction),
            replaces=local_date(earlier[-1].written_at, auction) if earlier else None,
            reply=reply,
        )

    return [as_told(blank) for blank in _letters(access, {}, only) if blank.bidder_id in told]


def _letters(
    access: _Access, wins: Mapping[str, Sequence[_Win]], only: Bidder | None
) -> list[Letter]:
    auction, session = access.auction, access.session
    among = Bidder.id == only.id if only else Bidder.auction_id == auction.id
    invoices: defaultdict[str, list[Invoice]] = defaultdict(list)
    stored = select(StoredInvoice.bidder_id, StoredInvoice.document).join(Bidder).where(among)
    for bidder_id, document in session.execute(stored.order_by(StoredInvoice.version)):
        invoices[bidder_id].append(INVOICE.validate_python(document))
    place = PostalAddress.address, PostalAddress.tax_number
    people = select(Bidder.id, Bidder.name, Bidder.disqualified, *place).outerjoin(PostalAddress)
    people = people.where(among)
    if not auction.is_tender:
        people = people.where(Bidder.has_bid | Bidder.disqualified.is_not(None))
    about = {lot.name: lot.description for lot in lots_of(access)} if wins else {}
    closed, sender = (
        local_date(auction.closed_at or auction.deadline, auction),
        letterhead_of(access),
    )
    return [
        Letter(
            bidder_id=bidder_id,
            kind="award" if wins.get(name) else "regret" if reason is None else "disqualified",
            closed=closed,
            sender=sender,
            addressee=(addressee := Addressee(name, address or "", tax_number or "")),
            statement=_statement(auction, wins[name], about) if wins.get(name) else None,
            reason=reason or "",
            invoices=tuple(invoices[bidder_id]),
            outdated=any(_differs(last, sender, addressee) for last in invoices[bidder_id][-1:]),
        )
        for bidder_id, name, reason, address, tax_number in sorted(
            session.execute(people), key=lambda row: reading_order(row.name)
        )
    ]


def _differs(issued: Invoice, sender: Letterhead, addressee: Addressee) -> bool:
    """Another series is for later invoices, and is no fault in this one."""
    return (replace(issued.sender, series=sender.series), issued.addressee) != (sender, addressee)


def _statement(auction: Auction, wins: Sequence[_Win], about: Mapping[str, str]) -> Statement:
    unit = auction.paid_in.unit
    lines = tuple(
        Line(
            tuple(Item(n, units, about[n]) for n, units in Counter(lots).items()),
            unit.total([price]),
        )
        for lots, price in sorted(wins, key=lambda win: ([*map(reading_order, win[0])], win[1]))
    )
    return _summed(auction, lines)


def _summed(auction: Auction, lines: tuple[Line, ...]) -> Statement:
    unit, charges = auction.paid_in.unit, charges_of(auction)
    return Statement(lines, charges, charges.on(unit.total(n.price for n in lines), unit))
