"""Every solver by name: the built-in ones, and those that other packages add."""

import pkgutil
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.metadata import entry_points
from typing import TYPE_CHECKING

from solvers.model.contract import Found, Settings

if TYPE_CHECKING:
    from solvers.model.problems import AnyProblem

KINDS = {
    "packing": "options with a weight that each use some resources; any bid file",
    "assignment": "options that each pair an owner with one resource",
    "sharing": "items that have one value to all the owners who want them",
    "coverage": "owners who each need one of their bundles; weights do not count",
    "portions": "owners who each need a part of one of their bundles; weights do not count",
    "offers": "options that happen with some probability",
    "simultaneous": "owners in overlapping groups, who each take one resource",
}
"""The kinds of problem, and what a solver of each kind accepts."""


@dataclass(frozen=True, kw_only=True)
class Solver:
    """What a solver accepts and promises, and where its code is."""

    name: str
    kind: str
    function: str
    """`module:name` of a function from a problem and `Settings` to `Found`; imported when used."""
    guarantee: str
    summary: str

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise ValueError(f"{self.kind!r} is not a kind of problem: {', '.join(KINDS)}")

    @property
    def accepts(self) -> str:
        """Its kind of problem, in words."""
        return KINDS[self.kind]

    def run(self, problem: "AnyProblem", settings: Settings) -> Found:
        """Its answer, unchecked."""
        found: Found = pkgutil.resolve_name(self.function)(problem, settings)
        return found


def _own(kind: str, name: str, function: str, guarantee: str, summary: str) -> Solver:
    return Solver(
        name=name, kind=kind, function=f"solvers.{function}", guarantee=guarantee, summary=summary
    )


def _baselines(kind: str, module: str, greedy: str) -> tuple[Solver, Solver]:
    exact = "the optimum, if it finishes"
    return (
        _own(kind, f"exact-{kind}", f"{module}:exact", exact, "Search for the very best."),
        _own(kind, f"greedy-{kind}", f"{module}:greedy", greedy, "Take the best that fits."),
    )


BUILT_IN = (
    _own(
        "packing",
        "iterated-packing",
        "packing.best_ticket:iterated_packing",
        "1/(k − 1 + 1/k) of the LP; 1/(k − 1) with owners",
        "Pick winners fast.",
    ),
    _own(
        "packing",
        "bounded-colour",
        "packing.best_ticket:bounded_colour",
        "1/k of the LP",
        "Cap the awards for each colour.",
    ),
    _own(
        "packing",
        "local-ratio",
        "packing.local_ratio:local_ratio",
        "1/(2k) of the LP",
        "Pack options that take many units.",
    ),
    *_baselines("packing", "packing.baselines", "1/k of the LP, without demands"),
    _own(
        "assignment",
        "multiplicative-auction",
        "assignment.auction:multiplicative_auction",
        "1 − ε of the optimum",
        "Assign reviewers or ads at large scale.",
    ),
    _own(
        "assignment",
        "textbook-auction",
        "assignment.textbook:textbook_auction",
        "1 − ε of the optimum",
        "The same auction as published: slow, and for study.",
    ),
    *_baselines("assignment", "packing.baselines", "1/2 of the optimum"),
    _own(
        "sharing",
        "santa-claus",
        "sharing.santa_claus:santa_claus",
        "1/4 of the configuration LP for the worst-off",
        "Share goods fairly, without money.",
    ),
    *_baselines("sharing", "sharing.baselines", "none"),
    _own(
        "coverage",
        "haxell",
        "sharing.haxell:haxell",
        "everyone is served, under Haxell's condition",
        "Give everyone a bundle, or show who is too crowded.",
    ),
    *_baselines("coverage", "packing.baselines", "1/k of the LP"),
    _own(
        "portions",
        "thirds",
        "sharing.thirds:thirds",
        "a third of the smallest bundle, if no resource is in more bundles than each owner has",
        "Give everyone a part of one of their bundles.",
    ),
    _own(
        "offers",
        "stochastic-matching",
        "stochastic.random_order:stochastic_matching",
        "1/(k + 1/2) of the LP, in expectation",
        "Make offers that may fall through, as in kidney exchange.",
    ),
    _own(
        "offers",
        "stochastic-packing",
        "stochastic.random_order:stochastic_packing",
        "1/(2k) of the LP, in expectation",
        "Make offers whose size and value are random.",
    ),
    _own(
        "offers",
        "monotone-packing",
        "stochastic.random_order:monotone_packing",
        "1/(k + 1) of the LP, in expectation",
        "Make offers whose outcomes are nested.",
    ),
    *_baselines("offers", "stochastic.baselines", "none"),
    _own(
        "simultaneous",
        "simultaneous-matching",
        "simultaneous.approximations:simultaneous_matching",
        "2/(k + 1) of the optimum, for k groups",
        "Assign so that no group repeats a resource.",
    ),
    _own(
        "simultaneous",
        "group-pairs",
        "simultaneous.approximations:group_pairs",
        "4/(3k) of the optimum, for k groups",
        "The same, from pairs of groups.",
    ),
    _own(
        "simultaneous",
        "best-group",
        "simultaneous.approximations:best_group",
        "1/k of the optimum, for k groups",
        "The same, from the best single group.",
    ),
    _own(
        "simultaneous",
        "simultaneous-lp",
        "simultaneous.programs:simultaneous_lp",
        "1/g of the LP, if nobody is in more than g groups",
        "The same, for many small groups.",
    ),
    _own(
        "simultaneous",
        "perfect-simultaneous",
        "simultaneous.programs:perfect_simultaneous",
        "the best that serves everyone, if it finishes",
        "Leave nobody out, as in Sudoku.",
    ),
    _own(
        "simultaneous",
        "complete-simultaneous",
        "simultaneous.complete:complete_simultaneous",
        "everyone is served if there is a way; with over four groups, if it finishes",
        "The same, at once, where any resource will do.",
    ),
    *_baselines("simultaneous", "packing.baselines", "1/(g + 1) of the LP"),
)


@cache
def solvers() -> Mapping[str, Solver]:
    """All solvers by name, kind by kind. An added one cannot take a built-in one's name."""
    found = {solver.name: solver for solver in BUILT_IN}
    for point in entry_points(group="lotwise.solvers"):
        try:
            added: Solver = point.load()
            found.setdefault(added.name, added)
        except Exception as error:  # Someone else's package must not take the others down.
            warnings.warn(f"The solver {point.name} cannot be loaded: {error!r}", stacklevel=2)
    return dict(sorted(found.items(), key=lambda named: list(KINDS).index(named[1].kind)))
