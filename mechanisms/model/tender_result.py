"""What a tender's scenarios come to."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, is_dataclass
from decimal import Decimal
from functools import cache
from types import UnionType
from typing import Any, Literal, Self, get_args, get_origin, get_type_hints

Status = Literal["optimal", "within_gap", "stopped", "infeasible"]
Reason = Literal["dearer", "no_capacity", "rule", "package", "discount", "tie", "gap"]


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


@dataclass(frozen=True, slots=True)
class Loser:
    """Why a supplier wins nothing.

    `lots` are those of their most promising offer. If they are `dearer`, that is by `margin`
    percent there, and by no less elsewhere. Otherwise they are `cheapest` on some lots, and the
    `reason`, with any `rules`, is what stands against moving that offer's units to them.
    """

    supplier: str
    reason: Reason
    lots: tuple[str, ...] = ()
    margin: Decimal | None = None
    cheapest: tuple[str, ...] = ()
    rules: tuple[str, ...] = ()
    extra: Decimal | None = None
    """How much more the best award that includes them scores, where that was proved."""
    is_barred: bool = False
    """It was proved that no award under the scenario's rules includes them."""


@dataclass(frozen=True, slots=True)
class Remedy:
    """A conflict ends if one `end` of a rule moves from what it `was` `to` this, as a table writes
    them. If it `is_enough`, the whole scenario then has an award."""

    rule: str
    end: Literal["at_least", "at_most"]
    was: str
    to: str
    is_enough: bool
    is_nearest: bool
    """It was proved that one step less, of 1 or of 1%, will not do."""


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
    all_ties: bool = False
    """Whether every award with the same score was looked at, and not only equal quotes."""
    conflict: tuple[str, ...] = ()
    conflict_proved: Literal["smallest", "irreducible", "infeasible"] | None = None
    """The `conflict` is `infeasible`; also none of it can be left out; or also none is smaller."""
    remedies: tuple[Remedy, ...] = ()
    short_lots: tuple[str, ...] = ()
    """The conflict ends if these lots need not be covered in full."""
    rule_costs: Mapping[str, Decimal] = field(default_factory=dict, hash=False)
    """What dropping each rule alone would save."""
    rule_costs_at_most: Mapping[str, Decimal] = field(default_factory=dict, hash=False)
    """Where a search ended with a gap, the saving lies between the rule's cost and this."""
    baseline: Decimal | None = None
    """What the awarded units that have a baseline cost last time."""
    savings: Decimal | None = None
    """That, less what the same units cost now."""
    losers: tuple[Loser, ...] = field(default=(), repr=False)

    @property
    def gap(self) -> float | None:
        """By what share of its score another award might be better."""
        if self.score is None or self.bound is None:
            return None
        if self.status == "optimal" or self.bound >= self.score:
            return 0.0
        return float((self.score - self.bound) / abs(self.score)) if self.score else 1.0

    @property
    def winners(self) -> tuple[str, ...]:
        """In the order of their first awards."""
        return tuple(dict.fromkeys(award.supplier for award in self.awards))

    def to_dict(self) -> dict[str, Any]:
        """As JSON holds it. Money is text, but for the `bound`."""
        bound = None if self.bound is None else float(self.bound)
        return {**_plain(self), "bound": bound, "gap": self.gap}

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> Self:
        """The result whose `to_dict` this is. A field that is missing takes its default."""
        result: Self = _typed(cls, stored)
        return result


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        return {part.name: _plain(getattr(value, part.name)) for part in fields(value)}
    if isinstance(value, Mapping):
        return {name: _plain(part) for name, part in value.items()}
    if isinstance(value, tuple):
        return [_plain(part) for part in value]
    return f"{value:f}" if isinstance(value, Decimal) else value


_kinds = cache(get_type_hints)


def _typed(kind: Any, plain: Any) -> Any:
    if plain is None:
        return None
    if isinstance(kind, type) and is_dataclass(kind):
        return kind(**{n: _typed(k, plain[n]) for n, k in _kinds(kind).items() if n in plain})
    if get_origin(kind) is UnionType:
        return _typed(get_args(kind)[0], plain)
    if get_origin(kind) is Mapping:
        return {name: _typed(get_args(kind)[1], part) for name, part in plain.items()}
    if get_origin(kind) is tuple:
        return tuple(_typed(get_args(kind)[0], part) for part in plain)
    return Decimal(str(plain)) if kind is Decimal else plain
