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
    options: Sequence[Option] = ()
    """The rest of each row. A matrix has no more to say."""
    is_wish_list: bool = False
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(cls, source: str, rows: Iterable[Option], resources: Iterable[str] = ()) -> Self:
        """In an order of its own, so that the order of a file's rows changes no answer."""
        options = list(rows)
        mentioned: dict[Role, set[str]] = {
            "owner": {option.owner for option in options},
            "resource": {name for option in options for name in option.uses}.union(resources),
            "colour": {option.colour for option in options},
        }
        named = {r: Named.of(sorted(mentioned[r] - {""}, key=reading_order)) for r in ROLES}
        owners, used = named["owner"].numbers(), named["resource"].numbers()
        options.sort(key=lambda o: (owners.get(o.owner, 0), [used[name] for name in o.uses], o))
        resource = np.array([used[name] for option in options for name in option.uses])
        starts = np.cumsum([0, *(len(option.uses) for option in options)])
        return cls(
            source,
            named,
            np.array([owners[option.owner] for option in options]) if owners else None,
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
