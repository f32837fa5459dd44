"""From a table's rows to bids."""

import re
from dataclasses import dataclass, field
from decimal import Decimal

from auctions.files.bids.bid_columns import further_roles, main_roles, term_of
from auctions.files.bids.bid_terms import adopt_term, check_limits
from auctions.files.bids.bundles import JoinedLots, MarkedLots
from auctions.files.bids.catalogue import Catalogue
from auctions.files.bids.direction import check_direction, check_sides
from auctions.files.bids.grid import Unfolded, unfolded
from auctions.files.bids.lines import Account, Line
from auctions.files.bids.packages import packed, with_bidders_repeated
from auctions.files.bids.quantities import Quantities, gives_a_quantity
from auctions.files.bids.row_checks import (
    check_currencies,
    check_split_amounts,
    check_strays,
    without_totals,
)
from auctions.files.findings import CellError, Findings, counted, listing
from auctions.files.tables.amounts import AmountReader, DecimalMark
from auctions.files.tables.names import read_name
from auctions.files.tables.rule_columns import standing_rows
from auctions.files.tables.table import Cell, Row, Table, is_blank
from auctions.files.tables.vocabulary import heading_key, is_no_bid
from mechanisms.model.bidbook import Bid, BidKey
from mechanisms.model.rules import Rules
from mechanisms.wording.quoting import quote

_DECLINED = re.compile(r"(?i)\W*(no.?(bid|quote|offer)|not (quoted|bidding)|declined)\b.*")


def read_bid_table(
    table: Table,
    catalogue: Catalogue,
    decimal: DecimalMark | None,
    findings: Findings,
    rules: Rules,
    currency: str | None = None,
    roles: dict[str, int] | None = None,
    *,
    in_order: bool = False,
) -> list[Bid]:
    """The bids in a list or a grid. Each bad cell is noted, and reading goes on.

    Without a column for the bidder among the `roles`, they are all one bidder's.
    """
    reading = BidReading(table, catalogue, decimal, findings, rules, currency)
    if not roles and (
        grid := unfolded(table, catalogue, decimal, rules, reading.account, findings)
    ):
        reading.table, roles = grid, {"bidder": 0, "lots": 1, "amount": 2}
    else:
        roles = roles or main_roles(table, catalogue, rules)
        who, what, price = (
            table.columns[roles[r]] if r in roles else "" for r in ("bidder", "lots", "amount")
        )
        check_direction(who, what, price, rules, table.source, findings)
    bids = reading.bids(roles)
    for sentence in reading.sentences(bids, in_order):
        findings.read_as(sentence)
    return bids


