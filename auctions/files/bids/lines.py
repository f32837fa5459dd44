"""A row of bids once its cells are read, and the account of what became of the rows."""

from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal

from auctions.files.findings import Findings, counted, listing
from auctions.files.tables.table import Row, Table


@dataclass(slots=True)
class Line:
    """A bid, or a part of one. It has no `amount` where its row makes no offer."""

    row: Row
    bidder: str
    lots: tuple[str, ...]
    amount: Decimal | None
    group: str = ""


@dataclass
class Account:
    """What the reader of a report is told, beyond who bids on what."""

    taken: list[str] = field(default_factory=list)
    """Clauses on how the amounts were taken."""
    skipped: defaultdict[tuple[str, str], list[int]] = field(
        default_factory=lambda: defaultdict(list)
    )
    """Row numbers, by what was skipped and why, as in `("row", "with no bid")`."""
    unpriced: list[int] = field(default_factory=list)
    """The rows of a template that were not filled in."""
    totals: bool = False
    """Whether a last row of totals was skipped."""
    unread: list[str] = field(default_factory=list)
    """Columns, as a message names them."""

    def warn(self, table: Table, findings: Findings) -> None:
        """Say where each thing that was left out is."""
        for (noun, why), numbers in self.skipped.items():
            where = f"{table.row_word} {listing(sorted(set(numbers)))}"
            findings.warn(table.source, f"skipped {len(numbers):,} {noun}(s) {why} ({where}).")
        if self.unpriced:
            where = listing(self.unpriced)
            findings.warn(table.source, f"skipped the rows with no amount: {where}.")
        if self.unread:
            findings.warn(table.source, f"ignored the column(s) {listing(self.unread)}.")

    def left_out(self, *also: str) -> str:
        """All of it in a sentence."""
        parts = [f"{counted(len(n), noun)} {why}" for (noun, why), n in self.skipped.items()]
        parts += [f"{counted(len(self.unpriced), 'row')} with no amount"] * bool(self.unpriced)
        parts += [*also, *["the row of totals"] * self.totals]
        if self.unread:
            parts.append(f"the column{'s' if self.unread[1:] else ''} {listing(self.unread)}")
        return f"Left out: {'; '.join(parts)}." if parts else "No bid was left out."
