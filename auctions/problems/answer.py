"""A solver's checked answer, in the problem's own names."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from auctions.problems.conversion import Converted
from auctions.problems.instance import Instance
from auctions.problems.policy import Policy, offer_row
from auctions.problems.shortfall import Shortfall
from mechanisms.model.errors import InputError
from solvers.model.checker import TOLERANCE, Verdict
from solvers.model.contract import Found
from solvers.model.estimate import simulate
from solvers.model.hypergraph import Ints
from solvers.model.problems import Coverage, Offers, Portions

_FIELDS = (
    "reading solver kind minimised value bound margin optimal guarantee guarantee_reached finished "
    "seed solution unserved unfilled certificate notes warnings"
)


def generator(seed: object, purpose: str) -> np.random.Generator:
    """Random numbers from any seed. Those for different purposes are independent."""
    digest = hashlib.sha256(f"{purpose} {seed}".encode(errors="backslashreplace")).digest()
    return np.random.default_rng(int.from_bytes(digest))


@dataclass(frozen=True, eq=False)
class Answer:
    """A feasible solution worth `value`, and a `bound` that no solution does better than.

    Where the goal is to fill first, the bound is on the solutions that fill as much as this one.
    """

    solver: str
    kind: str
    value: float
    bound: float
    seed: str
    problem: Instance = field(repr=False)
    _converted: Converted = field(repr=False)
    _found: Found = field(repr=False)
    _verdict: Verdict = field(repr=False)
    _fills_most: bool = field(default=True, repr=False)

    @property
    def reading(self) -> tuple[str, ...]:
        """How the problem was read, in sentences."""
        return self.problem.reading

    @property
    def minimised(self) -> bool:
        """Whether lower is better, so that `bound` is a lower one."""
        return self.problem.goal.minimises

    @property
    def margin(self) -> float:
        """For offers, `value` is a simulated mean, and this is half its 95% interval."""
        return self._verdict.estimate.margin if self._verdict.estimate else 0.0

    @property
    def optimal(self) -> bool:
        """Whether the value is known to reach the bound."""
        if self.problem.goal.fills:
            return self._fills_most and self.value == self.bound
        return self.value - self.margin >= self.bound * (1 - TOLERANCE)

    @property
    def guarantee(self) -> float | None:
        """The share of the optimum that the solver promises on this problem, if any."""
        if self.problem.goal.fills and self._found.guarantee != 1:
            return None  # A share of the weights that the solver saw is no share of the costs.
        return None if self._found.guarantee is None else float(self._found.guarantee)

    @property
    def finished(self) -> bool:
        """False if a limit stopped the solver."""
        return bool(self._found.finished)

    @property
    def guarantee_reached(self) -> bool:
        """True if the solver finished, or the bound shows that it did well enough anyway."""
        if self.guarantee is None:
            return False
        if self.problem.goal.fills:
            return self.optimal
        proved = self.value - self.margin >= self.guarantee * self.bound * (1 - TOLERANCE)
        return self.finished or proved

    @property
    def notes(self) -> tuple[str, ...]:
        """What the solver has to say of this answer, and the columns that keep options out."""
        notes = list(self._found.notes)
        if not self.finished:
            verdict = "reached all the same" if self.guarantee_reached else "not reached"
            notes.append(f"The solver stopped at its limit. The guarantee was {verdict}.")
        if not self._fills_most:
            notes.append("Another answer may fill more.")
        if self.problem.has("demand") or self.problem.has("colour"):
            notes += self._shortfall.binding() if self._shortfall else ()
        return tuple(notes)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What was skipped or assumed in reading the problem."""
        return self.problem.warnings

    @cached_property
    def solution(self) -> list[dict[str, Any]]:
        """The options taken, with their `copies`; or the offers, with how often each is `made`."""
        if estimate := self._verdict.estimate:
            offers = zip(self.problem.offers(), estimate.made.tolist(), strict=True)
            return [
                offer_row(self.problem, offer) | {"made": made} for offer, made in offers if made
            ]
        names = self.problem.named["resource"].names
        return [
            self.problem.row(option)
            | {"uses": [names[r] for r in self._uses(option)], "copies": int(self._copies[option])}
            for option in np.flatnonzero(self._copies).tolist()
        ]

    @cached_property
    def unserved(self) -> list[str | int]:
        """The owners who get nothing."""
        if self.problem.owner is None or self._verdict.estimate:
            return []
        names = self.problem.named["owner"].names
        served = np.bincount(self.problem.owner, self._copies, len(names))
        return [names[owner] for owner in np.flatnonzero(served == 0).tolist()]

    @cached_property
    def unfilled(self) -> list[dict[str, Any]]:
        """The resources with room left: `name`, `filled` of `wanted`, and any plain `cause`."""
        return self._shortfall.unfilled() if self._shortfall else []

    @cached_property
    def certificate(self) -> dict[str, Any]:
        """The `prices` that prove the bound, and the `crowded` owners whom `haxell` found."""
        prices, crowded = None, None
        if (proof := self._verdict.prices) is not None and not self.problem.goal.fills:
            priced = (
                (*self._converted.vertex(v), proof[v]) for v in np.flatnonzero(proof).tolist()
            )
            prices = [{"type": role, "name": name, "price": float(y)} for role, name, y in priced]
        if self._found.witness and isinstance(self._converted.problem, Coverage):
            owners, resources = (self.problem.named[role].names for role in ("owner", "resource"))
            players, vertices = map(sorted, self._found.witness)
            crowded = {
                "owners": [owners[player] for player in players],
                "resources": [resources[vertex] for vertex in vertices],
            }
        return {"prices": prices, "crowded": crowded}

    def to_matrix(self) -> "csr_array[np.int64]":
        """The copies of each resource that each owner gets; without owners, one row of options."""
        problem, taken = self.problem, np.flatnonzero(self._copies)
        if problem.owner is None:
            return csr_array(self._copies[None, :])
        if problem.starts is None:
            columns = problem.resource[taken]
        else:
            used = [self._uses(option) for option in taken.tolist()]
            columns = np.array([resource for own in used for resource in own], dtype=np.int64)
            taken = np.repeat(taken, [len(own) for own in used])
        shape = len(problem.named["owner"].names), len(problem.named["resource"].names)
        return csr_array((self._copies[taken], (problem.owner[taken], columns)), shape)

    def policy(self, outcomes: Iterable[bool | str] = ()) -> Policy:
        """A run of a solver of offers, after these outcomes. They and the seed fix the next."""
        if not isinstance(self._converted.problem, Offers) or self._found.strategy is None:
            raise InputError.at("--outcome", f'"{self.solver}" does not make offers step by step.')
        rng = generator(self.seed, "policy")
        policy = Policy(self.problem, self._converted.problem, self._found.strategy, rng)
        for outcome in outcomes:
            policy.record(outcome)
        return policy

    def simulate(self, runs: int) -> tuple[float, float]:
        """A policy's mean value over so many fresh runs, and half its 95% interval."""
        if not isinstance(self._converted.problem, Offers) or self._found.strategy is None:
            raise InputError.at("runs", f'"{self.solver}" has no policy to simulate.')
        if runs < 2:
            raise InputError.at("runs", "it takes at least 2.")
        rng = generator(self.seed, "simulation")
        estimate = simulate(self._converted.problem, self._found.strategy, rng, runs)
        return estimate.mean, estimate.margin

    def to_dict(self) -> dict[str, object]:
        """What `lotwise solve --json` prints."""
        fields = {name: getattr(self, name) for name in _FIELDS.split()}
        return {name: list(v) if isinstance(v, tuple) else v for name, v in fields.items()}

    def _uses(self, option: int) -> list[int]:
        """The resources that a chosen option gets: all of them, or in portions some."""
        return self._parts.get(option) or self.problem.uses(option)

    @cached_property
    def _parts(self) -> dict[int, list[int]]:
        portions, options, taken = (
            self._converted.problem,
            self._converted.options,
            self._verdict.taken,
        )
        parts: dict[int, list[int]] = {}
        if isinstance(portions, Portions) and options is not None and taken is not None:
            for edge in np.flatnonzero(taken):
                parts.setdefault(int(options[edge]), []).append(int(portions.vertex[edge]))
        return parts

    @cached_property
    def _copies(self) -> Ints:
        if (taken := self._verdict.taken) is None:
            raise InputError.at(self.solver, "its answer is a policy, and not a fixed solution.")
        copies = self._converted.by_option(taken, len(self.problem.weights))
        return copies.clip(max=1) if self._parts else copies

    @cached_property
    def _shortfall(self) -> Shortfall | None:
        """Neither a policy nor portions take whole options."""
        if self._verdict.estimate or isinstance(self._converted.problem, Portions):
            return None
        return Shortfall(self.problem, self._copies)
