"""An auction's limits: changing them while it is a draft, and what they then forbid."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from sqlalchemy import select

from auctions.files.bids.limit_table import MOST_LIMITS, read_limits
from auctions.files.findings import Findings
from auctions.files.limits import refuse_beyond
from auctions.files.tables.amounts import DecimalMark
from auctions.files.tables.table import Cell, Row, Table, is_blank
from auctions.hosting.access.host import BidderAccess, OrganiserAccess
from auctions.hosting.access.refusals import StaleVersionError
from auctions.hosting.access.stages import ANNOUNCED, require
from auctions.hosting.setup.lots import empty_book
from auctions.hosting.setup.tenders import empty_tender
from auctions.storage.tables import Bidder
from mechanisms import registry
from mechanisms.model.bidbook import Lot
from mechanisms.model.errors import InputError, Problem
from mechanisms.model.limits import Limit, details_of, named_bidders
from mechanisms.wording.quoting import quote

COLUMNS = ("rule", "measure", "bidders", "lots", "at_least", "at_most")
TENDER_COLUMNS = (*COLUMNS, "scenario", "penalty", "adjust")
MOST_FIXED_SCENARIOS = 20


def as_typed(limit: Limit) -> dict[str, str]:
    """A limit's cells, which would be read as the same limit."""
    cells = {column: getattr(limit, column) for column in TENDER_COLUMNS}
    return {n: f"{c:f}" if isinstance(c, Decimal) else str(c or "") for n, c in cells.items()}


def fingerprint(limits: Iterable[Limit]) -> str:
    """Changes whenever the limits do, so that a form can tell that it is out of date."""
    return hashlib.sha256(repr(list(limits)).encode()).hexdigest()[:16]


def typed_table(rows: Iterable[tuple[int, Mapping[str, Cell]]]) -> Table:
    """Numbered rows as a table. One that has nothing but its measure was not filled in."""
    filled = (
        Row(number, [row[column] for column in COLUMNS])
        for number, row in rows
        if not all(is_blank(row[column]) for column in COLUMNS if column != "measure")
    )
    return Table("Limits", COLUMNS, list(filled))


def set_limits(
    access: OrganiserAccess,
    table: Table,
    findings: Findings,
    *,
    decimal: DecimalMark | None = None,
    adding: bool = False,
    based_on: str | None = None,
) -> None:
    """Replace a draft's limits by a table's, or add those. The mechanism need not take them yet."""
    auction, book = access.auction, empty_book(access)
    require(auction, "change the limits", "draft")
    if based_on not in (None, fingerprint(auction.rules.limits)):
        raise StaleVersionError(
            "The limits were changed elsewhere, perhaps in another tab. Nothing was saved; saving "
            "again will put these rows over those changes."
        )
    if auction.is_tender:
        given = read(access, table, findings, decimal)
        findings.raise_problems()
    else:
        known = dict.fromkeys(_bidders(access), ()), details_of(book.lots)
        given = read_limits(table, *known, findings, decimal, book.currency) if table.rows else ()
        findings.problems += replace(auction.rules, limits=given).limits_on(book).problems()
        findings.raise_problems()
        given = tuple(replace(limit, scenario="") for limit in given)
    store(access, (*auction.rules.limits * adding, *given), table.source)


def store(access: OrganiserAccess, limits: Sequence[Limit], source: str) -> None:
    """Make these a draft's limits. They have been read against its lots and bidders."""
    auction = access.auction
    require(auction, "change the limits", "draft")
    refuse_beyond(MOST_LIMITS, len(limits), "limits", source)
    scenarios = {limit.scenario for limit in limits} - {""}
    refuse_beyond(MOST_FIXED_SCENARIOS, len(scenarios), "scenarios", source)
    auction.rules = replace(auction.rules, limits=tuple(dict.fromkeys(limits)))


def read(
    access: OrganiserAccess, table: Table, findings: Findings, decimal: DecimalMark | None = None
) -> tuple[Limit, ...]:
    """A table's good rows as a tender's rules, which may pick suppliers and lots by any column."""
    tender = empty_tender(access)
    known = tender.supplier_details, tender.known_lots
    if not table.rows:
        return ()
    return read_limits(table, *known, findings, decimal, tender.currency, tender=True)


def obstacles(access: OrganiserAccess) -> list[str]:
    """The lots and bidders that limits name, and that a draft no longer has."""
    rules = access.auction.rules
    if not rules.limits:
        return []
    if access.auction.is_tender:
        return _tender_obstacles(access)
    found = [
        f"Change the {p.place}: {p.cause}" for p in rules.limits_on(empty_book(access)).problems()
    ]
    invited = set(_bidders(access))
    return found + [
        f"Invite {quote(name)}, or change the limit that names them."
        for name in named_bidders(rules.limits)
        if name not in invited
    ]


def refusals(access: OrganiserAccess) -> list[str]:
    """Why the chosen mechanism cannot take the limits, and which can."""
    rules, book = access.auction.rules, empty_book(access)
    needs = set(rules.limits_on(book).needs) - {""}
    mechanism = registry.find(rules.mechanism)
    found = mechanism.refusals(rules.in_use(book)) if needs - mechanism.takes else []
    return [problem.cause for problem in found]


def check_amended(access: OrganiserAccess, lots: Sequence[Lot]) -> None:
    """Refuse lots under which an open auction's limits would not be the ones that were signed."""
    rules, book = access.auction.rules, empty_book(access)
    if not rules.limits:
        return
    before, after = details_of(book.lots), details_of(lots)
    problems = [
        Problem(
            f"lot {quote(name)}",
            f"the limit {quote(limit.rule)} was signed with its list of lots, and a new one with "
            f"{quote(limit.lots)} cannot join that. Give it another value.",
        )
        for limit in rules.limits
        if limit.lots.column
        for name in limit.lots.among(after)
        if name not in before
    ]
    in_use = rules.in_use(replace(book, lots=tuple(lots)))
    problems += [
        Problem("supply", f"with a supply above 1, {why}")
        for why in registry.find(rules.mechanism).why_not(in_use)
    ]
    if problems:
        raise InputError(*problems)


def announced(access: BidderAccess) -> list[str]:
    """The limits as a bidder reads them: with no rival's name, and not in a draft."""
    auction = access.auction
    require(auction, "see the limits", *ANNOUNCED)
    stated, reader = auction.rules.limits, access.bidder.name
    if not auction.is_tender:
        return [limit.sentence(auction.currency, reader) for limit in stated]
    # A scenario's name may hold a supplier's.
    named = dict.fromkeys(limit.scenario for limit in stated if limit.scenario)
    where = {name: f"In scenario {number}: " for number, name in enumerate(named, 1)}
    said = ((limit.scenario, limit.tender_sentence(auction.currency, reader)) for limit in stated)
    return [where.get(scenario, "") + sentence for scenario, sentence in said if sentence]


def _tender_obstacles(access: OrganiserAccess) -> list[str]:
    tender, found = empty_tender(access), []
    for limit in tender.limits:
        for scope, known, kind in (
            (limit.bidders, tender.supplier_details, "supplier"),
            (limit.lots, tender.known_lots, "lot"),
        ):
            for name in scope.names:
                if not (one := replace(scope, names=(name,))).among(known):
                    missing = f"no {kind} {'has' if scope.column else 'is named'} {quote(one)}"
                    found.append(f"Change the limit {quote(limit.rule)}: {missing}.")
    return list(dict.fromkeys(found))


def _bidders(access: OrganiserAccess) -> Sequence[str]:
    own = select(Bidder.name).where(Bidder.auction_id == access.auction.id)
    return access.session.scalars(own).all()
