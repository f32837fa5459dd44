"""Columns that state a rule, in a table of bids or of lots. Each is obeyed or refused."""

import re
from collections.abc import Iterable
from dataclasses import replace

from auctions.files.findings import Findings
from auctions.files.tables.table import Row, Table
from auctions.files.tables.vocabulary import (
    WORDS,
    Meaning,
    heading_key,
    heading_words,
    meaning_of,
    word_set,
    yes_or_no,
)
from mechanisms.wording.quoting import quote

_OF_THE_ROW = word_set(
    "is was has been not non no bid bids bidder offer quote supplier vendor carrier lot item row "
    "flag of interest technically technical at on date reason y n yes"
).union(*(WORDS[m].split() for m in (Meaning.EXCLUDES, Meaning.ALLOWS, Meaning.STATUS)))
"""A heading of only these words is about the whole row, as `VAT included` is not."""
_OF_THE_AWARD = word_set(
    "win wins won award awards awarded lot lots item items lane lanes bid bids bidder supplier "
    "carrier vendor winner winners bidders suppliers per of no number total spend spending credit "
    "price amount value order share with on to be sell buy group category weekly annual set "
    "bundle bundles package packages is mutually"
).union(WORDS[Meaning.LIMIT].split(), WORDS[Meaning.QUANTITY].split())
"""A heading of only these words bounds the award, as `Max speed` does not."""
_OTHER_LIMITS = word_set(
    "discount volumediscount bundlediscount rebate biddingcredit eligibility onlyif onlywith "
    "conditionalon contingenton atmost atleast orgroup reservedfor restrictedto setaside "
    "conditional contingent allornothing allornone"
)
_STANDING = word_set(
    "ok live open new final firm current submitted received placed accepted complete completed "
    "standing binding sealed verified published listed unsold forsale revised updated pass passed "
    "won win winner winning awarded leading lost losing outbid unsuccessful successful aktiv"
)
_FALLEN = word_set("cancel delete declined nobid failed fail dq dnq")
_SAID_IN_PASSING = re.compile(
    r"(?i)\W*((bid|offer|lot|was|is) )*"
    r"((withdrawn|withdrew|retracted|disqualified|superseded)\b.*"
    r"|(cancell?ed|void(ed)?|invalid|rejected|non.?compliant|withdraw|cancel|retract)\W*"
    r"|only (valid )?(if|together with)\b.*)"
)
_MAY_DECIDE = dict.fromkeys(("accepted", "bidaccepted", "authorised", "authorized"), Meaning.ALLOWS)
_MAY_DECIDE |= dict.fromkeys(("late", "latebid", "duplicate", "testbid"), Meaning.EXCLUDES)
_DATE = re.compile(r"\d{1,4}[-./]\d{1,2}[-./]\d{1,4}.*")


def decides_rows(heading: str) -> bool:
    """Whether a heading asks if its row stands."""
    about = meaning_of(heading) in (Meaning.EXCLUDES, Meaning.ALLOWS, Meaning.STATUS)
    return about and set(heading_words(heading)) <= _OF_THE_ROW


def sets_a_limit(heading: str) -> bool:
    """Whether a heading bounds, forces or discounts what may be awarded."""
    if heading_key(heading) in _OTHER_LIMITS:
        return True
    words = set(heading_words(heading))
    return words <= _OF_THE_AWARD and any(meaning_of(word) is Meaning.LIMIT for word in words)


def standing_rows(
    table: Table, columns: Iterable[int], findings: Findings
) -> tuple[Table, list[Row], list[int]]:
    """The table without the rows that these columns rule out; those rows; the columns obeyed."""
    fallen: set[int] = set()
    obeyed = []
    for column in columns:
        if decides_rows(table.columns[column]):
            obeyed.append(column)
            fallen |= _ruled_out(table, column, findings)
        else:
            _refuse_if_ruled_out(table, column, findings)
    if not fallen:
        return table, [], obeyed
    kept = [row for row in table.rows if row.number not in fallen]
    return replace(table, rows=kept), [r for r in table.rows if r.number in fallen], obeyed


