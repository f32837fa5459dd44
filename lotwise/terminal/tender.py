"""A tender's scenarios laid out for a terminal. Long lists are left to the workbook."""

from collections.abc import Iterator, Sequence

from rich.console import Group, RenderableType
from rich.text import Text

from auctions.clearing.explanation import counted, money
from auctions.clearing.tenders import comparing, wording
from auctions.clearing.tenders.awarding import TenderResult
from lotwise.terminal.tables import table
from mechanisms.model.tender import Tender
from mechanisms.model.tender_result import Award, ScenarioResult
from mechanisms.wording.quoting import quote

_MOST_AWARDS = 60
_MOST_LINES = 12
_THE_REST = "--out award.xlsx lists them all."


def tender_report(result: TenderResult) -> RenderableType:
    """Each scenario, and then all side by side, where a terminal leaves them in view."""
    tender = result.tender
    parts: list[RenderableType] = [*map(Text, tender.reading)]
    for scenario in result.scenarios:
        heading = f"{scenario.name}: {wording.STATUSES[scenario.status].lower()}"
        parts += [Text(), Text(heading, style="bold underline"), *_summary(result, scenario)]
        sections = {
            "Winners": _winners(scenario),
            "Awards": _awards(scenario, len(result.scenarios)),
            "Not covered": _first(_uncovered(scenario)),
            "Rules": _rules(tender, scenario),
            "Ties": _ties(result, scenario),
            "Suppliers who win nothing": _first(_losers(scenario)),
        }
        for title, content in sections.items():
            if lines := list(content):
                parts += [Text(), Text(title, style="bold"), *lines]
    if len(result.scenarios) > 1:
        parts += [Text(), Text("Side by side", style="bold underline"), *_compared(result)]
    return Group(*parts, Text())


def _summary(result: TenderResult, scenario: ScenarioResult) -> Iterator[Text]:
    if scenario.cost is not None:
        cost = f"{money(scenario.cost)} {result.tender.currency}".strip()
        lots = counted(len({award.lot for award in scenario.awards}), "lot")
        yield Text(f"{cost} for {lots}, from {counted(len(scenario.winners), 'supplier')}.")
    if scenario.baseline is not None and scenario.savings is not None:
        is_partial = any(result.tender.lot[a.lot].baseline is None for a in scenario.awards)
        about = "The lots that have a baseline cost" if is_partial else "That is"
        part = f" ({abs(scenario.savings) / scenario.baseline:.1%})" if scenario.baseline else ""
        way = "more" if scenario.savings < 0 else "less"
        yield Text(
            f"{about} {money(abs(scenario.savings))}{part} {way} than the baseline of "
            f"{money(scenario.baseline)}."
        )
    yield Text(wording.proof(scenario), style="red" * (scenario.status == "stopped"))
    befores = {"the incumbents": comparing.incumbents(result.tender.lots)}
    if (first := result.first_awarded) and first is not scenario:
        befores[quote(first.name)] = comparing.holders(first)
    for name, before in befores.items():
        if before and scenario.cost is not None:
            moved = [c.lot for c in comparing.changes(before, comparing.holders(scenario))]
            which = f" ({wording.listed(moved, 3)})" * bool(moved)
            verb = "changes" if len(moved) == 1 else "change"
            yield Text(f"Against {name}, {counted(len(moved), 'lot')} {verb} hands{which}.")


def _winners(scenario: ScenarioResult) -> Iterator[RenderableType]:
    rows = [
        (s.supplier, f"{len(s.lots):,}", f"{s.units:,}", money(s.cost), f"{s.part:.1%}")
        for s in comparing.shares(scenario)
    ]
    if rows:
        yield table(("Supplier", "Lots", "Units", "Cost", "Share"), rows, names=1)


def _awards(scenario: ScenarioResult, scenarios: int) -> Iterator[RenderableType]:
    if (count := len(scenario.awards)) > _MOST_AWARDS:
        yield Text(f"There are {count:,}; {_THE_REST}")
    elif count * scenarios > _MOST_AWARDS:
        yield Text(f"There are {count:,}; --scenario {quote(scenario.name)} lists them.")
    elif scenario.awards:
        rows = [
            (a.lot, a.supplier, _terms(a), f"{a.quantity:,}", money(a.cost))
            for a in scenario.awards
        ]
        yield table(("Lot", "Supplier", "Terms", "Units", "Cost"), rows, names=3)


def _terms(award: Award) -> str:
    if award.package:
        return "package"
    return f"{award.discount:f}% off" if award.discount else "as quoted"


def _uncovered(scenario: ScenarioResult) -> list[str]:
    return [
        f"{left.lot}: {counted(left.quantity, 'unit')} {wording.UNCOVERED[left.reason]}."
        for left in scenario.uncovered
    ]


def _rules(tender: Tender, scenario: ScenarioResult) -> Iterator[RenderableType]:
    rules = wording.rules(tender, scenario)
    for breach in scenario.breaches:
        missed = f"It is missed by {money(round(breach.amount, 2).normalize())}"
        rules[breach.rule] += f" {missed}, at {money(breach.penalty)}."
    if scenario.rule_costs:
        rows = [(r, said, wording.rule_cost(scenario, r) or "no time") for r, said in rules.items()]
        yield table(("Rule", "What it says", "It costs"), rows, names=2)
        yield Text(wording.about_rule_costs(scenario))
    elif rules:
        yield table(("Rule", "What it says"), rules.items(), names=2)
        if scenario.cost is not None:
            yield Text("--rule-costs works out what each costs, in the time that the awards leave.")


def _ties(result: TenderResult, scenario: ScenarioResult) -> Iterator[Text]:
    yield from _first(wording.ties(scenario))
    if scenario.ties:
        yield Text(f"Ties go to the award that buys most, and then by the seed {result.seed}.")


def _losers(scenario: ScenarioResult) -> list[str]:
    """Those who came closest first."""
    closest = sorted(scenario.losers, key=lambda s: (-len(s.cheapest), s.margin or 0))
    return [f"{loser.supplier}: {wording.why_lost(loser)}" for loser in closest]


def _first(lines: Sequence[str]) -> Iterator[Text]:
    yield from map(Text, lines[:_MOST_LINES])
    if len(lines) > _MOST_LINES:
        yield Text(f"And {len(lines) - _MOST_LINES:,} more; {_THE_REST}")


def _compared(result: TenderResult) -> Iterator[RenderableType]:
    columns: dict[str, list[str]] = {}
    for scenario in result.scenarios:
        has_award, unbought = scenario.cost is not None, sum(u.quantity for u in scenario.uncovered)
        cells = {
            "Scenario": scenario.name,
            "Status": wording.STATUSES[scenario.status],
            "Cost": "" if scenario.cost is None else money(scenario.cost),
            "Savings": "" if scenario.savings is None else money(scenario.savings),
            "Winners": f"{len(scenario.winners):,}" * has_award,
            "Unbought": f"{unbought:,}" * bool(unbought),
            "Gap": wording.percent(scenario.gap) if scenario.gap else "",
        }
        for heading, cell in cells.items():
            columns.setdefault(heading, []).append(cell)
    columns = {heading: cells for heading, cells in columns.items() if any(cells)}
    yield table(list(columns), zip(*columns.values(), strict=True), names=2)
    if len({s.uncovered for s in result.scenarios if s.cost is not None}) > 1:
        yield Text("They leave different units unbought, so their costs are not like for like.")
