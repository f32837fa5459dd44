"""Figures by which scenarios are compared. They need only the lots and the results."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal

from mechanisms.model.bidbook import Lot, reading_order
from mechanisms.model.tender_result import Award, ScenarioResult

Holders = Mapping[str, tuple[str, ...]]
"""The suppliers of each lot."""
_INCUMBENT = ("incumbent", "incumbent supplier", "current supplier", "current carrier")


@dataclass(frozen=True, slots=True)
class Share:
    """All that one supplier wins. `part` is their share of the cost, from 0 to 1."""

    supplier: str
    lots: tuple[str, ...]
    units: int
    cost: Decimal
    part: float


@dataclass(frozen=True, slots=True)
class Change:
    """A lot that changes hands. Either side may be nobody."""

    lot: str
    before: tuple[str, ...]
    after: tuple[str, ...]


def shares(result: ScenarioResult) -> list[Share]:
    """The largest first."""
    won = defaultdict[str, list[Award]](list)
    for award in result.awards:
        won[award.supplier].append(award)
    found = []
    for supplier, awards in won.items():
        cost, units = sum((a.cost for a in awards), Decimal(0)), sum(a.quantity for a in awards)
        part = float(cost / result.cost) if result.cost else 0.0
        found.append(Share(supplier, tuple(a.lot for a in awards), units, cost, part))
    return sorted(found, key=lambda share: (-share.cost, reading_order(share.supplier)))


def like_for_like(lots: Iterable[Lot], result: ScenarioResult) -> Decimal | None:
    """The cost, with unbought units at their ceilings, so that buying less does not look cheaper.
    Of the lots with no ceiling, every scenario leaves equally many units."""
    if result.cost is None:
        return None
    ceilings = {lot.name: lot.reserve for lot in lots}
    unbought = sum((ceilings[left.lot] * left.quantity for left in result.uncovered), Decimal(0))
    return result.cost + unbought.quantize(result.cost)


def holders(result: ScenarioResult) -> Holders:
    """Of every lot that is wanted, if there is an award."""
    held: dict[str, tuple[str, ...]] = {}
    for award in result.awards:
        held[award.lot] = (*held.get(award.lot, ()), award.supplier)
    return held | {left.lot: held.get(left.lot, ()) for left in result.uncovered}


def incumbents(lots: Iterable[Lot]) -> Holders:
    """Of the lots that name any in a column `incumbent`, joined by `+`."""
    return {
        lot.name: tuple(name.strip() for name in cell.split("+"))
        for lot in lots
        for heading, cell in (*lot.details, *lot.private)
        if " ".join(heading.casefold().replace("_", " ").split()) in _INCUMBENT and cell.strip()
    }


def changes(before: Holders, after: Holders) -> list[Change]:
    """Among the lots that both have. Names are compared in any case."""

    def written(names: tuple[str, ...]) -> list[str]:
        return sorted(part.strip().casefold() for name in names for part in name.split("+"))

    return [
        Change(lot, before[lot], now)
        for lot, now in after.items()
        if lot in before and written(before[lot]) != written(now)
    ]