@dataclass
class BidReading:
    """One list's way from rows to bids."""

    table: Table
    catalogue: Catalogue
    decimal: DecimalMark | None
    findings: Findings
    rules: Rules
    currency: str | None = None
    are_awards: bool = False
    """Whether the rows are a result, which no limit beside them can change."""
    account: Account = field(default_factory=Account)
    roles: dict[str, int] = field(default_factory=dict)

    def bids(self, roles: dict[str, int]) -> list[Bid]:
        """The bids, given the columns of the bidder, the lots and the amount."""
        catalogue, decimal, account = self.catalogue, self.decimal, self.account
        findings, rules = self.findings, self.rules
        roles = self.roles = further_roles(self.table, roles, catalogue, rules) | roles
        others = self._drop_rows()
        table = self.table
        bundles = (
            JoinedLots(table, roles["lots"], catalogue, findings)
            if "lots" in roles
            else MarkedLots(table, others, catalogue, findings)
        )
        unread = [column for column in others if column not in bundles.columns]
        lines = self._lines(bundles, unread)
        for term in ("supply", "reserve"):
            if term in roles:
                adopt_term(
                    term, lines, table, roles[term], catalogue, decimal, self.currency, findings
                )
                account.taken.append(
                    f"each {getattr(rules.words, term)} is in {quote(table.columns[roles[term]])}"
                )
        Quantities(table, roles, catalogue, decimal, rules, account, findings).apply(lines)
        if "id" in roles:
            rows = len(lines)
            lines = packed(lines, table, roles, catalogue, account, findings, self.are_awards)
            unread = sorted([*unread, roles["id"]]) if len(lines) == rows else unread
        offers = self._offers(lines)
        if not self.are_awards:
            limits = [c for c in unread if not term_of(table.columns[c], rules)]
            check_limits([line for line, _ in offers], table, limits, decimal, rules, findings)
            check_sides(table, unread, rules, findings)
        check_strays(lines, table, roles["amount"], unread, findings)
        check_currencies(table, unread, findings)
        if table.separator == "," and roles["amount"] + 1 in unread:
            check_split_amounts(table, roles["amount"], findings)
        account.unread += table.filled(
            c for c in unread if heading_key(table.columns[c]) != "currency"
        )
        account.warn(table, findings)
        findings.problems[:] = dict.fromkeys(findings.problems)  # A grid's cells share their row.
        return [Bid(n.bidder, n.lots, amount, table.place(n.row), n.group) for n, amount in offers]

    def sentences(self, bids: list[Bid], keeps_repeats: bool = False) -> list[str]:
        """Who bids on what, in which direction, and what was left out."""
        table, roles, words = self.table, self.roles, self.rules.words
        names = [*dict.fromkeys(bid.bidder for bid in bids)]
        distinct = len(bids) if keeps_repeats else len({bid.key for bid in bids})
        bidders = counted(len(names), "bidder")
        lots = counted(len({lot for bid in bids for lot in bid.lots}), "lot")
        price = quote(table.columns[roles["amount"]])
        if isinstance(table, Unfolded):
            price, down = "each cell", "lot" if table.across == "bidders" else "bidder"
            who = f"{bidders} ({listing([quote(name) for name in names])})"
            read = f"from {who} on {lots}, in a grid with a row for each {down}"
        else:
            who = quote(table.columns[roles["bidder"]]) if "bidder" in roles else ""
            what = quote(table.columns[roles["lots"]]) if "lots" in roles else ""
            read = f"from {bidders} (column {who}) " if who else ""
            read += f"on {lots} ({f'column {what}' if what else 'a column for each'})"
        direction = (
            f"This is a procurement: {price} is what a supplier asks, and lower is better"
            if self.rules.procurement
            else f"This is a sale: {price} is what a buyer offers, and higher is better"
        )
        repeats = f"{counted(len(bids) - distinct, 'repeat')} of a bid, whose {words.best} counts"
        return [
            f"Read {counted(distinct, 'bid')} {read}.",
            "; ".join([direction, *self.account.taken]) + ".",
            self.account.left_out(*[repeats] * (distinct < len(bids))),
        ]

    def _drop_rows(self) -> list[int]:
        """Drop the totals and what is ruled out, and return the columns that are still unread."""
        table, roles = self.table, self.roles
        others = [column for column in range(len(table.columns)) if column not in roles.values()]
        if "id" in roles and "bidder" in roles:
            table = with_bidders_repeated(table, roles["bidder"], roles["id"])
        if not isinstance(table, Unfolded):
            table = without_totals(table, roles, self.account, self.findings)
        asking = [column for column in others if table.columns[column] not in self.catalogue.lots]
        self.table, fallen, obeyed = standing_rows(table, asking, self.findings)
        if fallen:
            by = " or ".join(quote(table.columns[column]) for column in obeyed)
            self.account.skipped["row", f"ruled out by {by}"] = [row.number for row in fallen]
            self._check_nothing_remains(fallen)
        return [column for column in others if column not in obeyed]

    def _check_nothing_remains(self, fallen: list[Row]) -> None:
        """In a log, a later row withdraws an earlier one; in a package, one may speak for all."""
        roles = self.roles
        kinds = [["bidder", "id"]] if "id" in roles and _names_bids(self.table, roles) else []
        kinds += [["bidder", "lots", "amount"]] if "lots" in roles else []
        for kind in kinds:
            columns = [roles[role] for role in kind if role in roles]
            gone = {tuple(map(row.cell, columns)): row.number for row in fallen}
            for row in self.table.rows:
                key = tuple(map(row.cell, columns))
                number = None if is_blank(key[-1]) else gone.get(key)
                if number and ("id" in kind or number > row.number):
                    self.findings.problem(
                        self.table.place(row),
                        f"{self.table.row_word} {number} is the same bid, and is ruled out. "
                        "Mark both alike, or delete one.",
                    )

    def _lines(self, bundles: JoinedLots | MarkedLots, unread: list[int]) -> list[Line]:
        table, roles, findings = self.table, self.roles, self.findings
        cells = (row.cell(roles["amount"]) for row in table.rows)
        amounts = AmountReader(cells, self.decimal, table.separator, self.currency)
        counts = [c for c in unread if gives_a_quantity(table.columns[c])]
        # A hosted auction's template lists every lot, and a bidder prices only some.
        is_template = self.catalogue.settled and "lots" in roles and "id" not in roles
        lines = []
        for row in table.rows:
            if table.overflows(row, findings):
                continue
            if is_template and is_blank(row.cell(roles["amount"])):
                self.account.unpriced.append(row.number)
                continue
            bidder = (
                table.read(row, roles["bidder"], read_name, findings)
                if "bidder" in roles
                else "you"
            )
            lots = bundles.read(row)
            try:
                amount = self._amount(row, amounts, unread)
            except CellError as error:
                findings.problem(table.place(row, roles["amount"]), error)
                lots = lots and None
            in_group = "group" in roles and not is_blank(row.cell(roles["group"]))
            group = table.read(row, roles["group"], read_name, findings) if in_group else ""
            if lots == ():
                self.account.skipped["bid", "on no lots"].append(row.number)
            elif bidder and lots:
                lines.append(Line(row, bidder, lots, amount, group or ""))
                for column in counts:
                    if str(row.cell(column)).strip() not in ("", "1", "1.0", str(len(lots))):
                        cause = "a quantity has no use here. Count the units under each lot."
                        findings.problem(table.place(row, column), cause)
        amounts.report(table.source, findings)
        return lines

    def _amount(self, row: Row, amounts: AmountReader, unread: list[int]) -> Decimal | None:
        """A row's amount, or `None` where it makes no offer."""
        cell = row.cell(self.roles["amount"])
        if is_blank(cell) and not self._is_cut_short(row):
            return None
        try:
            amount = amounts(cell)
        except CellError:
            if is_no_bid(cell):
                return None
            if self.rules.procurement and _is_free(cell):
                return Decimal(0)
            raise
        if not amount and isinstance(self.table, Unfolded):
            if self.rules.procurement:
                raise CellError(
                    'a 0 in a grid may mean no bid, or the best offer. Write "no bid" or "free".'
                )
            return None
        is_declined = not amount and any(_DECLINED.fullmatch(str(row.cell(c))) for c in unread)
        return None if is_declined else amount

    def _is_cut_short(self, row: Row) -> bool:
        """A line of text that ends before its amount has lost a separator, as `ann,A 100` has."""
        return self.table.separator is not None and len(row.cells) <= self.roles["amount"]

    def _offers(self, lines: list[Line]) -> list[tuple[Line, Decimal]]:
        noun = "cell" if isinstance(self.table, Unfolded) else "row"
        if silent := [line.row.number for line in lines if line.amount is None]:
            self.account.skipped[noun, "with no bid"] += silent
        if lines and all(is_blank(line.row.cell(self.roles["amount"])) for line in lines):
            place = self.table.place(lines[0].row, self.roles["amount"])
            self.findings.problem(place, "the amount is missing, here and in every other row.")
        if self.rules.procurement and (free := [n.row.number for n in lines if n.amount == 0]):
            self.account.taken.append(
                f"an ask of 0 is an offer to deliver for nothing ({self.table.row_word} "
                f"{listing(free)})"
            )
        return [(line, line.amount) for line in lines if line.amount is not None]


def _is_free(cell: Cell) -> bool:
    return str(cell).strip().casefold() in ("free", "no charge")


def _names_bids(table: Table, roles: dict[str, int]) -> bool:
    """A bare `id` may be the bidder's."""
    return len(heading_key(table.columns[roles["id"]])) > 3


def best_on_each_bundle(
    bids: list[Bid], source: str, findings: Findings, rules: Rules
) -> tuple[Bid, ...]:
    """Were repeats to count, bidding twice would double a bidder's odds of getting a bundle."""
    best: dict[BidKey, Bid] = {}
    dropped = []
    for bid in sorted(bids, key=lambda b: b.amount if rules.procurement else -b.amount):
        if best.setdefault(bid.key, bid) is not bid:
            dropped.append(bid.place.removeprefix(f"{source} "))
    if dropped:
        message = (
            f"only a bidder's {rules.words.best} bid on a bundle counts, so these were skipped: "
        )
        findings.warn(source, f"{message}{listing(dropped)}.")
    return tuple(best[key] for key in sorted(best))
