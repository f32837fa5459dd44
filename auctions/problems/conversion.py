"""One problem as each kind that solvers take, or the reason why it is not of that kind."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from auctions.files import limits
from auctions.problems.instance import NOT_GIVEN, ROLES, Instance
from mechanisms.wording.quoting import quote
from solvers.model.errors import UnsuitableError
from solvers.model.hypergraph import Hypergraph, Ints
from solvers.model.problems import (
    AnyProblem,
    Assignment,
    Coverage,
    Offers,
    Portions,
    Result,
    Sharing,
    Simultaneous,
)

TOTALLED = ("packing", "assignment", "simultaneous")
"""The kinds whose value is the total weight of what is taken."""
_INSTEAD = {
    "probability": ("probabilities", "stochastic-matching"),
    "groups": ("groups", "simultaneous-matching"),
    "demand": ("demands", "local-ratio"),
    "copies": ("copies", "iterated-packing"),
    "colour": ("colours", "bounded-colour"),
}


@dataclass(frozen=True, eq=False)
class Converted:
    """A solver's problem, and the way back from its numbers to names."""

    problem: AnyProblem
    vertex: Callable[[int], tuple[str, str | int]]
    """A vertex's type and name."""
    options: Ints | None = None
    """The option behind each edge, where they are not one and the same."""

    def by_option(self, taken: Ints, options: int) -> Ints:
        """The copies of each of so many options, from those of each edge."""
        if self.options is None:
            return taken
        return np.bincount(self.options, taken, options).astype(np.int64)


def own_kind(instance: Instance) -> str:
    """The kind that a problem most plainly is."""
    if instance.has("probability") or any(named.patience for named in instance.named.values()):
        return "offers"
    if instance.has("groups"):
        return "simultaneous"
    if instance.is_wish_list:
        return "sharing"
    if instance.owner is None or any(map(instance.has, _INSTEAD)):
        return "packing"
    if instance.starts is None:
        return "assignment"
    has_supplies = any(named.given.max(initial=0) > 1 for named in instance.named.values())
    is_weighted = instance.goal.fills or (instance.weights != 1).any()
    return "packing" if has_supplies or is_weighted else "coverage"


def convert(instance: Instance, kind: str) -> Converted:
    """Raises `UnsuitableError` rather than leave out anything that the problem says."""
    if kind != "offers" and any(named.patience for named in instance.named.values()):
        raise UnsuitableError('it does not take limits on patience. Use "stochastic-matching".')
    if kind not in TOTALLED and instance.goal.fills:
        raise UnsuitableError("it takes neither costs, nor ranks, nor scores all below 0.")
    if kind in ("sharing", "offers") and instance.weights.min() < 0:
        raise UnsuitableError("it takes no weights below 0.")
    return _VIEWS[kind](instance)


def _packing(instance: Instance) -> Converted:
    if instance.has("groups"):
        grouped = _simultaneous(instance)
        assert isinstance(grouped.problem, Simultaneous)
        return Converted(grouped.problem.packing, grouped.vertex, grouped.options)
    _allow(instance, "demand", "copies", "colour")
    return Converted(_as_packing(instance), _vertex_names(instance))


def _assignment(instance: Instance) -> Converted:
    _allow(instance)
    left, right = instance.named["owner"].capacities, instance.named["resource"].capacities
    problem = Assignment(_pairs(instance), instance.resource, instance.weights, left, right)
    return Converted(problem, _vertex_names(instance))


def _sharing(instance: Instance) -> Converted:
    _allow(instance)
    owner, owners, items = _pairs(instance), instance.named["owner"], instance.named["resource"]
    if (owners.given != NOT_GIVEN).any():
        raise UnsuitableError("it sets no limit on how many items an owner gets.")
    values = np.zeros(len(items.names))
    np.maximum.at(values, instance.resource, instance.weights)
    wanted = np.flatnonzero(instance.weights)
    if (differing := wanted[instance.weights[wanted] != values[instance.resource[wanted]]]).size:
        item = instance.resource[differing[0]]
        raise UnsuitableError(
            f"an item must have one value to all who want it, and {quote(items.names[item])} has "
            f"both {instance.weights[differing[0]]:g} and {values[item]:g}."
        )
    supply = items.capacities
    repeats = supply[instance.resource[wanted]]
    if max(repeats.sum(), supply.sum()) > limits.ROWS:
        raise UnsuitableError(f"it takes each unit singly, and at most {limits.ROWS:,} of them.")
    options, unit_of = np.repeat(wanted, repeats), np.repeat(np.arange(len(supply)), supply)
    copy = np.arange(len(options)) - np.repeat(np.cumsum(repeats) - repeats, repeats)
    units = (np.cumsum(supply) - supply)[instance.resource[options]] + copy
    problem = Sharing(len(owners.names), values[unit_of], owner[options], units)
    return Converted(problem, lambda unit: ("resource", items.names[unit_of[unit]]), options)


def _coverage(instance: Instance) -> Converted:
    _allow(instance)
    owner, options = _owners(instance), _open_options(instance)
    bundles = [frozenset(instance.uses(option)) for option in options.tolist()]
    problem = Coverage(len(instance.named["owner"].names), owner[options], bundles)
    return Converted(problem, _vertex_names(instance), options)


