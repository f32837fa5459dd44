"""Visitors' simulations: each in its own process, at the lowest priority, for a limited time.

A run is a folder of small files, so any web process can show or cancel it, and the database is
never asked to write.
"""

import json
import multiprocessing
import re
import secrets
import shutil
import threading
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from auctions.errands import confine
from auctions.files.loading import Upload
from auctions.files.saving import save
from auctions.hosting.access.refusals import BusyError, NotFoundError
from auctions.hosting.server.logs import LOG, frames, start_logging
from mechanisms.model.errors import InputError
from mechanisms.wording.quoting import quote
from solvers.model.errors import SolverError

_KEPT_SECONDS = 24 * 3600
_MEMORY = 2 * 2**30
_ELSEWHERE = "Make it smaller, or run it on your own computer with `lotwise simulate`."


@dataclass(frozen=True)
class Run:
    """Where a run stands. It has ended if it has a `result`, or `problems`."""

    scenario: str
    stage: str = "Starting"
    done: int = 0
    total: int = 1
    result: Mapping[str, Any] | None = None
    problems: tuple[tuple[str, str], ...] = ()


class Laboratory:
    """Runs so many at once for this web process, and refuses more."""

    def __init__(self, folder: Path, at_once: int = 2, seconds: float = 180) -> None:
        self.folder, self.seconds, self._free = folder, seconds, threading.Semaphore(at_once)

    def start(self, scenario: str, files: Mapping[str, Upload]) -> str:
        """Returns the run's secret name. A scenario can name only these files."""
        if not self._free.acquire(blocking=False):
            raise BusyError("The laboratory is busy. Try again in a minute.")
        try:
            self._tidy_up()
            place = self.folder / secrets.token_hex(16)
            place.mkdir(parents=True)
            save(place / "scenario.toml", scenario.encode(errors="replace"))
            threading.Thread(target=self._watch, args=(place, dict(files)), daemon=True).start()
        except BaseException:
            self._free.release()
            raise
        return place.name

    def run(self, name: str) -> Run:
        """A run whose server stopped is reported as having been stopped."""
        place = self._place(name)
        scenario = (place / "scenario.toml").read_text(encoding="utf-8")
        for state in ("end", "progress"):
            with suppress(FileNotFoundError):
                found = Run(scenario, **json.loads((place / f"{state}.json").read_bytes()))
                if state == "end" or _age(place / "scenario.toml") < self.seconds + 30:
                    return found
        if _age(place / "scenario.toml") < self.seconds + 30:
            return Run(scenario)
        return Run(scenario, problems=(("", "The server stopped during this run."),))

    def cancel(self, name: str) -> None:
        """End a run, unless it has ended."""
        _end(self._place(name), problems=[("", "The run was cancelled.")])

    def _place(self, name: str) -> Path:
        if not re.fullmatch("[0-9a-f]{32}", name) or not (self.folder / name).is_dir():
            raise NotFoundError("There is no such run. Runs are kept for a day.")
        return self.folder / name

    def _watch(self, place: Path, files: dict[str, Upload]) -> None:
        spawning, deadline = multiprocessing.get_context("spawn"), time.monotonic() + self.seconds
        process = spawning.Process(target=_simulate, args=(place, files), daemon=True)
        try:
            process.start()
            while process.is_alive() and time.monotonic() < deadline:
                if (place / "end.json").exists():
                    break
                process.join(0.1)
            cause = (
                f"takes over {self.seconds:g} seconds"
                if process.is_alive()
                else "needs too much memory"
            )
            _end(place, problems=[("", f"This scenario {cause}. {_ELSEWHERE}")])
        finally:
            if process.pid:
                process.kill()
                process.join()
            self._free.release()

    def _tidy_up(self) -> None:
        for place in self.folder.glob("*"):
            with suppress(OSError):
                if _age(place) > _KEPT_SECONDS:
                    shutil.rmtree(place)


def _simulate(place: Path, files: dict[str, Upload]) -> None:
    confine(_MEMORY, niceness=19)
    from auctions.simulation.reading import read_scenario
    from auctions.simulation.running import run
    from mechanisms.model.context import in_turn

    reported = 0.0

    def find(name: str) -> Upload:
        if name not in files:
            raise InputError.at("market.file", f"upload {quote(name)} together with the scenario.")
        return files[name]

    def report(stage: str, done: int, total: int) -> None:
        nonlocal reported
        if time.monotonic() - reported > 0.3:
            reported, state = time.monotonic(), {"stage": stage, "done": done, "total": total}
            save(place / "progress.json", json.dumps(state).encode())

    try:
        scenario = read_scenario(Upload("scenario", (place / "scenario.toml").read_bytes()), find)
        _end(place, result=run(scenario, in_turn, None, report).to_dict())
    except InputError as error:
        _end(place, problems=[(problem.place, problem.cause) for problem in error.problems[:50]])
    except SolverError as error:
        _end(place, problems=[("", f"The solver failed: {error}.")])
    except MemoryError:
        return
    except Exception as error:
        start_logging()
        LOG.error("A simulation failed:\n%s", frames(error))
        _end(place, problems=[("", "The simulation failed; the server's log shows where.")])


def _end(place: Path, **state: object) -> None:
    if not (place / "end.json").exists():
        save(place / "end.json", json.dumps(state).encode())


def _age(path: Path) -> float:
    return time.time() - path.stat().st_mtime
