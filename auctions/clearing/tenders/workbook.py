"""Scenarios as a workbook or a CSV file for the buyer, in which every name stays text."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from auctions.clearing.tenders import comparing, wording
from auctions.files.export import Rows, as_csv, as_xlsx
from mechanisms.model.tender import Tender
from mechanisms.model.tender_result import ScenarioResult

_Row = tuple[str | Decimal | float | None, ...]


def scenarios_as_xlsx(
    tender: Tender, results: Sequence[ScenarioResult], notes: Iterable[str] = ()
) -> bytes:
    """All of `scenario_sheets`."""
    return as_xlsx(scenario_sheets(tender, results, notes), tender.unit.decimals)


def scenarios_as_csv(tender: Tender, results: Sequence[ScenarioResult]) -> bytes:
    """The awards, one on each row."""
    rows = scenario_sheets(tender, results)["Awards"]
    return as_csv(["" if cell is None else cell for cell in row] for row in rows)


def scenario_sheets(
    tender: Tender, results: Sequence[ScenarioResult], notes: Iterable[str] = ()
) -> dict[str, Rows]:
    """The comparison and the awards, and each other sheet that has a row. Only the tender's lots,
    rules and currency are read."""
    sheets: dict[str, Rows] = {}
    for title, (headings, rows_of) in _SHEETS.items():
        rows = [(result.name, *row) for result in results for row in rows_of(tender, result)]
        if rows or title == "Awards":
            sheets[title] = [("scenario", *headings.split(",")), *rows]
    awarded = {r.name: comparing.holders(r) for r in results if r.cost is not None}
    columns = [("incumbent", held)] if (held := comparing.incumbents(tender.lots)) else []
    if len(columns := [*columns, *awarded.items()]) > 1:
        sheets["Lots side by side"] = [
            ("lot", *(name for name, _ in columns)),
            *((lot, *(" + ".join(held.get(lot, ())) for _, held in columns)) for lot in tender.lot),
        ]
    said = [f"Amounts are in {tender.currency}."] * bool(tender.currency)
    said += [f"{r.name}: {wording.about_rule_costs(r)}" for r in results if r.rule_costs]
    if said := [*said, *tender.reading, *notes]:
        sheets["Notes"] = [("note",), *((note,) for note in said)]
    return sheets


def _comparison(tender: Tender, result: ScenarioResult) -> Iterator[_Row]:
    has_award, before = result.cost is not None, comparing.incumbents(tender.lots)
    moved = comparing.changes(before, comparing.holders(result))
    yield (
        wording.STATUSES[result.status],
        result.cost,
        comparing.like_for_like(tender.lots, result),
        result.baseline,
        result.savings,
        len(result.winners) if has_award else None,
        sum(left.quantity for left in result.uncovered) if has_award else None,
        len(moved) if has_award and before else None,
        result.score,
        result.bound,
        wording.proof(result),
    )


def _awards(tender: Tender, result: ScenarioResult) -> Iterator[_Row]:
    for award in result.awards:
        last = tender.lot[award.lot].baseline
        before = None if last is None else (last * award.quantity).quantize(award.cost)
        yield (
            award.lot,
            award.supplier,
            award.quantity,
            award.cost,
            round(float(award.cost / award.quantity), 6),
            float(award.discount) or None,
            "+".join(award.package),
            before,
            None if before is None else before - award.cost,
        )


def _suppliers(_: Tender, result: ScenarioResult) -> Iterator[_Row]:
    for won in comparing.shares(result):
        part = round(won.part * 100, 2)
        yield won.supplier, len(won.lots), won.units, won.cost, part, ", ".join(won.lots)


def _uncovered(_: Tender, result: ScenarioResult) -> Iterator[_Row]:
    return ((left.lot, left.quantity, wording.UNCOVERED[left.reason]) for left in result.uncovered)


def _rules(tender: Tender, result: ScenarioResult) -> Iterator[_Row]:
    for rule, said in wording.rules(tender, result).items():
        penalties = [breach.penalty for breach in result.breaches if breach.rule == rule]
        yield (
            rule,
            said,
            result.rule_costs.get(rule),
            result.rule_costs_at_most.get(rule),
            sum(penalties, Decimal(0)) if penalties else None,
            "yes" * (rule in result.conflict),
        )


def _losers(_: Tender, result: ScenarioResult) -> Iterator[_Row]:
    return ((loser.supplier, loser.extra, wording.why_lost(loser)) for loser in result.losers)


def _ties(_: Tender, result: ScenarioResult) -> Iterator[_Row]:
    return ((tie.lot, " + ".join(tie.won), " + ".join(tie.lost)) for tie in result.ties)


_SHEETS = {
    "Comparison": (
        "status,cost,with unbought units at ceilings,baseline,savings,winners,units uncovered,"
        "lots leaving the incumbent,score,bound,what is proved",
        _comparison,
    ),
    "Awards": (
        "lot,supplier,quantity,cost,cost of a unit,discount in percent,package,baseline,savings",
        _awards,
    ),
    "Suppliers": ("supplier,lots,units,cost,percent of the cost,which lots", _suppliers),
    "Uncovered": ("lot,quantity,reason", _uncovered),
    "Rules": ("rule,what it says,cost,cost at most,penalty,in the conflict", _rules),
    "Losers": ("supplier,extra cost to include,why", _losers),
    "Ties": ("lot,won,lost", _ties),
}
