"""Who the suppliers are: their names however they are spelt, and their table."""

from auctions.files import limits
from auctions.files.bids.lot_details import detail_headings
from auctions.files.findings import Findings, listing
from auctions.files.tables.names import likeness, read_name, warn_of_lookalikes
from auctions.files.tables.rule_columns import decides_rows, refuse_limits, standing_rows
from auctions.files.tables.table import Cell, Table
from auctions.files.tenders.layouts import (
    MOST_HINTS,
    SUPPLIERS,
    misspelling_of,
)
from auctions.files.tenders.lots import details_in, warn_of_alike_values
from mechanisms.model.limits import Details
from mechanisms.model.tender import Tender
from mechanisms.wording.quoting import quote


class Spellings:
    """Names in the spelling in which they were first met."""

    def __init__(self, findings: Findings) -> None:
        self.names: dict[str, None] = {}
        self._findings, self._alike, self._read = findings, dict[str, str](), dict[str, str]()

    def add(self, name: str) -> None:
        """A name that is its own, however like another it is."""
        self.names[name], self._read[name] = None, name
        self._alike.setdefault(likeness(name), name)

    def __call__(self, source: str, cell: Cell) -> str:
        """The name in a cell."""
        if (typed := read_name(cell)) not in self._read:
            if name := self._alike.get(likeness(typed)):
                self._findings.warn(source, f"{quote(typed)} was read as {quote(name)}.")
                self._read[typed] = name
            else:
                self.add(typed)
                limits.refuse_beyond(limits.SUPPLIERS, len(self.names), "suppliers", source)
        return self._read[typed]


class Suppliers:
    """All who are named so far. Those of the table have `details`, and may be `barred` by it."""

    def __init__(self, findings: Findings, invited: Details) -> None:
        self.spelt, self._findings, self._invited = Spellings(findings), findings, invited
        self.details: dict[str, tuple[tuple[str, str], ...]] = {}
        self.barred: set[str] = set()
        self._source = ""
        for name in invited:
            self.spelt.add(name)

    @property
    def known(self) -> Details:
        """With every column by which a rule may pick them."""
        return {s: self.details.get(s, self._invited.get(s, ())) for s in self.spelt.names}

    @property
    def standing(self) -> Details:
        """Those who are not barred, with what the table says of them."""
        return {s: self.details.get(s, ()) for s in self.spelt.names if s not in self.barred}

    def read(self, table: Table) -> None:
        """A column such as `Approved` or `Status` is obeyed."""
        limits.refuse_beyond(limits.SUPPLIERS, len(table.rows), "suppliers", table.source)
        column, findings = SUPPLIERS.roles(table)["supplier"], self._findings
        self._source = table.source
        others = [other for other in range(len(table.columns)) if other != column]
        deciding = [other for other in others if decides_rows(table.columns[other])]
        _, fallen, _ = standing_rows(table, deciding, unsure := Findings())
        for problem in unsure.problems[:1]:
            findings.warn(problem.place, f"{problem.cause} Until then, it does.")
        refuse_limits(table, others, "State it among the rules.", findings)
        headings, out = detail_headings(table, others), {row.number for row in fallen}
        for row in table.rows:
            table.overflows(row, findings)
            if (name := table.read(row, column, read_name, findings)) in self.details:
                findings.problem(table.place(row, column), f"{quote(name)} is listed twice.")
            elif name:
                self.spelt.add(name)
                self.details[name] = details_in(row, headings)
                if row.number in out:
                    self.barred.add(name)
                    cause = f"{quote(name)} is ruled out, so none of their offers counts."
                    findings.warn(table.place(row), cause)

    def warn_of_strangers(self, tender: Tender, source: str) -> None:
        """Any of them may be another supplier, misspelt."""
        warn_of_lookalikes(self.spelt.names, "suppliers", source, self._findings)
        warn_of_alike_values(self.details, self._source, self._findings)
        unlisted = [name for name in tender.suppliers if name not in self.details]
        if self.details and unlisted:
            cause = "these are not listed, and their offers count all the same"
            self._findings.warn(self._source, f"{cause}: {listing([*map(quote, unlisted)])}.")
        quoting = dict.fromkeys(offer.supplier for offer in tender.quotes)
        for name in [name for name in unlisted if name not in quoting][:MOST_HINTS]:
            if meant := misspelling_of(name, quoting):
                cause = f"{quote(name)} has only packages, and is not taken to be {quote(meant)}."
                self._findings.warn(source, cause)
