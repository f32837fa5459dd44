"""What a scenario may say, and one fully settled point of its sweep."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any, Literal

from pydantic import Field, create_model

from auctions.simulation.ascending import AscendingAuction
from auctions.simulation.markets import single_minded, synthetic
from auctions.simulation.markets.lake import Lake
from auctions.simulation.markets.real_bids import RealBids
from auctions.simulation.strategies.strategy import Section, Strategy
from mechanisms.model.rule_kinds import Choice, Count, Factor, Rule
from mechanisms.model.rules import RULES, Rules

MARKETS: Mapping[str, type[synthetic.Market]] = {
    "random": synthetic.RandomBundles,
    "regions": synthetic.Regions,
    "paths": synthetic.Paths,
    "matching": synthetic.Matching,
    "scheduling": synthetic.Scheduling,
    "llg": single_minded.LocalLocalGlobal,
    "single-lot": single_minded.SingleLot,
    "single-minded": single_minded.Custom,
    "file": RealBids,
    "lake": Lake,
}
FORMATS: Mapping[str, type[AscendingAuction]] = {"ascending": AscendingAuction}
"""The open formats. Each is named among the `mechanisms`, and set in a table of its name."""
BATCHES = 20
"""Of quasi-random samples. Fewer would be more even within, and give a less steady margin."""
_METHOD = 2
"""Raised when figures are worked out anew, so that a sweep never resumes from the older kind."""


def _key(rule: Rule) -> tuple[Any, Any]:
    if isinstance(rule.kind, Choice):
        return Literal[tuple(rule.kind.options)] | None, None
    limits: dict[str, Any] = (
        {"ge": 1, "le": rule.kind.most} if isinstance(rule.kind, Count | Factor) else {}
    )
    holds = float if isinstance(rule.kind, Factor) else rule.kind.holds
    return holds | None, Field(default=None, **limits)


_SETTLED_ELSEWHERE = {"mechanism", "max_units", "or_groups", "procurement"}
"""By the scenario's `mechanisms`, and by its market."""
_KEYS: dict[str, Any] = {n: _key(rule) for n, rule in RULES.items() if n not in _SETTLED_ELSEWHERE}
Announced = create_model("Announced", __base__=Section, **_KEYS)
"""`[rules]`. What is left out is as narrow as the market allows."""


class Members(Section):
    """The keys of a `[[population]]` that are not its strategy's own."""

    strategy: str
    name: str | None = Field(default=None, min_length=1, max_length=60)
    count: int | None = Field(default=None, ge=0)
    bidders: list[str] | None = None
    risk_aversion: float = Field(default=0, ge=0, le=100)


class Equilibrium(Section):
    """`[equilibrium]`. `honest` roles do not strategise. `clearings` bounds a role's table."""

    honest: list[str] = Field(default=[])
    clearings: int = Field(default=20_000, ge=100, le=5_000_000)


class Top(Section):
    """The scenario's own keys. Its tables are read by the types above."""

    question: str = Field(default="", max_length=300)
    seed: int | str = 0
    samples: int = Field(default=200, ge=2, le=1_000_000)
    practice: int = Field(default=60, ge=2, le=100_000)
    regret: bool = True
    mechanisms: list[str] = Field(default=["lottery", "vcg", "pay-as-bid"], min_length=1)
    market: dict[str, Any]
    rules: dict[str, Any] = Field(default={})
    population: list[dict[str, Any]] = Field(default=[], max_length=50)
    equilibrium: dict[str, Any] | None = None
    ascending: dict[str, Any] | None = None
    sweep: dict[str, Any] = Field(default={})


@dataclass(frozen=True)
class Group:
    """Bidders who share a strategy. Each of the `seats` is one bidder's name, or a ring's names."""

    label: str
    strategy: Strategy
    seats: tuple[tuple[str, ...], ...]
    risk_aversion: float = 0


@dataclass(frozen=True)
class Point:
    """One setting of all the swept keys, under one mechanism."""

    swept: Mapping[str, Any]
    market: synthetic.Market
    rules: Rules
    groups: Sequence[Group]
    equilibrium: Equilibrium | None
    seed: str
    samples: int
    practice: int
    regret: bool
    format: AscendingAuction | None = None
    """How bids are gathered, if they are not sealed."""

    @property
    def mechanism(self) -> str:
        """Its name, or its open format's."""
        return self.format.name if self.format else self.rules.mechanism

    def batches(self, samples: int) -> int:
        """Into how many independent batches so many samples fall."""
        return min(samples, BATCHES) if self.market.is_quasi_random else samples

    @property
    def fingerprint(self) -> str:
        """Changes with anything that could change its results."""
        bids = self.market.fingerprint if isinstance(self.market, RealBids) else ""
        everything = ascii((version("lotwise"), _METHOD, self, bids))
        return hashlib.sha256(everything.encode()).hexdigest()[:24]


@dataclass(frozen=True)
class Scenario:
    """A question, and the points that answer it."""

    question: str
    points: Sequence[Point]
