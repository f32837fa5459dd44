"""Columns that say whether a row stands: conflicts, withdrawals, eligibility and status."""

from collections.abc import Iterable

from auctions.files.findings import CellError, Findings
from auctions.files.tables.table import Cell, Row, Table, is_blank
from auctions.files.tables.vocabulary import Meaning, heading_key, heading_words, yes_or_no
from auctions.problems.reading.columns import about, filled, has_word
from auctions.problems.reading.draft import LeftOut
from auctions.problems.reading.weights import is_conflict
from mechanisms.wording.quoting import quote

ROW_RULES = (Meaning.EXCLUDES, Meaning.ALLOWS, Meaning.STATUS)
_NEGATIONS = "no not non without free"
_STANDING = "ok okay open accepted submitted final live current received complete completed"
_FALLEN = "declined denied dropped disabled suspended"
_OTHERWISE = 'If the column is no rule, call it "note".'


class RowRules:
    """Obeys those of some columns that rule rows in or out. It refuses a cell that it cannot."""

    def __init__(self, table: Table, columns: Iterable[int], findings: Findings) -> None:
        self._table, self._findings = table, findings
        self.columns = [column for column in columns if is_row_rule(table, column)]
        self._answers = {c: set(map(yes_or_no, filled(table, c))) for c in self.columns}
        self._refused: set[int] = set()

    def left_out(self, row: Row) -> LeftOut | None:
        """Why a row does not stand, if it does not. Each column is refused once at most."""
        found = []
        for column in self.columns:
            heading = self._table.columns[column]
            try:
                if not self._stands(column, cell := row.cell(column)):
                    bars = is_conflict(" ".join(heading_words(f"{heading} {cell}")))
                    found.append(LeftOut(f"ruled out by {quote(heading)}", bars))
            except CellError as error:
                if column not in self._refused:
                    self._refused.add(column)
                    self._findings.problem(self._table.place(row, column), error)
        return max(found, key=lambda why: why.is_conflict, default=None)

    def _stands(self, column: int, cell: Cell) -> bool:
        heading = self._table.columns[column]
        yes_stands = (about(heading) is not Meaning.EXCLUDES) != has_word(heading, _NEGATIONS)
        if is_blank(cell):
            if not yes_stands or about(heading) is Meaning.STATUS:
                return True
            if self._answers[column] in ({True}, {False}):
                return self._answers[column] == {False}
            raise CellError("a blank could mean yes or no here. Write one of them.")
        if (answer := yes_or_no(cell)) is not None:
            return answer == yes_stands
        if (stands := _by_word(str(cell))) is None:
            words = "active or withdrawn" if about(heading) is Meaning.STATUS else "yes or no"
            cause = f"{quote(cell)} does not say whether this row stands. Write {words}."
            raise CellError(f"{cause} {_OTHERWISE}")
        return stands


def is_row_rule(table: Table, column: int) -> bool:
    """Not one that is empty, one of who approved, a reason beside its rule, or one same status."""
    heading = table.columns[column]
    if about(heading) not in ROW_RULES or not (cells := set(filled(table, column))):
        return False
    if about(heading) is Meaning.STATUS:
        return len(cells) > 1 or _by_word(str(*cells)) is not None
    if about(heading) is Meaning.ALLOWS and has_word(heading, "by"):
        return False
    rules = sum(about(other) in ROW_RULES for other in table.columns)
    return rules == 1 or not has_word(heading, "reason note comment type by date")


def refuse_limits(table: Table, columns: Iterable[int], findings: Findings) -> None:
    """A column that bounds or forces something, and was given no role, must not just be dropped."""
    for column in columns:
        heading = table.columns[column]
        says_something = any(yes_or_no(cell) is not False for cell in filled(table, column))
        if about(heading) is Meaning.LIMIT and says_something:
            cause = (
                f"the column {quote(heading)} looks like a rule that cannot be obeyed. Call it "
                '"limit" if it is the most that an owner gets, or "capacity" if it is the most '
                f"that a resource serves. {_OTHERWISE}"
            )
            findings.problem(table.source, cause)


def _by_word(text: str) -> bool | None:
    """`active` stands, and `withdrawn` or `not eligible` does not."""
    meaning, key = about(text), heading_key(text)
    if meaning is Meaning.EXCLUDES or key in _FALLEN.split():
        return has_word(text, _NEGATIONS)
    if has_word(text, _NEGATIONS) and (meaning is Meaning.ALLOWS or has_word(text, _STANDING)):
        return False
    is_plain = len(heading_words(text)) == 1
    return True if is_plain and (meaning is Meaning.ALLOWS or key in _STANDING.split()) else None
