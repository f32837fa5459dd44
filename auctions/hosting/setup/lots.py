"""An auction's lots: listing them, and changing them while it is a draft."""

import hashlib
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from typing import Protocol

from sqlalchemy import delete, insert, select
from sqlalchemy.orm import Session

from auctions.files import limits
from auctions.files.bids.lot_table import with_agreed_caps
from auctions.files.findings import CellError, Findings
from auctions.files.tables.names import likeness, read_name
from auctions.hosting.access.host import BidderAccess, OrganiserAccess
from auctions.hosting.access.refusals import StaleVersionError
from auctions.hosting.access.stages import ANNOUNCED, require
from auctions.hosting.setup import ascending, attachments, details, fields, map_rows
from auctions.storage.tables import Auction, LotRow
from mechanisms.formats.sealed import Sealed
from mechanisms.model.bidbook import BidBook, Lot
from mechanisms.model.limits import details_of
from mechanisms.model.money import Currency
from mechanisms.wording.quoting import quote
from mechanisms.wording.vocabulary import Vocabulary

MOST_LOTS = 10_000
LONGEST_DESCRIPTION = 500


class OnAuction(Protocol):
    """Any kind of access to one auction."""

    @property
    def session(self) -> Session: ...
    @property
    def auction(self) -> Auction: ...


def lots_of(access: OnAuction) -> list[Lot]:
    """The auction's lots, in the organiser's order."""
    return list(empty_book(access).lots)


def empty_book(access: OnAuction) -> BidBook:
    """The auction's book, with no bids in it. Only the organiser's has the lots' private parts."""
    auction = access.auction
    signed_as = auction.amendment_hash or auction.opening_hash
    kept = _frozen_book(auction.organiser_id is None)(signed_as) if signed_as else []
    if not kept:
        lots, unit = tuple(stored_lots(access)), auction.paid_in.unit
        book = BidBook(lots, (), (), unit, auction.rules.procurement, currency=auction.currency)
        kept[:] = book, replace(book, lots=tuple(map(as_announced, lots)))
    whole, announced = kept
    return whole if isinstance(access, OrganiserAccess) else announced


def as_announced(lot: Lot) -> Lot:
    """Without what only a tender's buyer may see."""
    is_public = lot.baseline is None and not lot.private
    return lot if is_public else replace(lot, baseline=None, private=())


@cache
def _frozen_book(is_practice: bool) -> Callable[[str], list[BidBook]]:
    """Where an auction's lots are kept once it has opened, by an entry's hash, since each bid and
    page needs them. A crowd of visitors must not push out a real auction's."""
    return lru_cache(maxsize=32)(lambda _: [])


def stored_lots(access: OnAuction) -> list[Lot]:
    """As the database has them in this transaction."""
    rows = access.session.execute(
        select(
            LotRow.name,
            LotRow.supply,
            LotRow.reserve,
            LotRow.description,
            LotRow.category,
            LotRow.cap,
            LotRow.details,
            LotRow.baseline,
            LotRow.private,
        )
        .where(LotRow.auction_id == access.auction.id)
        .order_by(LotRow.position)
    )
    pairs = details.stored
    return [
        Lot(name, supply, reserve, about, kind, cap, pairs(shown), paid, pairs(own))
        for name, supply, reserve, about, kind, cap, shown, paid, own in rows
    ]


def format_of(access: OrganiserAccess | BidderAccess) -> Sealed:
    """A sealed auction as its round opens."""
    return Sealed(access.auction.rules, empty_book(access))


def announced_lots(access: BidderAccess) -> list[Lot]:
    """The lots as a bidder may see them: not while the auction is a draft."""
    require(access.auction, "see the lots", *ANNOUNCED)
    return lots_of(access)


