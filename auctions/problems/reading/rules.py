"""Columns that say whether a row stands: conflicts, withdrawals, eligibility and status."""

from collections.abc import Iterable

from auctions.files.findings import CellError, Findings
from auctions.files.tables.table import Cell, Row, Table, is_blank
from auctions.files.tables.vocabulary import (
    Meaning,
    heading_key,
    heading_words,
    likely_meaning,
    yes_or_no,
)
from auctions.problems.reading.columns import filled, has_word, meanings
from auctions.problems.reading.draft import LeftOut
from auctions.problems.reading.weights import is_bid, is_conflict
from mechanisms.wording.quoting import quote

ROW_RULES = (Meaning.EXCLUDES, Meaning.ALLOWS, Meaning.STATUS)
_NEGATIONS = "no not non without free"
_STANDING = "ok okay open accepted submitted final live current received complete completed"
_FALLEN = "declined denied dropped disabled suspended"
_BARS = ("conflict", "coi", "recused", "withdrawn", "cancelled", "canceled", "disqualified")
_QUESTIONS = {
    Meaning.EXCLUDES: "author coauthor advisor skip block ban avoid ignore cannot absent",
    Meaning.ALLOWS: "can allow assignable availability eligibility certified assign",
}
"""Words that make a rule of a column of yes and no."""
_OTHERWISE = 'If the column is no rule, call it "note".'


class RowRules:
    """Obeys those of some columns that rule rows in or out. It refuses a cell that it cannot."""

    def __init__(self, table: Table, columns: Iterable[int], findings: Findings) -> None:
        self._table, self._findings = table, findings
        self._rules = {column: rule for column in columns if (rule := _rule_of(table, column))}
        self.columns = list(self._rules)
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
        heading, rule = self._table.columns[column], self._rules[column]
        if rule is Meaning.REMARK:
            return not _is_bar(cell)
        yes_stands = (rule is not Meaning.EXCLUDES) != has_word(heading, _NEGATIONS)
        if is_blank(cell):
            if not yes_stands or rule is Meaning.STATUS:
                return True
            if self._answers[column] in ({True}, {False}):
                return self._answers[column] == {False}
            raise CellError("a blank could mean yes or no here. Write one of them.")
        if (answer := yes_or_no(cell)) is not None:
            return answer == yes_stands
        if (stands := _by_word(str(cell))) is None:
            words = "active or withdrawn" if rule is Meaning.STATUS else "yes or no"
            cause = f"{quote(cell)} does not say whether this row stands. Write {words}."
            raise CellError(f"{cause} {_OTHERWISE}")
        return stands


def is_row_rule(table: Table, column: int) -> bool:
    """Whether a column rules rows in or out."""
    return _rule_of(table, column) is not None


def _rule_of(table: Table, column: int) -> Meaning | None:
    """Its kind of rule. A remark is one if some cell of it says just `conflict` or `withdrawn`.

    An empty column is none; nor is one of who approved, or a reason beside its rule.
    """
    heading, cells = table.columns[column], set(filled(table, column))
    if not cells or heading_key(heading) == "note":
        return None
    if (meaning := _before_negation(heading)) is Meaning.STATUS:
        return meaning if len(cells) > 1 or _by_word(str(*cells)) is not None else None
    if meaning in ROW_RULES:
        has_others = sum(likely_meaning(other) in ROW_RULES for other in table.columns) > 1
        is_beside = has_others and has_word(heading, "reason note comment type by date")
        is_approver = meaning is Meaning.ALLOWS and has_word(heading, "by")
        return None if is_beside or is_approver else meaning
    if all(yes_or_no(cell) is not None for cell in cells):
        return next((kind for kind, words in _QUESTIONS.items() if has_word(heading, words)), None)
    rest = [cell for cell in cells if not _is_bar(cell)]
    return Meaning.REMARK if len(rest) < len(cells) and not any(map(is_bid, rest)) else None


def _before_negation(text: str) -> Meaning | None:
    """`No conflict` is of the same kind as `conflict`."""
    return next((rule for rule in ROW_RULES if rule in meanings(text)), likely_meaning(text))


def _is_bar(cell: Cell) -> bool:
    return str(cell).strip().casefold() in _BARS


def refuse_limits(table: Table, columns: Iterable[int], findings: Findings) -> None:
    """A column that bounds or forces something, and was given no role, must not just be dropped."""
    for column in columns:
        heading = table.columns[column]
        says_something = any(yes_or_no(cell) is not False for cell in filled(table, column))
        if likely_meaning(heading) is Meaning.LIMIT and says_something:
            cause = (
                f"the column {quote(heading)} looks like a rule that cannot be obeyed. Call it "
                '"limit" if it is the most that an owner gets, or "capacity" if it is the most '
                f"that a resource serves. {_OTHERWISE}"
            )
            findings.problem(table.source, cause)


def _by_word(text: str) -> bool | None:
    """`active` stands, and `withdrawn` or `not eligible` does not."""
    meaning, key = _before_negation(text), heading_key(text)
    if meaning is Meaning.EXCLUDES or key in _FALLEN.split():
        return has_word(text, _NEGATIONS)
    if has_word(text, _NEGATIONS) and (meaning is Meaning.ALLOWS or has_word(text, _STANDING)):
        return False
    is_plain = len(heading_words(text)) == 1
    return True if is_plain and (meaning is Meaning.ALLOWS or key in _STANDING.split()) else None
