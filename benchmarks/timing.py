"""Timing a function, a whole command, or a process stage by stage."""

import json
import statistics
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

REPEATS = 3


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def median_seconds(*arguments: object) -> tuple[float, bytes]:
    """A whole `lotwise` command in a new process, and what it printed."""
    command = [sys.executable, "-m", "lotwise", *map(str, arguments), "--json"]
    runs = [
        timed(lambda: subprocess.check_output(command, stderr=subprocess.DEVNULL))
        for _ in range(REPEATS)
    ]
    return statistics.median(seconds for seconds, _ in runs), runs[0][1]


@dataclass
class Watched:
    """A process's seconds and peak bytes by stage, its last step, and its result if it ended."""

    seconds: dict[str, float] = field(default_factory=lambda: {"Starting": 0.0})
    memory: dict[str, int] = field(default_factory=dict)
    step: tuple[str, int, int] = ("Starting", 0, 1)
    result: Any = None

    @property
    def total(self) -> float:
        return sum(self.seconds.values())


def watch(command: list[str], give_up: float) -> Watched:
    """Run a process that prints each step, and then its result, as a line of JSON."""
    import psutil

    seen = Watched()

    def sample() -> None:
        with suppress(psutil.Error):
            stage, used = seen.step[0], process.memory_info().rss
            seen.memory[stage] = max(seen.memory.get(stage, 0), used)

    def keep_sampling() -> None:
        while process.poll() is None and time.perf_counter() < started + give_up:
            sample()
            time.sleep(0.02)
        with suppress(psutil.Error):
            process.kill()

    started = last = time.perf_counter()
    with psutil.Popen(command, stdout=subprocess.PIPE) as process:
        threading.Thread(target=keep_sampling, daemon=True).start()
        for line in chain(process.stdout, [b"null"]):
            sample()
            now, stage = time.perf_counter(), seen.step[0]
            seen.seconds[stage], last = seen.seconds.get(stage, 0) + now - last, now
            if isinstance(said := json.loads(line), list):
                seen.step = tuple(said)
            elif said:
                seen.result = said
    return seen
