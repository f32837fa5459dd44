"""A result from anywhere: a table of who won which lots at what price."""

from collections import defaultdict
from dataclasses import dataclass, replace
from decimal import Decimal

from auctions.files.bids.bid_table import BidReading
from auctions.files.bids.catalogue import Catalogue
from auctions.files.bids.uploads import small_table
from auctions.files.findings import Findings, counted, listing
from auctions.files.loading import File, load
from auctions.files.tables.amounts import DecimalMark
from auctions.files.tables.headers import WINNERS
from auctions.files.tables.pricing import Pricing
from auctions.files.tables.table import Row, Table, is_blank
from auctions.files.tables.vocabulary import WORDS, Meaning, heading_key, word_set
from mechanisms.model.bidbook import BidBook, reading_order
from mechanisms.model.money import Unit
from mechanisms.model.rules import Rules
from mechanisms.wording.quoting import quote, suggest

_OUTCOMES = word_set("status result outcome winning successful iswinner")
_LOST = word_set(f"lost losing outbid unsuccessful notawarded unsold {WORDS[Meaning.EXCLUDES]}")


@dataclass(frozen=True)
class Award:
    """A bundle that a bidder was given, and its price."""

    bidder: str
    lots: tuple[str, ...]
    price: Decimal


def read_awards(
    file: File, book: BidBook, decimal: DecimalMark | None, findings: Findings
) -> list[Award]:
    """The awards in a table. Its bidders and lots must be the book's, but its bundles need not."""
    loaded = load(file)
    table = small_table(loaded.data, loaded.name, WINNERS, "winners", findings)
    if not table.columns and not findings.problems:
        return []
    roles = WINNERS.roles(table)
    roles["amount"] = roles.pop("price")
    if "bid" in table.columns:  # Lotwise's own results repeat the bid, which is known already.
        roles["bid"] = table.columns.index("bid")
    rules = Rules(procurement=book.procurement)
    catalogue = Catalogue.closed({lot.name: lot for lot in book.lots}, rules.words)
    table = _without_losers(table, roles, findings)
    known, awards = set(book.bidders), []
    pricing = Pricing()
    pricing.state(book.currency, "the bids")
    pricing.look_at(table, WINNERS)
    reading = BidReading(
        table, catalogue, decimal, findings, rules, pricing.stated, are_awards=True
    )
    for row in reading.bids(roles):
        # A CSV export puts an apostrophe before a name that could run as a formula.
        name = row.bidder if row.bidder in known else row.bidder.removeprefix("'")
        if name in known:
            awards.append(Award(name, row.lots, row.amount))
        else:
            hint = suggest(name, known) if len(findings.problems) < 20 else ""
            findings.problem(row.place, f"{quote(name)} is not among the bidders.{hint}")
    account = reading.account
    for number in (*account.unpriced, *account.skipped["row", "with no bid"]):
        findings.problem(table.place(Row(number, ()), roles["amount"]), "the amount is missing.")
    findings.raise_problems()
    who, what, price = (quote(table.columns[roles[r]]) for r in ("bidder", "lots", "amount"))
    findings.read_as(
        f"Read {counted(len(awards), 'award')}, with the winner in {who}, the lots in {what} and "
        f"the price in {price}."
    )
    return _bundled(awards, book)


def _without_losers(table: Table, roles: dict[str, int], findings: Findings) -> Table:
    """Some results list every bidder or every lot, with nothing beside those that won nothing."""
    empty = {
        row.number
        for row in table.rows
        if (is_blank(row.cell(roles["lots"])) or is_blank(row.cell(roles["bidder"])))
        and not str(row.cell(roles["amount"])).strip(" 0.,-")
    }
    for column, heading in enumerate(table.columns):
        if column not in roles.values() and (key := heading_key(heading)) in _OUTCOMES:
            roles[key] = column
            lost = _LOST if key in ("status", "result", "outcome") else _LOST | {"no", "false", "0"}
            empty |= {r.number for r in table.rows if heading_key(str(r.cell(column))) in lost}
    if empty:
        findings.warn(table.source, f"skipped the rows with no award: {listing(sorted(empty))}.")
    return replace(table, rows=[row for row in table.rows if row.number not in empty])


def _bundled(awards: list[Award], book: BidBook) -> list[Award]:
    """A result with a row for each lot: rows that together make one of a bidder's bids are one."""
    made = {(bid.bidder, bid.lots) for bid in book.bids}
    by_bidder: defaultdict[str, list[Award]] = defaultdict(list)
    for award in sorted(awards, key=lambda a: [reading_order(n) for n in (a.bidder, *a.lots)]):
        by_bidder[award.bidder].append(award)
    unit, bundled = Unit.finest(award.price for award in awards), []
    for bidder, own in by_bidder.items():
        lots = tuple(sorted((lot for award in own for lot in award.lots), key=reading_order))
        together = Award(bidder, lots, unit.total(award.price for award in own))
        bundled += [together] if (bidder, lots) in made else own
    return bundled
