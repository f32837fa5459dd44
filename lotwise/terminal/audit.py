"""An audit or a review, laid out for a terminal."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from rich.console import Console, ConsoleOptions, Group, RenderableType, RenderResult
from rich.segment import Segment
from rich.table import Table
from rich.text import Text

from auctions.audit.ascending import History
from auctions.audit.incentives import Incentives
from auctions.audit.record import Audit
from auctions.audit.review import Review
from auctions.audit.tenders.summary import QuotedLot, TenderSummary
from auctions.audit.verifier.claims import Claim
from auctions.clearing.explanation import counted, money
from lotwise.terminal.tables import table
from mechanisms.wording.quoting import quote

_MARKS = {
    "passed": ("passed", "green"),
    "failed": ("FAILED", "bold red"),
    "not_checkable": ("not checkable", "yellow"),
    "noted": ("noted", "yellow"),
}
_VERDICTS = {"sound": "Sound", "unsound": "NOT SOUND", "not_established": "NOT ESTABLISHED"}
_BAR = 40


def audit_report(audit: Audit) -> RenderableType:
    """A line for each claim. A record is a stranger's file, so its text is quoted."""
    parts: list[RenderableType] = []
    if audit.alarm:
        parts += [Text(f"WARNING: {audit.alarm}", style="bold red"), Text()]
    if audit.key:
        title = f"{quote(audit.title, 200)}: " if audit.title else ""
        size = f"{counted(audit.bids, 'bid')} from {counted(audit.bidders, 'bidder')}"
        about = f"{size}, cleared by {quote(audit.mechanism)}."
        if audit.mechanism == "ascending":
            about = f"{size}, in an open ascending auction."
        if audit.tender:
            size = f"{counted(audit.bids, 'offer')} from {counted(audit.bidders, 'supplier')}"
            about = f"{size}, after {counted(audit.tender.rounds, 'round')} of a tender."
        parts += [Text(title + about), Text(f"Record fingerprint: {audit.fingerprint}"), Text()]
    parts += [_Claims(audit.claims), Text(), _verdict(audit)]
    parts += [Text(f"Caveat: {caveat}") for caveat in audit.caveats]
    if audit.tender:
        parts += _award(audit.tender)
    if audit.history:
        parts += _history(audit.history)
    if audit.incentives:
        parts += [Text(), Text("Incentives", style="bold"), *_incentives(audit.incentives)]
    return Group(*parts)


def review_report(review: Review) -> RenderableType:
    """A line for each claim, then the prices beside VCG's."""
    parts: list[RenderableType] = [Text(" ".join(review.reading)), Text()] if review.reading else []
    parts += [_Claims(review.claims), Text(), _verdict(review)]
    if review.prices:
        rows = [
            (
                c.bidder,
                _bundles(c.lots),
                _bundles(c.vcg_lots),
                *map(money, (c.bid, c.price, c.vcg_price)),
            )
            for c in review.prices
        ]
        rows.append(("Total", "", "", "", money(review.revenue), money(review.vcg_revenue)))
        headings = ("Bidder", "Won", "Under VCG", "Bid", "Charged", "VCG price")
        parts += [Text(), Text("Prices", style="bold"), table(headings, rows, names=3)]
    if review.coalition:
        offers = [(bid.bidder, " + ".join(bid.lots), money(bid.amount)) for bid in review.coalition]
        parts += [Text(), Text("The better offer", style="bold")]
        parts.append(table(("Bidder", "Lots", "Bid"), offers, names=2))
    return Group(*parts)


@dataclass(frozen=True)
class _Claims:
    """Wrapped on a terminal. In a pipe each claim stays on one line, for `grep`."""

    claims: Iterable[Claim]

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        grid = Table.grid(padding=(0, 2))
        grid.add_column(no_wrap=True)
        grid.add_column(overflow="fold")
        for claim in self.claims:
            mark = Text(*_MARKS[claim.status])
            line = Text.assemble((f"{claim.statement}.", "bold"), f" {claim.detail}")
            if console.is_terminal:
                grid.add_row(mark, line)
            else:
                yield Segment(f"{mark.plain:15}{line.plain}\n")
        yield grid


def _verdict(found: Audit | Review) -> Text:
    return Text(f"{_VERDICTS[found.conclusion]}: {found.verdict}", style="bold")


def _award(tender: TenderSummary) -> Iterator[RenderableType]:
    yield from (Text(), Text(f"The award: {quote(tender.scenario)}", style="bold"))
    winners = counted(len({line.supplier for line in tender.lines}), "supplier")
    yield Text(f"It pays {money(tender.cost)} to {winners}. {tender.proof}")
    for rule in tender.rules:
        later = "CHOSEN AFTERWARDS" if tender.hosted else "From the file"
        mark = ("Fixed before bidding", "") if rule.fixed else (later, "yellow")
        yield Text.assemble(mark, f": {quote(rule.name)}. {quote(rule.sentence, 500)[1:-1]}")
    if standing := tender.standing:
        yield from (Text(), Text(standing.finding, style="bold"))
        rows = [
            (quote(q.lot)[1:-1], money(q.price), _lowest(q), f"{q.won:,}", ", ".join(q.shown))
            for q in standing.quotes
        ]
        width = 5 if any(q.shown for q in standing.quotes) else 4
        headings = ("Lot", "Quote", "Lowest", "Units won", "Was shown")[:width]
        yield from [table(headings, [row[:width] for row in rows], names=1)] if rows else ()


def _history(history: History) -> Iterator[RenderableType]:
    yield from (Text(), Text(history.finding, style="bold"))
    rows = [
        (
            str(bid.number),
            quote(" + ".join(bid.lots), 200)[1:-1],
            bid.fate + ", entered by the clerk" * bid.by_clerk,
            money(bid.amount),
        )
        for bid in history.bids
    ]
    yield table(("Bid", "Lots", "Outcome", "Amount"), rows, names=3)


def _lowest(quoted: QuotedLot) -> str:
    return "none" if quoted.lowest is None else money(quoted.lowest)


def _incentives(found: Incentives) -> Iterator[RenderableType]:
    yield Text(found.finding)
    utilities = [0.0, *(utility for _, utility in found.curve)]
    low, span = min(utilities), max(utilities) - min(utilities) or 1
    chart = Table(box=None, pad_edge=False, header_style="")
    for heading in ("Bids, of value", "Expected gain"):
        chart.add_column(heading, justify="right", no_wrap=True)
    chart.add_column(no_wrap=True)
    for factor, utility in found.curve:
        start, end = sorted(round(_BAR * (point - low) / span) for point in (0, utility))
        bar = " " * start + ("#" if utility >= 0 else "-") * (end - start)
        label = f"{'honest: ' if factor == 1 else ''}{100 * factor:.5g}%"
        chart.add_row(label, f"{utility:,.{found.decimals}f}", bar)
    yield chart


def _bundles(bundles: Iterable[tuple[str, ...]]) -> str:
    return "; ".join(" + ".join(lots) for lots in bundles) or "nothing"
