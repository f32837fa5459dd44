"""A problem as a person gave it: options that use resources, with everything's name."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Self

import numpy as np

from mechanisms.model.bidbook import reading_order
from solvers.model.hypergraph import Floats, Ints

Role = Literal["owner", "resource", "colour"]
ROLES: tuple[Role, ...] = ("owner", "resource", "colour")
NOT_GIVEN = -1


class Option(NamedTuple):
    """One row of a problem. Text that was left out is empty."""

    owner: str
    uses: tuple[str, ...]
    weight: float = 1
    name: str = ""
    outcome: str = ""
    colour: str = ""
    demand: int = 1
    copies: int = 1
    probability: float = 1
    groups: tuple[str, ...] = ()


class Goal(NamedTuple):
    """Which answer is the best: one that `fills` the most, if that is set, and then by its total.

    A total that is minimised always fills first, or to take nothing would be best.
    """

    minimises: bool = False
    fills: Literal["resources", "owners"] | None = None
    """What counts as filling: each unit of a resource, or each option that an owner gets."""
    measure: str = "weight"

    @property
    def sign(self) -> int:
        """1 if higher is better, and else -1."""
        return -1 if self.minimises else 1

    def __str__(self) -> str:
        side, best = ("Lower", "lowest") if self.minimises else ("Higher", "highest")
        if not self.fills:
            return f"{side} is better."
        first = "places as many" if self.fills == "owners" else "fills as much"
        return (
            f"{side} is better: the best answer {first} as it can, and then has the {best} total "
            f"{self.measure}."
        )


LEAST_COST = Goal(minimises=True, fills="resources", measure="cost")
BEST_RANKS = Goal(minimises=True, fills="owners", measure="rank")


@dataclass(frozen=True, eq=False)
class Named:
    """The owners, the resources or the colours. A matrix's are named by their numbers."""

    names: Sequence[str] | range
    given: Ints
    """Their capacities, or `NOT_GIVEN`."""
    patience: Mapping[int, int] = field(default_factory=dict)

    @classmethod
    def of(cls, names: Sequence[str] | range) -> Self:
        """With nothing said of them yet."""
        return cls(names, np.full(len(names), NOT_GIVEN))

    @property
    def capacities(self) -> Ints:
        """1 wherever none was given."""
        return np.where(self.given == NOT_GIVEN, 1, self.given)

    @property
    def extent(self) -> str:
        """The range of their capacities, in words."""
        least, most = self.capacities.min(), self.capacities.max()
        return f"{most:,}" if least == most else f"from {least:,} to {most:,}"

    def numbers(self) -> dict[str, int]:
        """Each name's place."""
        return {str(name): number for number, name in enumerate(self.names)}


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """Option `e` belongs to `owner[e]` and uses `resource[starts[e]:starts[e + 1]]`."""

    source: str
    named: Mapping[Role, Named]
    owner: Ints | None
    resource: Ints
    starts: Ints | None
    """None if every option uses exactly one resource."""
    weights: Floats
    """As they were given: scores of either sign, costs or ranks."""
    options: Sequence[Option] = ()
    """The rest of each row. A matrix has no more to say."""
    is_wish_list: bool = False
    warnings: tuple[str, ...] = ()
    goal: Goal = field(default_factory=Goal)
    is_exchange: bool = False
    """Whether its options are the cycles of a pool."""
    headings: Mapping[str, str] = field(default_factory=dict)
    """What the file calls each column."""
    layout: tuple[str, ...] = ()
    """Sentences on who gets what, by which column, and what was left out."""

    @classmethod
    def of(
        cls,
        source: str,
        rows: Iterable[Option],
        resources: Iterable[str] = (),
        owners: Iterable[str] = (),
    ) -> Self:
        """In an order of its own, so that the order of a file's rows changes no answer."""
        options = list(rows)
        mentioned: dict[Role, set[str]] = {
            "owner": {option.owner for option in options}.union(owners),
            "resource": {name for option in options for name in option.uses}.union(resources),
            "colour": {option.colour for option in options},
        }
        named = {r: Named.of(sorted(mentioned[r] - {""}, key=reading_order)) for r in ROLES}
        whose, used = named["owner"].numbers(), named["resource"].numbers()
        options.sort(key=lambda o: (whose.get(o.owner, 0), [used[name] for name in o.uses], o))
        resource = np.array([used[name] for option in options for name in option.uses])
        starts = np.cumsum([0, *(len(option.uses) for option in options)])
        return cls(
            source,
            named,
            np.array([whose[option.owner] for option in options]) if whose else None,
            resource.astype(np.int64),
            starts if (np.diff(starts) != 1).any() else None,
            np.array([option.weight for option in options], dtype=np.float64),
            options,
        )

    def __repr__(self) -> str:
        return f"<Instance: {self.size}>"

    @property
    def size(self) -> str:
        """How large it is, in words."""
        counts = {"option": len(self.weights)} | {r: len(n.names) for r, n in self.named.items()}
        return ", ".join(f"{n:,} {what}{'s' * (n != 1)}" for what, n in counts.items() if n)

    @property
    def reading(self) -> tuple[str, ...]:
        """How it was read, in sentences: its layout, its direction and its capacities."""
        limits = [
            f"{named.extent} for each {role}"
            for role, named in self.named.items()
            if named.names and not (role == "owner" and self.is_wish_list)
        ]
        return (*self.layout, str(self.goal), f"The capacity is {', and '.join(limits)}.")

    @property
    def usage(self) -> tuple[Ints, Ints, Ints]:
        """For each use of a resource: the option, the resource and the units."""
        options = np.arange(len(self.weights))
        option = options if self.starts is None else np.repeat(options, np.diff(self.starts))
        return option, self.resource, self.column("demand")[option]

    def column(self, name: Literal["demand", "copies"]) -> Ints:
        """A count for each option."""
        if not self.options:
            return np.ones(len(self.weights), dtype=np.int64)
        return np.array([getattr(option, name) for option in self.options], dtype=np.int64)

    def has(self, column: str) -> bool:
        """Whether any option says something in this optional column."""
        return any(getattr(o, column) != Option._field_defaults[column] for o in self.options)

    def uses(self, option: int) -> list[int]:
        """The resources of one option."""
        span = (option, option + 1) if self.starts is None else self.starts[option : option + 2]
        resources: list[int] = self.resource[span[0] : span[1]].tolist()
        return resources

    def offers(self) -> list[list[int]]:
        """The options of each offer. Those that share a name are one offer's outcomes."""
        if not self.has("probability"):
            return [[option] for option in range(len(self.weights))]
        offers: defaultdict[object, list[int]] = defaultdict(list)
        for number, option in enumerate(self.options):
            offers[(option.owner, option.name) if option.name else number].append(number)
        return list(offers.values())

    def row(self, option: int) -> dict[str, object]:
        """One option as an answer shows it."""
        rest = self.options[option] if self.options else Option("", ())
        owners, resources = self.named["owner"].names, self.named["resource"].names
        return {
            "name": rest.name or None,
            "owner": None if self.owner is None else owners[self.owner[option]],
            "uses": [resources[resource] for resource in self.uses(option)],
            "weight": float(self.weights[option]),
            "demand": rest.demand,
            "colour": rest.colour or None,
        }
