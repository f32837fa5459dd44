"""A scenario's result in plain sentences, whatever they are shown on. All but `regret` are for the
buyer alone."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import ROUND_FLOOR, ROUND_UP, Context, Decimal

from auctions.clearing.explanation import Money, counted, money
from mechanisms.model.limits import Limit, stated
from mechanisms.model.tender import Tender
from mechanisms.model.tender_result import Loser, Remedy, ScenarioResult
from mechanisms.wording.cures import cures
from mechanisms.wording.quoting import quote

STATUSES = {
    "optimal": "Proved best",
    "within_gap": "Within the gap",
    "stopped": "Stopped early",
    "infeasible": "Impossible",
}
UNCOVERED = {"not_offered": "not offered", "over_ceiling": "not bought within the ceiling"}
_MOST_NAMES = 8


def listed(names: Sequence[str], most: int = _MOST_NAMES) -> str:
    """`A, B and C`, or the first few and how many more."""
    shown = names if len(names) <= most + 1 else [*names[:most], f"{len(names) - most:,} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def percent(gap: float) -> str:
    """To two figures, and never less than it is."""
    return f"{Context(2, ROUND_UP).create_decimal(f'{gap * 100:.12f}').normalize():f}%"


def proof(result: ScenarioResult, money: Money = money) -> str:
    """How good the award is known to be, or why there is none."""
    if result.status == "infeasible":
        return " ".join(conflict(result))
    if result.cost is None or result.score is None or result.bound is None:
        return "The time ran out before any award was found." + cures().search_longer
    half = Decimal(5).scaleb(int(result.cost.as_tuple().exponent) - 1)
    if abs(result.score - result.cost) <= half * (len(result.awards) + 1):
        about, better = "", "costs"
        before = ", before rounding" * (result.score != result.cost)
    else:
        before = ""
        about, better = f"Its score is {money(result.score)}: {_in_the_score(result)}. ", "scores"
    if result.status == "optimal":
        return f"{about}It is proved that no award under these rules {better} less{before}."
    bound = result.bound.quantize(result.score, ROUND_FLOOR)
    said = (
        f"{about}It is proved that no award under these rules {better} less than {money(bound)}, "
        f"so this one is within {money(result.score - bound)} ({percent(result.gap or 0)}) of the "
        "best."
    )
    is_stopped = result.status == "stopped"
    return said + f" The time ran out there.{cures().search_longer}" * is_stopped


def cautions(result: ScenarioResult) -> Iterator[str]:
    """What a script that reads only the awards should still be told."""
    name = quote(result.name)
    if result.status == "stopped":
        found = "any award was found" if result.cost is None else "its award was proved"
        yield f"The time for {name} ran out before {found}.{cures().search_longer}"
    if lots := list(dict.fromkeys(left.lot for left in result.uncovered)):
        yield f"{name} leaves units of {listed(lots)} unbought."


def _in_the_score(result: ScenarioResult) -> str:
    parts = ["the cost"]
    parts += ["unbought units at any ceilings"] * bool(result.uncovered)
    return listed([*parts, *["penalties"] * bool(result.breaches), "any adjustments"])


def conflict(result: ScenarioResult) -> list[str]:
    """Which rules cannot hold together, and what would help."""
    if not result.conflict:
        return []
    rules, is_one = listed([quote(rule) for rule in result.conflict], 30), len(result.conflict) == 1
    said = [f"No award meets {rules}{'' if is_one else ' together'}."]
    if result.conflict_proved == "infeasible":
        said += ["The time ran out before each of them was shown to be part of the cause."]
    elif not is_one:
        fewest = ", and no fewer rules conflict" * (result.conflict_proved == "smallest")
        said += [f"Without any one of them the rest can be met{fewest}."]
    if lots := result.short_lots:
        said += [
            f"{'It' if is_one else 'They'} can be met by leaving {listed(lots)} uncovered, in "
            "whole or in part."
        ]
    return said + [_remedy(remedy) for remedy in result.remedies]


def _remedy(remedy: Remedy) -> str:
    end = remedy.end.replace("_", " ")
    move = f"{quote(remedy.rule)} at “{end} {remedy.to}” in place of {remedy.was}"
    then = "the scenario has an award" if remedy.is_enough else "at least this conflict ends"
    return f"With {move}, {then}." + " A smaller change may do." * (not remedy.is_nearest)


def rules(tender: Tender, result: ScenarioResult) -> dict[str, str]:
    """What each of the scenario's rules says, by name."""
    said: dict[str, str] = {}
    for limit in stated(tender.scenarios.get(result.name, ())):
        before = said.get(limit.rule, "")
        said[limit.rule] = f"{before} {limit.tender_sentence(tender.currency)}".strip()
    return said


