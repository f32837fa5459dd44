"""Changing an open auction's lots, files or terms. No change can rest on the sealed bids."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from decimal import Decimal
from functools import lru_cache

from sqlalchemy import select

from auctions.files import limits
from auctions.files.findings import Findings, listing
from auctions.hosting.access.host import BidderAccess, OrganiserAccess
from auctions.hosting.access.refusals import WrongStateError
from auctions.hosting.access.stages import require
from auctions.hosting.bidding import auction_log, period, sheets
from auctions.hosting.setup import attachments, fields
from auctions.hosting.setup import lots as auction_lots
from auctions.hosting.setup.limits import check_amended
from auctions.hosting.setup.terms import local_time
from auctions.records import format as fmt
from auctions.records.canonical import digest
from auctions.records.writing import signed_lots
from auctions.storage.tables import Auction, Sheet
from mechanisms.model.bidbook import Lot
from mechanisms.model.errors import InputError
from mechanisms.wording.quoting import quote, suggest

MOST_AMENDMENTS = 200
_MOST_TOLD = 10


@dataclass(frozen=True)
class Amended:
    """An amendment's entry, and what it did to each lot, in words."""

    entry: fmt.Amendment
    by_lot: Mapping[str, str]
    general: str

    @property
    def at(self) -> datetime:
        return datetime.fromisoformat(self.entry["at"])


@dataclass
class _Signed:
    """The lots and files as the log has them so far, and how they came to be so."""

    lots: dict[str, fmt.Lot] = field(default_factory=dict)
    documents: list[fmt.Document] = field(default_factory=list)
    history: list[Amended] = field(default_factory=list)


def amend(
    access: OrganiserAccess, note: str, lots: Sequence[Lot] = (), terms: str | None = None
) -> None:
    """Log and announce these changed or new lots, new `terms`, and any change to the files that
    was made in this transaction. A lot of supply 0 is withdrawn."""
    auction = access.auction
    require(auction, "amend the auction", "open", now=access.now)
    if not auction.opening_hash:
        raise WrongStateError("This auction opened before the server kept a log of amendments.")
    limits.refuse_beyond(MOST_AMENDMENTS, auction.amendments + 1, "amendments", "note")
    why, before = fields.read_one("note", fields.prose, note), _signed(access)
    access.session.flush()
    files = attachments.signed_list(access)
    content = {
        "note": why,
        "lots": _changed(access, lots, before.lots),
        "added": _without(files, before.documents),
        "removed": _without(before.documents, files),
    } | ({} if terms is None else {"terms": terms})
    if terms is None and not any(content.values()):
        raise InputError.at("note", "nothing was changed, so say what bidders should know.")
    entry = auction_log.append(access, access.now, kind="amendment", **content)
    auction.amendments, auction.amendment_hash = auction.amendments + 1, digest("entry", entry)
    done = history(access)[-1]
    told = [done.general, *list(done.by_lot.values())[:_MOST_TOLD]]
    if more := max(len(done.by_lot) - _MOST_TOLD, 0):
        told.append(f"{more:,} more were changed: see the lots.")
    period.announce(
        access, " ".join(filter(None, [f"Amendment {auction.amendments}.", *told, why]))
    )


def typed_lots(
    access: OrganiserAccess, rows: Iterable[tuple[str, Mapping[str, str]]], withdrawn: Iterable[str]
) -> list[Lot]:
    """Lots for `amend`, from rows that each have a place. A field that is left out stays."""
    present = {lot.name: lot for lot in auction_lots.lots_of(access)}
    findings, changed = Findings(), []
    for place, row in rows:
        old = present.get(row["name"].strip(), Lot(""))
        kept = {"description": old.description, "supply": str(old.supply or 1)}
        kept["reserve"] = f"{old.reserve:f}"
        kept["baseline"] = "" if old.baseline is None else f"{old.baseline:f}"
        if new := auction_lots.read_lot({**kept, **row}, place, access.auction, findings):
            new = replace(new, details=old.details, private=old.private)
            changed.append(replace(new, category=old.category, cap=old.cap))
    for name in withdrawn:
        if name in present:
            changed.append(replace(present[name], supply=0))
        else:
            findings.problem("withdrawn", f"there is no lot {quote(name)}.{suggest(name, present)}")
    for name, times in Counter(lot.name for lot in changed).items():
        if times > 1:
            findings.problem("lots", f"{quote(name)} is amended twice.")
    findings.raise_problems()
    return changed


def history(access: OrganiserAccess | BidderAccess) -> Sequence[Amended]:
    """Oldest first."""
    return _signed(access).history if access.auction.amendments else ()


def touched_lots(access: BidderAccess) -> dict[str, str]:
    """What changed, for each lot on which the bidder has a bid that is older than the change."""
    if not access.auction.amendments or not (offers := sheets.standing(access).offers):
        return {}
    own = select(Sheet).where(Sheet.bidder_id == access.bidder.id).order_by(Sheet.version.desc())
    held, earlier = {lot for line in offers for lot in line.lots}, dict[int, sheets.Offers]()
    found: dict[str, list[str]] = {}
    for amended in (a for a in history(access) if not held.isdisjoint(a.by_lot)):
        is_before = (Sheet.position < amended.entry["index"]) | (Sheet.received_at < amended.at)
        if (sheet := access.session.scalar(own.where(is_before).limit(1))) is None:
            continue
        if not sheets.is_own(access, sheet):
            continue  # A flag would confirm a guess at a sealed bid.
        if sheet.version not in earlier:
            earlier[sheet.version] = sheets.offers_in(access, sheet)
        unchanged = (
            line for line, amount in offers.items() if earlier[sheet.version].get(line) == amount
        )
        for lot in amended.by_lot.keys() & {lot for line in unchanged for lot in line.lots}:
            when = local_time(amended.at, access.auction.time_zone)
            found.setdefault(lot, []).append(f"{amended.by_lot[lot][:-1]}, on {when}.")
    return {lot: " ".join(changes) for lot, changes in found.items()}


