"""What a scenario may say, and one fully settled point of its sweep."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

from pydantic import Field

from auctions.simulation.markets import single_minded, synthetic
from auctions.simulation.markets.real_bids import RealBids
from auctions.simulation.strategies.strategy import Section, Strategy
from mechanisms.model.rules import LARGEST_BUNDLE, MOST_WINS, Rules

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
}


class Announced(Section):
    """`[rules]`. What is left out is as narrow as the market allows."""

    max_bundle: int | None = Field(default=None, ge=1, le=LARGEST_BUNDLE)
    max_wins: int | None = Field(default=None, ge=1, le=MOST_WINS)
    scale: float | None = Field(default=None, ge=1, le=LARGEST_BUNDLE)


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
    mechanism: str
    market: synthetic.Market
    rules: Rules
    groups: Sequence[Group]
    equilibrium: Equilibrium | None
    seed: str
    samples: int
    practice: int
    regret: bool

    @property
    def fingerprint(self) -> str:
        """Changes with anything that could change its results."""
        bids = self.market.fingerprint if isinstance(self.market, RealBids) else ""
        return hashlib.sha256(ascii((version("lotwise"), self, bids)).encode()).hexdigest()[:24]


@dataclass(frozen=True)
class Scenario:
    """A question, and the points that answer it."""

    question: str
    points: Sequence[Point]