def rule_cost(result: ScenarioResult, rule: str, money: Money = money) -> str:
    """An amount, a range where a search ended with a gap, or nothing if it was not worked out."""
    if (least := result.rule_costs.get(rule)) is None:
        return ""
    most = result.rule_costs_at_most.get(rule)
    return money(least) if most is None else f"{money(least)} to {money(most)}"


def about_rule_costs(result: ScenarioResult, money: Money = money) -> str:
    """What the figures mean, and how far they are proved."""
    said = "A rule's cost is what dropping it alone would save."
    if result.status != "optimal" and result.score is not None and result.bound is not None:
        gap = (result.score - result.bound).quantize(result.score, ROUND_UP)
        said += f" Up to {money(gap)} of it may be this award's own gap."
    return said + " A range is from a search that ended with a gap." * bool(
        result.rule_costs_at_most
    )


def ties(result: ScenarioResult) -> list[str]:
    """One for each lot that luck decided."""
    return [
        f"{tie.lot} went to {listed(tie.won) or 'nobody'}. An award with the same score gives "
        f"units of it to {listed(tie.lost) or 'nobody'}."
        for tie in result.ties
    ]


def why_lost(loser: Loser, money: Money = money) -> str:
    """For the buyer, without the supplier's name."""
    return " ".join(_why_lost(loser, money))


def _why_lost(loser: Loser, money: Money) -> Iterator[str]:
    offer = " + ".join(loser.lots)
    if loser.reason == "no_capacity":
        yield "Offered no units that are wanted."
        return
    if loser.reason == "dearer":
        by = "under 0.01" if loser.margin == 0 else loser.margin
        closest = f" Closest on {offer}, by {by}%." * (loser.margin is not None)
        yield f"Dearer on every lot offered.{closest}"
    else:
        rules = listed([quote(rule) for rule in loser.rules])
        against = {
            "rule": f"goes against {rules}",
            "package": "would break up a winning package",
            "discount": "would lose more in a winner's discount than it saves",
            "tie": "scores just the same, and the tie went against them",
            "gap": "would score better, which the search had not found when it ended",
        }
        count = len(loser.cheapest)
        where = listed(loser.cheapest) if count <= 3 else counted(count, "lot")
        yield f"As cheap or cheaper on {where}, but giving them {offer} {against[loser.reason]}."
    if loser.is_barred:
        yield "No award under these rules can include them."
    elif loser.extra is not None and loser.reason != "tie":
        more = f"{money(loser.extra)} more" if loser.extra else "the same"
        yield f"The best award that includes them comes to {more}."


def regret(tender: Tender, loser: Loser, announced: Iterable[Limit] = ()) -> str:
    """For the supplier. It names no lot, figure, rival or rule, and quotes only the `announced`
    rules. A tie reads as a dearer offer does, since it would give away the winner's price."""
    if loser.reason == "no_capacity":
        return "Your offers were for no units that the buyer needed."
    if loser.reason in ("dearer", "tie"):
        return "On the lots that you offered, the buyer had choices that ranked at least as well."
    said = "The buyer chose the award as a whole, and the combination that was chosen did not "
    said += "include your offers."
    told = (_without_private(tender, limit) for limit in announced if limit.rule in loser.rules)
    rules = " ".join(m.tender_sentence(tender.currency, loser.supplier) for m in told if m)
    return said + f" This was announced, and counted against them: {rules}" * bool(rules)


def _without_private(tender: Tender, limit: Limit) -> Limit | None:
    """Suppliers who are picked by a column, which may hold names, are only counted."""
    private = {heading.casefold() for lot in tender.lots for heading, _ in lot.private}
    if limit.lots.column.casefold() in private:
        return None
    if not limit.bidders.column:
        return limit
    names = tuple(limit.bidders.among(tender.known_suppliers))
    return replace(limit, bidders=replace(limit.bidders, names=names, column="")) if names else None