def refuse_limits(table: Table, columns: Iterable[int], cure: str, findings: Findings) -> None:
    """Refuse those of these columns that set a limit. One that says only "no" sets none."""
    for column in columns:
        heading = table.columns[column]
        if sets_a_limit(heading) and not all(_is_no_limit(heading, t) for t in table.texts(column)):
            findings.problem(
                table.source,
                f"the column {quote(heading)} looks like a rule that would not be kept. {cure} "
                'If it is only a remark, head it "note".',
            )


def _is_no_limit(heading: str, text: str) -> bool:
    words = set(heading_words(heading))
    if words & {"min", "minimum", "moq"} and text == "1":
        return True
    if text.isdigit() and words & {"max", "maximum", "cap", "capacity", "limit", "budget", "quota"}:
        return False
    return yes_or_no(text) is False or text.casefold() in ("n/a", "unlimited", "no limit", "0%")


def _ruled_out(table: Table, column: int, findings: Findings) -> set[int]:
    meaning = meaning_of(table.columns[column])
    verdicts = {text: _stands(text, meaning) for text in table.texts(column)}
    # Where some rows are ticked as valid, a blank may be a no or an oversight.
    blank = None if meaning is Meaning.ALLOWS and any(verdicts.values()) else True
    if meaning is Meaning.STATUS and list(verdicts.values()) == [None]:
        verdicts = dict.fromkeys(verdicts, _fills(table, column) or None)  # All are alike.
    fallen = set()
    for row in table.rows:
        text = str(row.cell(column)).strip()
        stands = verdicts.get(text, blank)
        if stands is None:
            words = '"active" or "withdrawn"' if meaning is Meaning.STATUS else '"yes" or "no"'
            cause = f"{quote(text) if text else 'a blank'} does not say whether this row counts."
            findings.problem(table.place(row, column), f"{cause} Write {words}.")
        elif not stands:
            fallen.add(row.number)
    return fallen


def _fills(table: Table, column: int) -> bool:
    return all(str(row.cell(column)).strip() for row in table.rows)


def _stands(text: str, meaning: Meaning | None) -> bool | None:
    """What a cell says of its row, under a heading of this meaning."""
    if (answer := yes_or_no(text)) is not None:
        return None if meaning is Meaning.STATUS else answer == (meaning is Meaning.ALLOWS)
    if meaning is Meaning.EXCLUDES and _DATE.fullmatch(text):
        return False
    said = meaning_of(text) if decides_rows(text) else None
    if said is Meaning.EXCLUDES or heading_key(text) in _FALLEN or _SAID_IN_PASSING.fullmatch(text):
        return False
    return True if said is Meaning.ALLOWS or heading_key(text) in _STANDING else None


def _refuse_if_ruled_out(table: Table, column: int, findings: Findings) -> None:
    """`Credit approved: no`, or the remark `withdrawn`, may rule a row out, or may not."""
    heading = table.columns[column]
    meaning = _MAY_DECIDE.get(heading_key(heading)) or meaning_of(heading)
    asks = meaning in (Meaning.EXCLUDES, Meaning.ALLOWS) and "includ" not in heading.casefold()
    names_others = meaning is Meaning.EXCLUDES and "with" in heading_words(heading)
    doubtful = {
        text
        for text in table.texts(column)
        if _SAID_IN_PASSING.fullmatch(text)
        or (asks and _stands(text, meaning) is False)
        or (names_others and yes_or_no(text) is not False)
    }
    for row in table.rows if doubtful else ():
        if (text := str(row.cell(column)).strip()) in doubtful:
            findings.problem(
                table.place(row, column),
                f"{quote(text)} may rule this row out. If so, delete the row; if not, the cell.",
            )