def _changed(
    access: OrganiserAccess, lots: Sequence[Lot], signed: Mapping[str, fmt.Lot]
) -> list[fmt.Lot]:
    if not lots:
        return []
    book = auction_lots.empty_book(access)
    after = [*{lot.name: lot for lot in (*book.lots, *lots)}.values()]
    if access.auction.is_ascending:
        _check_levels_stay(book.lots, lots)
    elif not access.auction.is_tender:
        if book.procurement and (open_ended := [lot.name for lot in lots if not lot.reserve]):
            raise InputError.at("reserve", f"give {listing(open_ended)} a ceiling.")
        check_amended(access, after)
    auction_lots.store(access, after)
    now = replace(book, lots=tuple(auction_lots.stored_lots(access)))
    listed = signed_lots(now, with_details=True)
    return [lot for lot in listed if lot != signed.get(lot["name"])]


def _check_levels_stay(before: Sequence[Lot], changed: Sequence[Lot]) -> None:
    fixed = {(lot.name, lot.supply, lot.reserve) for lot in before}
    if moved := [lot.name for lot in changed if (lot.name, lot.supply, lot.reserve) not in fixed]:
        raise InputError.at(
            "lots",
            f"this change to {listing(moved)} would move the levels that bids had to meet. Once an "
            "ascending auction is open, only what describes a lot can change. For more, cancel it "
            "and make a copy.",
        )


def _without(these: list[fmt.Document], those: list[fmt.Document]) -> list[fmt.Document]:
    known = {(file["name"], file["lot"], file["sha256"]) for file in those}
    return [file for file in these if (file["name"], file["lot"], file["sha256"]) not in known]


def _signed(access: OrganiserAccess | BidderAccess) -> _Signed:
    auction = access.auction
    if not (kept := _kept(auction.amendment_hash or auction.opening_hash)):
        signed = _Signed()
        for entry in auction_log.entries(access, "opening", "amendment"):
            if entry["kind"] == "opening" and entry["hosting"]:
                signed.documents = entry["hosting"].get("documents", [])
            if entry["kind"] == "amendment":
                signed.history.append(_in_words(entry, signed.lots, auction))
                signed.documents = _without(signed.documents, entry["removed"]) + entry["added"]
            if entry["kind"] in ("opening", "amendment"):
                signed.lots |= {lot["name"]: lot for lot in entry["lots"]}
        kept[:] = [signed]
    return kept[0]


@lru_cache(maxsize=16)
def _kept(entry_hash: str) -> list[_Signed]:
    """The hash of an entry stands for the whole log up to it."""
    return []


def _in_words(entry: fmt.Amendment, before: Mapping[str, fmt.Lot], auction: Auction) -> Amended:
    changes: dict[str | None, list[str]] = {
        lot["name"]: [*_differences(before.get(lot["name"]), lot, auction)] for lot in entry["lots"]
    }
    for files, how in ((entry["added"], "added"), (entry["removed"], "removed")):
        for lot in dict.fromkeys(file["lot"] for file in files):
            names = [file["name"] for file in files if file["lot"] == lot]
            were = "files {} were" if names[1:] else "file {} was"
            changes.setdefault(lot, []).append(f"the {were.format(listing(names))} {how}")
    general = [f"For the whole auction, {change}." for change in changes.get(None, ())]
    if "terms" in entry:
        general.append(
            "The terms have changed. Accept them before you bid again; bids that you have made "
            f"stand{'' if auction.is_ascending else ' unless you withdraw them'}."
            if entry["terms"]
            else "There are no longer any terms to accept."
        )
    by_lot = {lot: f"Lot {quote(lot)}: {'; '.join(c)}." for lot, c in changes.items() if lot}
    return Amended(entry, by_lot, " ".join(general))


def _differences(old: fmt.Lot | None, new: fmt.Lot, auction: Auction) -> Iterator[str]:
    words = auction.rules.words
    if old is None:
        yield "it was added"
        return
    if not new["supply"] and old["supply"]:
        yield "it was withdrawn, so no bid that holds it can win"
    elif new["supply"] and not old["supply"]:
        yield f"it is back, with a {words.supply} of {new['supply']:,}, and bids on it count again"
    elif new["supply"] != old["supply"]:
        yield f"its {words.supply} went from {old['supply']:,} to {new['supply']:,}"
    if new["reserve"] != old["reserve"]:
        was, now = (
            f"{auction.currency} {amount:,f}" if amount or not auction.is_tender else "none"
            for amount in (Decimal(old["reserve"]), Decimal(new["reserve"]))
        )
        yield f"its {words.reserve} went from {was} to {now}"
    if new["description"] != old["description"]:
        was, now = (quote(lot["description"], 200) for lot in (old, new))
        yield f"its description went from {was} to {now}"
    then, today = ({d[0]: d[1] for d in lot.get("details", ())} for lot in (old, new))
    for heading in then | today:
        if then.get(heading) != today.get(heading):
            was, now = quote(then.get(heading, "")), quote(today.get(heading, ""))
            yield f"{quote(heading)} went from {was} to {now}"
