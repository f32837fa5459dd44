"""All counted bids under their bidders' names, as files that `lotwise clear` reads."""

import re
import shlex
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from auctions.files.export import Rows, as_csv, as_xlsx
from auctions.hosting.access.host import OrganiserAccess
from auctions.hosting.access.stages import require, require_auction
from auctions.hosting.closing.results import outcome_of
from mechanisms.model.bidbook import Bid, BidBook, reading_order, with_counts
from mechanisms.model.limits import details_of
from mechanisms.model.outcome import Outcome
from mechanisms.model.rules import RULES

Format = Literal["csv", "xlsx"]
Table = Literal["bids", "lots", "limits"]


def unsealed(access: OrganiserAccess) -> Outcome:
    """The outcome, with its bids. Those of a cancelled auction stay sealed for good."""
    require_auction(access.auction)
    require(access.auction, "see the bids", "cleared", now=access.now)
    return outcome_of(access)


def export(outcome: Outcome, kind: Format, table: Table = "bids") -> bytes:
    """One table as CSV; or a workbook with them all, and the command that clears it."""
    if kind == "csv":
        return as_csv({"bids": _bids, "lots": _lots, "limits": _limits}[table](outcome))
    sheets = {"Bids": _bids(outcome), "Lots": _lots(outcome)}
    if (limits := _limits(outcome))[1:]:
        sheets["Limits"] = limits
    command = _command(outcome, with_limits="Limits" in sheets)
    sheets["About"] = [("To clear this workbook again, save it as bids.xlsx",), (command,)]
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


def _lots(outcome: Outcome) -> Rows:
    """With the further columns by which caps and limits pick them."""
    book, bound = outcome.book, outcome.rules.words.reserve
    picked_by = {limit.lots.column.casefold() for limit in outcome.rules.limits} - {""}
    further = sorted(picked_by | ({"category"} if book.caps else set()))
    rows: Rows = [("lot", "supply", f"{bound} ({book.currency})", "description", *further, "cap")]
    for lot, details in zip(book.lots, details_of(book.lots).values(), strict=True):
        cells = {heading.casefold(): text for heading, text in details}
        own = *(cells.get(heading, "") for heading in further), "" if lot.cap is None else lot.cap
        rows.append((lot.name, lot.supply, lot.reserve, lot.description, *own))
    return [row if book.caps else row[:-1] for row in rows]


def _limits(outcome: Outcome) -> Rows:
    """A file's limits may name only those who bid, and a cap on anyone else decided nothing."""
    rows: Rows = [("rule", "measure", "bidders", "lots", "at_least", "at_most")]
    have_bid = set(outcome.book.bidders)
    for limit in outcome.rules.limits:
        names = tuple(name for name in limit.bidders.names if name in have_bid)
        if names or not limit.bidders.names or limit.at_least:
            who = replace(limit.bidders, names=names) if names else limit.bidders
            bounds = (
                str(b or "") if not b or b.is_share else b.value
                for b in (limit.at_least, limit.at_most)
            )
            rows.append((limit.rule, limit.measure, str(who), str(limit.lots), *bounds))
    return rows


def _command(outcome: Outcome, *, with_limits: bool) -> str:
    words = ["lotwise", "clear", "bids.xlsx"] + ["--limits", "bids.xlsx"] * with_limits
    for name, value in outcome.rules.stated().items():
        words += [RULES[name].flag] + [str(value)] * (value is not True)
    return shlex.join([*words, "--seed", outcome.seed] if outcome.seed else words)