def fingerprint(lots: Iterable[Lot]) -> str:
    """Changes whenever the lots do, so that a form can tell that it is out of date."""
    text = repr(
        [
            (lot.name, lot.supply, lot.reserve, lot.description, lot.category, lot.cap)
            + (lot.baseline,) * (lot.baseline is not None)
            for lot in lots
        ]
    )
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def matching(lots: Iterable[Lot], search: str) -> list[Lot]:
    """The lots that hold every word searched for. One with just that name comes first."""
    words = search.casefold().split()[:10]
    if not words:
        return list(lots)

    def holds_all(lot: Lot) -> bool:
        further = (f"{heading} {text}" for heading, text in lot.details if text)
        about = " ".join((lot.name, lot.description, lot.category, *further)).casefold()
        return all(word in about for word in words)

    return sorted(filter(holds_all, lots), key=lambda lot: lot.name.casefold().split() != words)


def read_lot(
    typed: Mapping[str, str],
    place: str,
    auction: Auction,
    findings: Findings,
    free_columns: Mapping[str, str] | None = None,
    private_columns: Mapping[str, str] | None = None,
) -> Lot | None:
    """A lot from its typed `name`, `supply`, `reserve`, `description`, `category`, `cap` and
    `baseline`.

    Each problem's place is the field's name after `place`.
    """
    supply_reader = fields.whole_number(1, limits.SUPPLY)
    name = fields.read(findings, f"{place}name", read_name, typed["name"])
    supply = fields.read(findings, f"{place}supply", supply_reader, typed["supply"].strip() or "1")
    price = (fields.unit_price if auction.is_tender else fields.amount)(auction.paid_in)
    reserve = fields.read(findings, f"{place}reserve", price, typed["reserve"].strip() or "0")
    if name is None or supply is None or reserve is None:
        return None
    category, cap = typed.get("category", "").strip(), typed.get("cap", "").strip()
    baseline = typed.get("baseline", "").strip()
    return Lot(
        name,
        supply,
        reserve,
        typed["description"],
        (category and fields.read(findings, f"{place}category", read_name, category)) or "",
        fields.read(findings, f"{place}cap", supply_reader, cap) if cap else None,
        details.read((free_columns or {}).items(), f"{place}details", findings),
        fields.read(findings, f"{place}baseline", price, baseline) if baseline else None,
        details.read((private_columns or {}).items(), f"{place}private", findings),
    )


def edit_lots(
    access: OrganiserAccess,
    rows: Sequence[Mapping[str, str]],
    removed: Collection[str],
    based_on: str,
) -> None:
    """Apply typed rows. A row's `was` names the lot that it edits, and is empty for a new one."""
    present = lots_of(access)
    if fingerprint(present) != based_on:
        raise StaleVersionError(
            "The lots were changed elsewhere, perhaps in another tab. Nothing was saved; saving "
            "again will put these rows over those changes."
        )
    # A category that is among the rows takes its cap from them, whatever its other lots had.
    typed = {row.get("category", "").strip() for row in rows}
    kept = (lot for lot in present if lot.name not in removed)
    edited = {lot.name: replace(lot, cap=None) if lot.category in typed else lot for lot in kept}
    findings, added = Findings(), []
    for number, row in enumerate(rows, 1):
        if row["was"] in removed or not "".join(row.values()).strip():
            continue
        lot = read_lot(row, f"row {number} ", access.auction, findings)
        if lot and (old := edited.get(row["was"])):
            lot = replace(lot, details=old.details, private=old.private)
        if lot and "size" in row and (heading := access.auction.settings.get("measure")):
            columns = dict(lot.details) | {heading: row["size"]}
            lot = replace(
                lot, details=details.read(columns.items(), f"row {number} size", findings)
            )
        if lot and row["was"] in edited:
            edited[row["was"]] = lot
        elif lot:
            added.append(lot)
    findings.raise_problems()
    set_lots(access, [*edited.values(), *added])
    renamed = {was: lot.name for was, lot in edited.items() if was != lot.name}
    attachments.follow_lots(access, renamed, removed)
    map_rows.follow_lots(access, renamed, removed)


def add_lots(access: OrganiserAccess, added: Iterable[Lot], *, replacing: bool) -> None:
    """Add lots, perhaps `replacing` all. One of the same name is replaced where it stands, and
    keeps its free columns and its baseline if it brings none."""
    kept = [] if replacing else lots_of(access)
    known = {lot.name: lot for lot in kept}
    added = [_over(known.get(lot.name, lot), lot) for lot in added]
    set_lots(access, list({lot.name: lot for lot in [*kept, *added]}.values()))
    if replacing:
        map_rows.remove(access, only_a_sample=True)


