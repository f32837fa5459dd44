"""Issuing invoices, or a procurement's orders. One that is issued never changes."""

from collections.abc import Sequence
from datetime import date, timedelta

from sqlalchemy import func, insert, select

from auctions.files.export import Rows
from auctions.hosting.access.host import OrganiserAccess
from auctions.hosting.access.refusals import WrongStateError
from auctions.hosting.letters.letters import (
    INVOICE,
    Invoice,
    Letter,
    letter_to,
    letters_of,
    local_date,
)
from auctions.hosting.setup.payment import letterhead_of
from auctions.storage.tables import Auction, Bidder
from auctions.storage.tables.letters import InvoiceSeries, StoredInvoice


def issue(access: OrganiserAccess, bidder_id: str = "", *, replace: bool = False) -> int:
    """Give each winner who has none an invoice, or just one winner. Returns how many were issued.

    With `replace`, an invoice whose details are out of date is cancelled by a new one.
    """
    letters = [letter_to(access, bidder_id)] if bidder_id else letters_of(access)
    return _issue(access, [n for n in letters if not n.invoice or (replace and n.outdated)])


def reissue(access: OrganiserAccess) -> None:
    """Replace each order whose award has changed, if there is still a name to send it under."""
    if letterhead_of(access).name:
        _issue(access, [n for n in letters_of(access) if n.invoices and not n.invoice])


def _issue(access: OrganiserAccess, letters: Sequence[Letter]) -> int:
    auction, sender = access.auction, letterhead_of(access)
    wanting = [(letter, letter.statement) for letter in letters if letter.statement]
    if not wanting:
        return 0
    if not sender.name:
        what = "order" if auction.rules.procurement else "invoice"
        raise WrongStateError(f"An {what} must say whom it is from. Give your name under Payment.")
    series, today = sender.series or usual_series(auction), local_date(access.now, auction)
    rows = []
    for number, (letter, statement) in zip(
        _numbers(access, series, len(wanting)), wanting, strict=True
    ):
        invoice = Invoice(
            number=f"{series}-{number:05}",
            issued=today,
            due=None if auction.rules.procurement else _due(letter, today),
            replaces=letter.invoices[-1].number if letter.invoices else None,
            sender=sender,
            addressee=letter.addressee,
            statement=statement,
            revision=letter.revision,
        )
        place = {"bidder_id": letter.bidder_id, "version": len(letter.invoices) + 1}
        document = INVOICE.dump_python(invoice, mode="json")
        rows.append(
            place
            | {"series": series, "serial": number, "issued_at": access.now, "document": document}
        )
    access.session.execute(insert(StoredInvoice), rows)
    return len(rows)


def usual_series(auction: Auction) -> str:
    """For invoices, or for purchase orders."""
    return "PO" if auction.rules.procurement else "INV"


def register(access: OrganiserAccess) -> Rows:
    """A row for each invoice, for the accounts. One that no longer stands has no amounts, so that
    the columns add up."""
    rows: Rows = []
    for letter in letters_of(access):
        for n, later in zip(letter.invoices, (*letter.invoices[1:], None), strict=False):
            sums, to = n.statement.sums, n.addressee
            fate = later.number if later else "" if letter.invoice else "cancelled"
            amounts = ("",) * 4 if fate else (sums.price, sums.premium, sums.tax, sums.total)
            about = n.number, str(n.issued), str(n.due or ""), to.name, to.tax_number
            rows.append((*about, access.auction.currency, *amounts, fate))
    headings = "number,issued,due,bidder,tax number,currency,price,premium,tax,total,replaced by"
    return [headings.split(","), *sorted(rows, key=lambda row: str(row[0]))]


def _numbers(access: OrganiserAccess, series: str, count: int) -> range:
    """A series runs on through all of an organiser's auctions, so they take turns at it."""
    organiser = access.auction.organiser_id
    access.take_turn(f"invoices of {organiser}")
    if not (counter := access.session.get(InvoiceSeries, (organiser, series))):
        access.session.add(counter := InvoiceSeries(organiser_id=organiser, name=series, last=0))
    held = select(func.max(StoredInvoice.serial)).join(Bidder).join(Auction)
    held = held.where(Auction.organiser_id == organiser, StoredInvoice.series == series)
    # An auction that was handed over brings its numbers with it.
    counter.last = max(counter.last, access.session.scalar(held) or 0) + count
    return range(counter.last - count + 1, counter.last + 1)


def _due(letter: Letter, today: date) -> date:
    """A correction does not start the time to pay again."""
    first = letter.invoices[0].issued if letter.invoices else today
    return max(today, first + timedelta(days=letter.sender.days_to_pay))
