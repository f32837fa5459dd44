"""From a scenario's TOML to its points. A mistake names the key, and what it may be."""

import copy
import math
import re
import tomllib
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any, NoReturn, TypeVar

from pydantic import BaseModel, ValidationError

from auctions.files.findings import Findings
from auctions.files.loading import File, Upload, load
from auctions.files.parsing.encoding import read_text
from auctions.simulation.markets.real_bids import Files, RealBids
from auctions.simulation.markets.single_minded import Role, SingleMinded
from auctions.simulation.markets.synthetic import Market
from auctions.simulation.scenario import (
    FORMATS,
    MARKETS,
    Announced,
    Equilibrium,
    Group,
    Members,
    Point,
    Scenario,
    Top,
)
from auctions.simulation.strategies.built_in import Honest, strategies
from auctions.simulation.strategies.raising import Straightforward
from mechanisms import registry
from mechanisms.model.errors import InputError, Problem
from mechanisms.model.rules import Rules
from mechanisms.wording.quoting import quote, suggest

_Model = TypeVar("_Model", bound=BaseModel)
_MOST_BYTES = 100_000
_MOST_POINTS = 2_000


def read_scenario(given: File | Mapping[str, Any], files: Files | None = None) -> Scenario:
    """A TOML file, or the same as a dictionary. Files that it names are beside it."""
    folder = Path() if isinstance(given, Mapping | Upload) else Path(given).parent
    finder = cache(files or (lambda name: load(folder / name)))
    if isinstance(given, Mapping):
        return _Reading("scenario", finder).scenario(dict(given))
    file = load(given, _MOST_BYTES)
    text = read_text(file.data, file.name, None, Findings())
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError.at(
            file.name, f"this is not valid TOML: {quote(error, 200)[1:-1]}."
        ) from None
    if first := re.match(r"\s*#+ *(.{1,300})", text):
        document.setdefault("question", first[1].strip())
    return _Reading(file.name, finder).scenario(document)


