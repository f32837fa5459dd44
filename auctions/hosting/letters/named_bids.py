"""All counted bids under their bidders' names, as files that `lotwise clear` reads."""

import re
import shlex
from collections.abc import Sequence
from typing import Literal

from auctions.files.export import Rows, as_csv, as_xlsx
from auctions.hosting.access.host import OrganiserAccess
from auctions.hosting.access.stages import require
from auctions.hosting.closing.results import outcome_of
from mechanisms.model.bidbook import Bid, BidBook, reading_order, with_counts
from mechanisms.model.outcome import Outcome
from mechanisms.model.rules import RULES

Format = Literal["csv", "xlsx"]


def unsealed(access: OrganiserAccess) -> Outcome:
    """The outcome, with its bids. Those of a cancelled auction stay sealed for good."""
    require(access.auction, "see the bids", "cleared", now=access.now)
    return outcome_of(access)


def export(outcome: Outcome, kind: Format, table: Literal["bids", "lots"] = "bids") -> bytes:
    """One table as CSV; or a workbook with both, and the command that clears them."""
    if kind == "csv":
        return as_csv(_bids(outcome) if table == "bids" else _lots(outcome.book))
    about: Rows = [("To clear this workbook again, save it as bids.xlsx",), (_command(outcome),)]
    sheets = {"Bids": _bids(outcome), "Lots": _lots(outcome.book), "About": about}
    return as_xlsx(sheets, outcome.book.unit.decimals)


def in_order(book: BidBook) -> list[Bid]:
    """By bidder, group and bundle."""
    return sorted(book.bids, key=lambda b: [*map(reading_order, (b.bidder, b.group, *b.lots))])


def _bids(outcome: Outcome) -> Rows:
    book, rules = outcome.book, outcome.rules
    who, amount = ("supplier", "ask") if book.procurement else ("bidder", "amount")
    as_lists = any(re.search(r"[+×]|^[=@\[({-]", lot.name) for lot in book.lots)
    rows: Rows = [(who, "lots", f"{amount} ({book.currency})", "group")]
    rows += [(b.bidder, _bundle(b.lots, as_lists), b.amount, b.group) for b in in_order(book)]
    return [row if rules.or_groups else row[:-1] for row in rows]


def _bundle(lots: Sequence[str], as_list: bool) -> str:
    """`A+B` would be misread where a lot is called that."""
    if not as_list or any('"' in lot and "'" in lot for lot in lots):
        return "+".join(with_counts(lots))
    quoted = (f"'{lot}'" if '"' in lot else f'"{lot}"' for lot in lots)
    return f"[{', '.join(quoted)}]"


def _lots(book: BidBook) -> Rows:
    bound = "ceiling" if book.procurement else "reserve"
    rows: Rows = [("lot", "supply", f"{bound} ({book.currency})", "description", "category", "cap")]
    rows += [
        (n.name, n.supply, n.reserve, n.description, n.category, "" if n.cap is None else n.cap)
        for n in book.lots
    ]
    return [row if book.caps else row[:-2] for row in rows]


def _command(outcome: Outcome) -> str:
    words = ["lotwise", "clear", "bids.xlsx"]
    for name, value in outcome.rules.stated().items():
        words += [RULES[name].flag] + [str(value)] * (value is not True)
    return shlex.join(words + ["--seed", outcome.seed] * bool(outcome.seed))
