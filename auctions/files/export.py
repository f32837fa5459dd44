"""An outcome as a CSV file or an xlsx workbook, in which every name stays text."""

import csv
import io
import os
from collections.abc import Iterable, Sequence
from decimal import Decimal
from pathlib import Path

import xlsxwriter

from auctions.files.saving import check_writable, save
from mechanisms.model.bidbook import with_counts
from mechanisms.model.errors import InputError
from mechanisms.model.outcome import Outcome
from mechanisms.wording.quoting import sentence

Rows = list[Sequence[str | Decimal | float | None]]
_FORMULA_STARTS = tuple("=+-@\t\r＝＋－＠")
_SPREADSHEET_DIGITS = 15
_LONGEST_CELL = 32_767


def check_destination(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse, before any work is done, a path that the outcome could not or must not go to."""
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError.at(str(path), "the name must end in .csv or .xlsx.")
    check_writable(path, inputs)


def write_outcome(outcome: Outcome, path: str | os.PathLike[str]) -> None:
    """Write the winners as `.csv`, or the winners, odds, unsold lots and summary as `.xlsx`.

    An existing file is replaced only once the new one is complete.
    """
    path = Path(path)
    check_destination(path)
    save(path, EXPORTS[path.suffix.lower()[1:]](outcome))


def _winners(outcome: Outcome) -> Rows:
    rows: Rows = [("bidder", "lots", "bid", "price", "group")]
    rows += [(w.bidder, _joined(w.lots), w.bid, w.price, w.group) for w in outcome.winners]
    return [row if outcome.rules.or_groups else row[:-1] for row in rows]


def _joined(lots: Iterable[str]) -> str:
    return "+".join(with_counts(lots))


def _sheets(outcome: Outcome) -> dict[str, Rows]:
    sheets, words = {"Winners": _winners(outcome)}, outcome.rules.words
    summary: Rows = [
        ("figure", "value"),
        ("mechanism", outcome.mechanism),
        (words.revenue, outcome.revenue),
        ("sum of winning bids", outcome.bid_total),
        (f"welfare ({words.above} {words.reserves})", outcome.welfare),
        ("expected welfare", outcome.expected_welfare),
        ("LP bound", outcome.lp_bound),
        ("largest bundle", outcome.rules.max_bundle),
        ("wins per bidder", outcome.rules.max_wins),
    ]
    if outcome.savings is not None:
        summary += [("savings (ceilings less cost)", outcome.savings)]
    if other := outcome.alternative:
        under = f"under {other.mechanism}"
        summary += [(f"units {words.sold} {under}", other.sold)]
        summary += [(f"sum of winning bids {under}", other.bid_total)]
        summary += [(f"{words.revenue} {under}", other.revenue)] * (other.revenue is not None)
    if outcome.book.currency:
        summary += [("currency", outcome.book.currency)]
    if outcome.gap is not None:
        summary += [("gap at the time limit", outcome.gap)]
    if lottery := outcome.lottery:
        sheets["Odds"] = [("bidder", "odds of winning"), *outcome.odds.items()]
        sheets["Lottery"] = [("bidder", "lots", "bid", "price if drawn", "odds")]
        sheets["Lottery"] += [
            (e.bidder, _joined(e.lots), e.bid, e.price, e.odds) for e in lottery.entries
        ]
        summary += [("tickets", str(lottery.tickets)), ("drawn", str(lottery.drawn))]
    if outcome.seed:
        summary += [("seed", outcome.seed)]
    if outcome.ties:
        summary += [("tie rule", outcome.tie_rule)]
        sheets["Ties"] = [("tie", "bidder", "lots", "bid", "result")]
        sheets["Ties"] += [
            (number, bid.bidder, _joined(bid.lots), bid.amount, result)
            for number, tie in enumerate(outcome.ties, 1)
            for result, bids in (("won", tie.won), ("lost", tie.lost))
            for bid in bids
        ]
    if outcome.certificates:
        summary += [("scale", float(outcome.rules.scale or 1))]
        sheets["Certificates"] = [("bidder", "share of odds served", "most that a lie could gain")]
        sheets["Certificates"] += [
            (b, c.served, c.max_gain) for b, c in outcome.certificates.items()
        ]
    sheets[sentence(words.unsold)] = [("lot", "units left"), *outcome.unsold.items()]
    summary += [("how it was read", said) for said in outcome.book.reading]
    sheets["Summary"] = summary + [("note", warning) for warning in outcome.warnings]
    return sheets


def _outcome_as_csv(outcome: Outcome) -> bytes:
    """The winners, one on each row."""
    return as_csv(_winners(outcome))


def as_csv(rows: Iterable[Sequence[object]]) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel garbles accents."""
    text = io.StringIO()
    csv.writer(text).writerows([map(_csv_cell, row) for row in rows])
    return text.getvalue().encode("utf-8-sig")


def _csv_cell(value: object) -> str:
    """An apostrophe keeps a spreadsheet from running a name such as `=1+1` as a formula."""
    text = f"{value:f}" if isinstance(value, Decimal) else str(value)
    return (
        f"'{text}"
        if text.startswith(_FORMULA_STARTS) and not isinstance(value, int | float)
        else text
    )


def _outcome_as_xlsx(outcome: Outcome) -> bytes:
    """The winners, odds, unsold lots and summary, each on a sheet."""
    return as_xlsx(_sheets(outcome), outcome.book.unit.decimals)


def as_xlsx(sheets: dict[str, Rows], decimals: int) -> bytes:
    """Sheets whose first rows are headings. Each `Decimal` is money with so many decimals."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        money = book.add_format({"num_format": f"#,##0.{'0' * decimals}".rstrip(".")})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for r, row in enumerate(rows):
                for c, value in enumerate(row):
                    if isinstance(value, str):
                        sheet.write_string(r, c, value[:_LONGEST_CELL], None if r else bold)
                    elif isinstance(value, Decimal) and not _fits_a_spreadsheet(value):
                        sheet.write_string(r, c, f"{value:f}")
                    elif value is not None:
                        style = money if isinstance(value, Decimal) else None
                        sheet.write_number(r, c, float(value), style)
            sheet.freeze_panes(1, 0)
            sheet.set_column(0, len(rows[0]) - 1, 24)
    return content.getvalue()


def _fits_a_spreadsheet(amount: Decimal) -> bool:
    return Decimal(f"{float(amount):.{_SPREADSHEET_DIGITS}g}") == amount


EXPORTS = {"csv": _outcome_as_csv, "xlsx": _outcome_as_xlsx}
"""How an outcome becomes each kind of file."""