class _Reading:
    def __init__(self, source: str, files: Files) -> None:
        self.source, self.files = source, files
        self.markets: dict[str, Market] = {}

    def scenario(self, document: dict[str, Any]) -> Scenario:
        top = self.section(Top, document, "")
        sweep = dict(_flattened(top.sweep, ""))
        for key, values in sweep.items():
            if not isinstance(values, list) or not values or key.startswith("sweep"):
                self.refuse(f"sweep.{key}", "give a list of the values to try, such as [1, 2, 3].")
        if math.prod(map(len, sweep.values())) > _MOST_POINTS:
            self.refuse("sweep", f"it has more than {_MOST_POINTS:,} points, which is the limit.")
        points: list[Point] = []
        for values in product(*sweep.values()):
            swept, changed = dict(zip(sweep, values, strict=True)), copy.deepcopy(document)
            for key, value in swept.items():
                self.put(changed, key, value)
            points += self.points(self.section(Top, changed, ""), swept)
        return Scenario(top.question, points)

    def put(self, document: Any, key: str, value: object) -> None:
        """A population is named by its number from 1, its name or its strategy."""
        *path, last = key.split(".")
        for step in path:
            if isinstance(document, list):
                tables = [table for table in document if isinstance(table, dict)]
                named = {
                    str(t.get(k)): t for k in ("strategy", "name") for t in tables[::-1] if k in t
                }
                named |= {str(n): table for n, table in enumerate(tables, 1)}
                self.choose(f"sweep.{key}", step, named)
                document = named[step]
            elif isinstance(document, dict):
                document = document.setdefault(step, {})
        if not isinstance(document, dict):
            self.refuse(f"sweep.{key}", 'name one key, such as "population.1.factor".')
        document[last] = value

    def points(self, top: Top, swept: Mapping[str, Any]) -> Iterator[Point]:
        market = self.market(top.market)
        rules, groups = self.rules(top.rules, market), self.groups(top.population, market)
        equilibrium = None if top.equilibrium is None else self.equilibrium(top, market)
        how = str(top.seed), top.samples, top.practice, top.regret
        point = Point(swept, market, rules, groups, equilibrium, *how)
        for name in dict.fromkeys(top.mechanisms):
            self.choose("mechanisms", name, [*registry.mechanisms(), *FORMATS])
            yield self.open(point, name, top) if name in FORMATS else self.sealed(point, name)
        for name in FORMATS.keys() - top.mechanisms:
            if getattr(top, name) is not None and "mechanisms" not in swept:
                self.refuse(name, f'this table has no effect until mechanisms names "{name}".')

    def sealed(self, point: Point, name: str) -> Point:
        mechanism = registry.find(name)
        for refusal in mechanism.refusals(point.rules.in_use(point.market.empty_book)):
            self.refuse("mechanisms", refusal.cause)
        groups = [
            replace(g, label=f"{g.label} (honest here)", strategy=Honest())
            if isinstance(g.strategy, Straightforward)
            else g
            for g in point.groups
        ]
        return replace(point, rules=mechanism.own(point.rules), groups=groups)

    def open(self, point: Point, name: str, top: Top) -> Point:
        """The deviations that give a regret are all sealed bids, so none is searched for."""
        if point.equilibrium:
            self.refuse("equilibrium", f"it is of sealed bids. Take {name} out of mechanisms.")
        for number, table in enumerate(top.population, 1):
            kind = strategies()[table["strategy"]]
            if kind is not Honest and not issubclass(kind, Straightforward):
                able = [n for n, s in strategies().items() if issubclass(s, Straightforward)]
                self.refuse(
                    f"population.{number}.strategy",
                    f"{quote(table['strategy'])} makes sealed bids, and cannot bid in {name}. "
                    f"Choose {' or '.join(able)}, or take {name} out of mechanisms.",
                )
        given = self.section(FORMATS[name], getattr(top, name) or {}, f"{name}.")
        for problem in given.refusals(point.market, point.rules):
            self.refuse(problem.place, problem.cause)
        groups = [
            replace(g, label=f"{g.label} (straightforward here)", strategy=Straightforward())
            if type(g.strategy) is Honest
            else g
            for g in point.groups
        ]
        rules = registry.find("pay-as-bid").own(point.rules)
        settled = given.settled(point.market, rules)
        return replace(point, rules=rules, groups=groups, regret=False, format=settled)

    def market(self, table: dict[str, Any]) -> Market:
        if (known := repr(table)) not in self.markets:
            keys = dict(table)
            self.choose("market.kind", kind := keys.pop("kind", "random"), MARKETS)
            market = self.markets[known] = self.section(MARKETS[kind], keys, "market.", ["kind"])
            if isinstance(market, RealBids):
                market.load(self.files)
            if len(set(market.names)) < len(market.names):
                self.refuse("market.roles", "each needs a name of its own.")
        return self.markets[known]

    def rules(self, table: dict[str, Any], market: Market) -> Rules:
        given = self.section(Announced, table, "rules.").model_dump(exclude_none=True)
        rounded = {name: round(v, 3) if isinstance(v, float) else v for name, v in given.items()}
        rules = Rules.from_dict((least := market.rules).to_dict() | rounded)
        if rules.max_bundle < least.max_bundle:
            self.refuse("rules.max_bundle", f"this market needs {least.max_bundle} or more.")
        return rules

    def groups(self, tables: list[dict[str, Any]], market: Market) -> list[Group]:
        """Named bidders come first, then counts. One group may take the rest, else it is honest."""
        read = []
        for number, table in enumerate(tables, 1):
            at, own = (
                f"population.{number}.",
                {k: table[k] for k in table if k in Members.model_fields},
            )
            self.choose(f"{at}strategy", table.get("strategy"), strategies())
            members, rest = (
                self.section(Members, own, at),
                {k: table[k] for k in table if k not in own},
            )
            read.append(
                (
                    at,
                    members,
                    self.section(strategies()[members.strategy], rest, at, Members.model_fields),
                )
            )
        free, seated = dict.fromkeys(market.names), {}
        for at, members, _ in sorted(
            read, key=lambda r: (r[1].bidders is None, r[1].count is None)
        ):
            if (members.count or 0) > len(free):
                self.refuse(f"{at}count", f"only {len(free)} of the market's bidders are left.")
            if members.bidders is None and members.count is None and not free:
                self.refuse(f"{at}count", "no bidders are left for it. Give the others a count.")
            seated[at] = list(free)[: members.count] if members.bidders is None else members.bidders
            for name in seated[at]:
                self.choose(f"{at}bidders", name, free)
                del free[name]
        groups: dict[str, Group] = {}
        for number, (at, members, strategy) in enumerate(read, 1):
            label = members.name or members.strategy
            label += f" ({number})" * (label in groups)
            seats = [tuple(seated[at])] if strategy.together else [(name,) for name in seated[at]]
            if seated[at]:
                groups[label] = Group(label, strategy, tuple(seats), members.risk_aversion)
        rest_label = "honest (the rest)" if "honest" in groups else "honest"
        others = [Group(rest_label, Honest(), tuple((name,) for name in free))] if free else []
        return [*groups.values(), *others]

    def equilibrium(self, top: Top, market: Market) -> Equilibrium:
        wanted = self.section(Equilibrium, top.equilibrium or {}, "equilibrium.")
        if not isinstance(market, SingleMinded):
            self.refuse("equilibrium", "market.kind must be one of llg, single-lot, single-minded.")
        if top.population:
            self.refuse("population", "in an equilibrium, the strategies are found and not given.")
        for role in wanted.honest:
            self.choose("equilibrium.honest", role, [role.name for role in market.cast])
        return wanted

    def section(
        self, model: type[_Model], table: object, at: str, also: Collection[str] = ()
    ) -> _Model:
        try:
            return model.model_validate(table)
        except ValidationError as error:
            problems = []
            for fault in error.errors(include_url=False):
                key = ".".join(str(n + 1 if isinstance(n, int) else n) for n in fault["loc"])
                cause = (
                    f"{quote(fault['input'])} will not do: it "
                    f"{fault['msg'].removeprefix('Input ').replace('valid dictionary', 'table')}."
                )
                if fault["type"] == "extra_forbidden":
                    known = [*also, *(Role if fault["loc"][1:] else model).model_fields]
                    hint = suggest(str(fault["loc"][-1])[:60], known)
                    cause = f"there is no such key. These are allowed: {', '.join(known)}.{hint}"
                elif fault["type"] == "missing":
                    cause = "this is missing."
                problems.append(Problem(self.place(at + key), cause))
            raise InputError(*problems) from None

    def choose(self, key: str, given: object, allowed: Collection[str]) -> None:
        if not isinstance(given, str) or given not in allowed:
            listed = ", ".join(list(allowed)[:30]) or "none"
            start = "give" if given is None else f"{quote(given)} is not"
            self.refuse(key, f"{start} one of {listed}.{suggest(str(given)[:60], allowed)}")

    def refuse(self, key: str, cause: str) -> NoReturn:
        raise InputError.at(self.place(key), cause)

    def place(self, key: str) -> str:
        return f"{self.source}, {quote(key, 100)[1:-1]}"


def _flattened(table: Mapping[str, Any], at: str) -> Iterator[tuple[str, Any]]:
    """`market.bidders = […]` with and without quotes around the key are the same."""
    for key, value in table.items():
        if isinstance(value, dict) and len(at) < 200:
            yield from _flattened(value, f"{at}{key}.")
        else:
            yield at + key, value