def _portions(instance: Instance) -> Converted:
    whole = _coverage(instance)
    assert isinstance(whole.problem, Coverage)
    assert whole.options is not None
    problem = Portions(whole.problem.players, whole.problem.player, whole.problem.vertices)
    return Converted(problem, whole.vertex, whole.options[problem.bundle])


def _offers(instance: Instance) -> Converted:
    _allow(instance, "probability", "colour")
    packing, options = _as_packing(instance), instance.options
    results = [
        Result(options[e].probability if options else 1, weight, frozenset(dict(column)))
        for e, (weight, column) in enumerate(
            zip(instance.weights.tolist(), packing.columns, strict=True)
        )
    ]
    patience, first = dict[int, int](), 0
    for role in ROLES:
        patience |= {first + n: most for n, most in sorted(instance.named[role].patience.items())}
        first += len(instance.named[role].names)
    offers = [[results[option] for option in offer] for offer in instance.offers()]
    name, limited = _vertex_names(instance), list(patience)
    return Converted(
        Offers.of(offers, packing.capacities.tolist(), patience),
        lambda v: name(v) if v < first else ("patience", name(limited[v - first])[1]),
    )


def _simultaneous(instance: Instance) -> Converted:
    _allow(instance, "groups")
    owner, options = _pairs(instance), _open_options(instance)
    owners, values = instance.named["owner"].names, instance.named["resource"].names
    said: defaultdict[int, set[str]] = defaultdict(set)
    for variable, option in zip(owner.tolist(), instance.options, strict=False):
        said[variable].update(option.groups)
    names = sorted(set[str]().union(*said.values()))
    number = {name: n for n, name in enumerate(names)}
    groups_of = [
        frozenset(number[name] for name in said[x]) if names else frozenset({0})
        for x in range(len(owners))
    ]
    problem = Simultaneous(
        owner[options], instance.resource[options], instance.weights[options], groups_of
    )
    slots = list(problem.slots)

    def vertex(v: int) -> tuple[str, str | int]:
        if v < len(owners):
            return "owner", owners[v]
        group, value = slots[v - len(owners)]
        return "resource", f"{values[value]} in {names[group]}" if names else values[value]

    return Converted(problem, vertex, None if len(options) == len(owner) else options)


def _as_packing(instance: Instance) -> Hypergraph:
    """Its vertices are the owners, the resources and the colours, in that order."""
    count, options = len(instance.weights), instance.options
    owners, resources, colours = (len(instance.named[role].names) for role in ROLES)
    edges, ones = np.arange(count), np.ones(count, dtype=np.int64)
    of_use, used, demands = instance.usage
    parts = [(demands, owners + used, of_use)]
    if instance.owner is not None:
        parts.append((ones, instance.owner, edges))
    if colours:
        number = instance.named["colour"].numbers()
        colour = np.array([number.get(option.colour, -1) for option in options])
        parts.append(
            (ones[colour >= 0], owners + resources + colour[colour >= 0], edges[colour >= 0])
        )
    units, vertices, columns = map(np.concatenate, zip(*parts, strict=True))
    shape = owners + resources + colours, count
    return Hypergraph(
        sparse.csc_array((units.astype(np.float64), (vertices, columns)), shape),
        instance.weights,
        np.concatenate([instance.named[role].capacities for role in ROLES]),
        instance.column("copies"),
        frozenset(range(owners)) if owners else None,
        frozenset(range(owners + resources, shape[0])),
    )


def _allow(instance: Instance, *columns: str) -> None:
    for column, (what, solver) in _INSTEAD.items():
        if column not in columns and instance.has(column):
            raise UnsuitableError(f'it does not take {what}. They are for "{solver}".')


def _owners(instance: Instance) -> Ints:
    if instance.owner is None:
        raise UnsuitableError('every option needs an owner. Add a column "owner".')
    return instance.owner


def _pairs(instance: Instance) -> Ints:
    if instance.starts is not None:
        uses = instance.uses(int(np.diff(instance.starts).argmax()))
        bundle = "+".join(str(instance.named["resource"].names[resource]) for resource in uses)
        raise UnsuitableError(
            f'each option must use one resource, not {quote(bundle)}. Use "iterated-packing".'
        )
    return _owners(instance)


def _open_options(instance: Instance) -> Ints:
    """Where capacities must be 1: the options that need nothing with a capacity of 0."""
    for named in instance.named.values():
        if named.given.max(initial=0) > 1:
            name = quote(named.names[int(named.given.argmax())])
            raise UnsuitableError(
                f"capacities must be 1, and that of {name} is {named.given.max()}."
            )
    options = np.flatnonzero(_as_packing(instance).most_copies)
    if not options.size:
        raise UnsuitableError("every option needs something whose capacity is 0.")
    return options


def _vertex_names(instance: Instance) -> Callable[[int], tuple[str, str | int]]:
    def name(vertex: int) -> tuple[str, str | int]:
        for role in ROLES:
            if vertex < len(names := instance.named[role].names):
                break
            vertex -= len(names)
        return role, names[vertex]

    return name


_VIEWS = {
    "packing": _packing,
    "assignment": _assignment,
    "sharing": _sharing,
    "coverage": _coverage,
    "portions": _portions,
    "offers": _offers,
    "simultaneous": _simultaneous,
}
