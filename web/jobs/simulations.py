"""Visitors' simulations, which run in the background.

A run is a folder of small files, so any web process can show or cancel it, and the database is
never asked to write.
"""

import json
import re
import secrets
import shutil
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from auctions.files.loading import Upload
from auctions.files.saving import save
from auctions.hosting.access.refusals import BusyError, NotFoundError
from mechanisms.model.context import Progress
from mechanisms.model.errors import InputError
from mechanisms.wording.quoting import quote
from solvers.model.jobs import in_turn
from web.jobs.runner import BACKGROUND, JobRunner

_KEPT_SECONDS = 24 * 3600
_ABANDONED_SECONDS = BACKGROUND.allowance.seconds + 30
_MOST_PROBLEMS = 50


@dataclass(frozen=True)
class Run:
    """Where a run stands. It has ended if it has a `result`, or `problems`."""

    scenario: str
    stage: str = "Starting"
    done: int = 0
    total: int = 1
    result: Mapping[str, Any] | None = None
    problems: tuple[tuple[str, str], ...] = ()


class Simulations:
    """The runs of the last day, each under its secret name."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def start(self, runner: JobRunner, scenario: str, files: Mapping[str, Upload]) -> str:
        """Returns the run's name. A scenario can name only these files."""
        self._tidy_up()
        place, text = self._folder / secrets.token_hex(16), scenario.encode(errors="replace")
        place.mkdir(parents=True)
        save(place / "scenario.toml", text)
        try:
            runner.start(partial(_simulate, text, dict(files)), _RunFolder(place))
        except BusyError:
            shutil.rmtree(place)
            raise
        return place.name

    def run(self, name: str) -> Run:
        """A run whose server stopped is reported as having been stopped."""
        place = self._place(name)
        scenario = (place / "scenario.toml").read_text(encoding="utf-8")
        is_abandoned = _age(place / "scenario.toml") >= _ABANDONED_SECONDS
        for state in ("end",) if is_abandoned else ("end", "progress"):
            with suppress(FileNotFoundError):
                return Run(scenario, **json.loads((place / f"{state}.json").read_bytes()))
        if is_abandoned:
            return Run(scenario, problems=(("", "The server stopped during this run."),))
        return Run(scenario)

    def cancel(self, name: str) -> None:
        """End a run, unless it has ended."""
        _RunFolder(self._place(name)).fail(InputError.at("", "The run was cancelled."))

    def _place(self, name: str) -> Path:
        if not re.fullmatch("[0-9a-f]{32}", name) or not (self._folder / name).is_dir():
            raise NotFoundError("There is no such run. Runs are kept for a day.")
        return self._folder / name

    def _tidy_up(self) -> None:
        for place in self._folder.glob("*"):
            with suppress(OSError):
                if _age(place) > _KEPT_SECONDS:
                    shutil.rmtree(place)


@dataclass(frozen=True)
class _RunFolder:
    """Follows a job by writing its files. Whichever end comes first stands."""

    place: Path

    def report(self, stage: str, done: int, total: int) -> None:
        state = {"stage": stage, "done": done, "total": total}
        save(self.place / "progress.json", json.dumps(state).encode())

    def is_called_off(self) -> bool:
        return (self.place / "end.json").exists()

    def succeed(self, result: object) -> None:
        self._end(result=result)

    def fail(self, error: InputError) -> None:
        self._end(problems=[(p.place, p.cause) for p in error.problems[:_MOST_PROBLEMS]])

    def _end(self, **state: object) -> None:
        if not self.is_called_off():
            save(self.place / "end.json", json.dumps(state).encode())


def _simulate(scenario: bytes, files: dict[str, Upload], *, progress: Progress) -> dict[str, Any]:
    """The simulator is imported here, so that only the process that runs it has to load it."""
    from auctions.simulation.reading import read_scenario
    from auctions.simulation.running import run

    def find(name: str) -> Upload:
        if name not in files:
            raise InputError.at("market.file", f"upload {quote(name)} together with the scenario.")
        return files[name]

    return run(read_scenario(Upload("scenario", scenario), find), in_turn, None, progress).to_dict()


def _age(path: Path) -> float:
    return time.time() - path.stat().st_mtime
