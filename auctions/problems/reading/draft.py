"""What a reader is told beside its table, and what it has gathered from it so far."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from auctions.files.findings import Findings, listing
from auctions.files.tables.amounts import DecimalMark
from auctions.files.tables.table import Table
from auctions.problems.instance import Goal, Option
from auctions.problems.reading.capacities import Limit
from auctions.problems.reading.columns import filled
from mechanisms.wording.quoting import quote


@dataclass(frozen=True)
class Hints:
    """What the caller said, and the text above the table's header."""

    decimal: DecimalMark | None = None
    minimise: bool | None = None
    title: str = ""


@dataclass(frozen=True)
class LeftOut:
    """Why a row or a cell gives no option. A conflict also bars any other row for its pair."""

    reason: str
    is_conflict: bool = False


@dataclass
class Draft:
    """A problem in the making. It keeps the names of those whose options were all left out."""

    findings: Findings
    options: list[Option] = field(default_factory=list)
    owners: set[str] = field(default_factory=set)
    resources: set[str] = field(default_factory=set)
    limits: list[Limit] = field(default_factory=list)
    headings: dict[str, str] = field(default_factory=dict)
    goal: Goal = field(default_factory=Goal)
    _reasons: Counter[str] = field(default_factory=Counter)
    _conflicts: set[tuple[str, tuple[str, ...]]] = field(default_factory=set)

    def add(self, option: Option, left_out: LeftOut | None = None) -> None:
        """Take an option, or note why not."""
        if not left_out:
            self.options.append(option)
            return
        self.owners.add(option.owner)
        self.resources.update(option.uses)
        self._reasons[left_out.reason] += 1
        if left_out.is_conflict and option.owner:
            self._conflicts.add((option.owner, option.uses))

    def settle(self) -> None:
        """Apply the conflicts to the other rows, and say what was left out."""
        if self._conflicts:
            options, self.options = self.options, []
            for option in options:
                parts = {option.uses, *((name,) for name in option.uses)}
                is_barred = any((option.owner, part) in self._conflicts for part in parts)
                self.add(option, LeftOut("in conflict by another row") if is_barred else None)
        if self._reasons:
            counts = [f"{count:,} {reason}" for reason, count in sorted(self._reasons.items())]
            self.findings.read_as(f"Options left out: {listing(counts)}.")


def leave_out_columns(table: Table, columns: Sequence[int], findings: Findings) -> None:
    """Name the columns that hold something and were not used."""
    table.warn_of_unread(columns, findings)
    unread = [column for column in columns if next(filled(table, column), None) is not None]
    if names := [quote(table.columns[column] or column + 1) for column in unread]:
        findings.read_as(f"Columns left out, which count for nothing: {listing(names)}.")
