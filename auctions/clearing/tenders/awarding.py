"""Awarding a tender that came as a file: settle the seed and the workers, and run its scenarios."""

import math
import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from auctions.clearing.draw import TenderLuck, check_seed, seed_from_bidders
from auctions.clearing.tenders import comparing, wording
from auctions.clearing.tenders.effort import Effort
from auctions.clearing.tenders.running import chosen, run_scenarios
from auctions.compute import executors, time_limits
from mechanisms.model.context import Progress, silent
from mechanisms.model.errors import InputError
from mechanisms.model.tender import Tender
from mechanisms.model.tender_result import ScenarioResult

_Path = str | os.PathLike[str]


@dataclass(frozen=True)
class TenderResult:
    """A tender's `scenarios`, and the `seed` that broke their ties."""

    tender: Tender
    scenarios: tuple[ScenarioResult, ...]
    seed: str
    warnings: tuple[str, ...] = field(default=(), compare=False)

    def scenario(self, name: str) -> ScenarioResult:
        """The result of one that was run."""
        (name,) = chosen([result.name for result in self.scenarios], [name])
        return next(result for result in self.scenarios if result.name == name)

    @property
    def first_awarded(self) -> ScenarioResult | None:
        """The one with which the others are compared, and which a record holds by default."""
        return next((result for result in self.scenarios if result.cost is not None), None)

    def to_dict(self) -> dict[str, Any]:
        """As `lotwise award --json` prints it."""
        return {
            "scenarios": [self._explained(result) for result in self.scenarios],
            "currency": self.tender.currency or None,
            "seed": self.seed,
            "reading": list(self.tender.reading),
            "warnings": list(self.warnings),
        }

    def write(self, path: _Path) -> None:
        """Write the awards as `.csv`, or all the answers as `.xlsx`."""
        from auctions.clearing.tenders.workbook import scenarios_as_csv, scenarios_as_xlsx
        from auctions.files.export import check_destination
        from auctions.files.saving import save

        check_destination(path := Path(path))
        if path.suffix.lower() == ".csv":
            return save(path, scenarios_as_csv(self.tender, self.scenarios))
        notes = f"Any ties were broken by the seed {self.seed}.", *self.warnings
        return save(path, scenarios_as_xlsx(self.tender, self.scenarios, notes))

    def write_record(
        self,
        path: _Path,
        scenario: str | None = None,
        *,
        receipts: _Path | None = None,
        signing_key: _Path | None = None,
    ) -> str:
        """As `lotwise.write_record`, for one scenario: by default the first that has an award."""
        from auctions.records.from_file import write_tender_record

        if not (result := self.first_awarded if scenario is None else self.scenario(scenario)):
            raise InputError.at(os.fspath(path), "no scenario has an award to record.")
        return write_tender_record(
            self.tender, result, path, seed=self.seed, receipts=receipts, signing_key=signing_key
        )

    def _explained(self, result: ScenarioResult) -> dict[str, Any]:
        plain = result.to_dict()
        for loser, about in zip(result.losers, plain["losers"], strict=True):
            about["why"] = wording.why_lost(loser)
        first, held = self.first_awarded, comparing.holders(result)
        befores = {
            "changes": comparing.holders(first) if first else {},
            "incumbent_changes": comparing.incumbents(self.tender.lots),
        }
        for name, before in befores.items():
            plain[name] = [
                {"lot": change.lot, "before": list(change.before), "after": list(change.after)}
                for change in comparing.changes(before, held)
            ]
        return plain | {"explanation": wording.proof(result)}


def award(
    tender: Tender,
    scenarios: Iterable[str] = (),
    *,
    time_limit: float = time_limits.CLEARING,
    gap: float | None = None,
    seed: int | str | None = None,
    rule_costs: bool | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = silent,
) -> TenderResult:
    """Without a `seed`, the same suppliers have the same luck each time."""
    names = chosen(tender.scenarios, scenarios)
    time_limits.check_time_limit(time_limit)
    check_seed(seed)
    if gap is not None and not (math.isfinite(gap) and 0 <= gap < 1):
        raise InputError.at(
            "--gap", f"{gap:g} is not a share from 0 to below 1. For 1%, give 0.01."
        )
    seed = seed_from_bidders(tender.suppliers) if seed is None else str(seed)
    causes: list[str] = []
    with executors.side_by_side(workers, scheduler, causes.append) as (jobs, count):
        effort = Effort(
            seconds_left=time_limits.countdown(time_limit),
            gap=gap,
            luck=TenderLuck(seed),
            jobs=jobs,
            workers=count,
            progress=progress,
        )
        results = tuple(run_scenarios(tender, names, effort, rule_costs))
    warnings = [*tender.warnings, *(f"The search ran here, because {cause}" for cause in causes)]
    warnings += (said for result in results for said in wording.cautions(result))
    return TenderResult(tender, results, seed, tuple(warnings))
