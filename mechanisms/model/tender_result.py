"""What a tender's scenarios come to."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

Status = Literal["optimal", "within_gap", "stopped", "infeasible"]


@dataclass(frozen=True, slots=True)
class Award:
    """So many units of a lot, for this `cost` in all, after a `discount` in percent. One that was
    won in a `package` names all of its lots."""

    supplier: str
    lot: str
    quantity: int
    cost: Decimal
    discount: Decimal = Decimal(0)
    package: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Uncovered:
    """Units that are not bought: nobody offers them, or they would cost more than the ceiling."""

    lot: str
    quantity: int
    reason: Literal["not_offered", "over_ceiling"]


@dataclass(frozen=True, slots=True)
class Breach:
    """A soft rule is missed by so much of its measure, at this `penalty` in all."""

    rule: str
    amount: Decimal
    penalty: Decimal


@dataclass(frozen=True, slots=True)
class TiedLot:
    """Another award scores just the same, and gives units of this lot to those who `lost`."""

    lot: str
    won: tuple[str, ...]
    lost: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class ScenarioResult:
    """One scenario's award, or why it has none.

    `cost` is what is paid. `score` is what the search minimises: the cost, plus unbought units at
    their ceilings, penalties and adjustments. No award under these rules scores below `bound`.
    """

    name: str
    status: Status
    cost: Decimal | None = None
    score: Decimal | None = None
    bound: Decimal | None = None
    awards: tuple[Award, ...] = field(default=(), repr=False)
    uncovered: tuple[Uncovered, ...] = ()
    breaches: tuple[Breach, ...] = ()
    ties: tuple[TiedLot, ...] = ()
    conflict: tuple[str, ...] = ()