def _over(old: Lot, new: Lot) -> Lot:
    columns = new if new.details or new.private else old
    baseline = old.baseline if new.baseline is None else new.baseline
    return replace(new, details=columns.details, private=columns.private, baseline=baseline)


def set_lots(access: OrganiserAccess, lots: Sequence[Lot]) -> None:
    """Replace all of a draft's lots."""
    require(access.auction, "change the lots", "draft")
    before = stored_lots(access) if access.auction.is_ascending else None
    store(access, lots)
    if before is not None:
        ascending.follow_lots(access.auction, before, lots)


def store(access: OrganiserAccess, lots: Sequence[Lot]) -> None:
    """Once the auction has opened, only an amendment may do this."""
    auction = access.auction
    if auction.is_tender:
        lots = [_for_a_tender(lot, auction.paid_in) for lot in lots]
    check_lots(lots, auction, auction.paid_in, auction.rules.words)
    unit, findings = access.auction.paid_in.unit, Findings()
    lots = with_agreed_caps(lots, "lots", findings)
    if auction.is_tender and any(lot.cap for lot in lots):
        findings.problem("lots", "a tender has no caps. Make it a limit on that category.")
    if not auction.is_tender and any(lot.private or lot.baseline is not None for lot in lots):
        findings.problem("lots", "only a tender's lots have a baseline or private columns.")
    findings.raise_problems()
    access.session.execute(delete(LotRow).where(LotRow.auction_id == access.auction.id))
    rows = [
        {
            "auction_id": access.auction.id,
            "position": position,
            "name": lot.name,
            "description": fields.prose(lot.description),
            "supply": lot.supply,
            "reserve": lot.reserve if auction.is_tender else unit.total([lot.reserve]),
            "category": lot.category,
            "cap": lot.cap,
            "details": [[fields.prose(text) for text in detail] for detail in lot.details],
            "baseline": lot.baseline,
            "private": [[fields.prose(text) for text in detail] for detail in lot.private],
        }
        for position, lot in enumerate(lots)
    ]
    if rows:
        access.session.execute(insert(LotRow), rows)


def _for_a_tender(lot: Lot, currency: Currency) -> Lot:
    """A category is just one more column, and so is signed like the others."""
    return replace(
        lot,
        reserve=fields.as_price(lot.reserve, currency),
        baseline=None if lot.baseline is None else fields.as_price(lot.baseline, currency),
        category="",
        details=tuple(details_of([lot])[lot.name]),
    )


def check_lots(
    lots: Sequence[Lot], auction: Auction, currency: Currency, words: Vocabulary
) -> None:
    """Refuse lots that bidders could not name in a sheet, tell apart, or pay for."""
    limits.refuse_beyond(MOST_LOTS, len(lots), "lots", "lots")
    findings, unit = Findings(), currency.unit
    names, seen = {lot.name for lot in lots}, set[str]()
    for lot in lots:
        try:
            fields.prose(lot.description, LONGEST_DESCRIPTION)
            if "+" in lot.name and lot.name.partition("+")[0].strip() in names:
                raise CellError('this would read as a bundle, since "+" joins the lots of one.')
            if likeness(lot.name) in seen:
                raise CellError("another lot has this name, or one too like it.")
            if lot.supply < (1 if auction.state == "draft" else 0):
                raise CellError(f"the {words.supply} must be at least 1.")
            if lot.cap == 0:
                raise CellError("a cap must be at least 1.")
            if unit.total([lot.reserve]) != lot.reserve and not auction.is_tender:
                too_fine = f"is finer than {currency.code} can be paid in."
                raise CellError(f"the {words.reserve} {lot.reserve} {too_fine}")
        except CellError as error:
            findings.problem(f"lot {quote(lot.name)}", error)
        seen.add(likeness(lot.name))
    details.check(lots, findings)
    findings.raise_problems()
