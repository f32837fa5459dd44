"""Work in a process of its own, at low priority, which is ended when it passes its limits."""

import multiprocessing
import os
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import TypeVar

from mechanisms.model.context import Progress, silent

_Result = TypeVar("_Result")
_POLL_SECONDS = 0.1
_REPORT_SECONDS = 0.3


@dataclass(frozen=True)
class Allowance:
    """What one process may use."""

    seconds: float
    memory: int
    niceness: int


class CalledOffError(Exception):
    """The caller no longer wanted the result."""


def isolated(
    work: Callable[[Progress], _Result],
    allowance: Allowance,
    progress: Progress = silent,
    is_called_off: Callable[[], bool] = lambda: False,
) -> _Result:
    """The result of picklable work. What it reports or raises there is reported or raised here.

    Past its allowance, this raises `TimeoutError` or `MemoryError`.
    """
    spawning = multiprocessing.get_context("spawn")
    messages, sender = spawning.Pipe(duplex=False)
    process = spawning.Process(target=_do, args=(work, allowance, sender), daemon=True)
    with messages:
        with sender:
            process.start()
        deadline = time.monotonic() + allowance.seconds
        try:
            while not is_called_off():
                if (left := deadline - time.monotonic()) <= 0:
                    raise TimeoutError
                if not messages.poll(min(left, _POLL_SECONDS)):
                    continue
                kind, content = messages.recv()
                if kind == "progress":
                    progress(*content)
                elif kind == "error":
                    raise content
                else:
                    result: _Result = content
                    return result
            raise CalledOffError
        except (EOFError, BrokenPipeError):  # The second is how Windows says that it ended.
            # Compiled code aborts, rather than raise, when it gets no memory.
            raise MemoryError from None
        finally:
            process.kill()
            process.join()


def confine(memory: int, niceness: int) -> None:
    """Limit this process's memory and priority, where the system can."""
    if sys.platform == "linux":
        import resource

        os.nice(niceness)
        resource.setrlimit(resource.RLIMIT_DATA, (memory, memory))


def _do(work: Callable[[Progress], object], allowance: Allowance, sender: Connection) -> None:
    confine(allowance.memory, allowance.niceness)
    reported = -_REPORT_SECONDS

    def report(stage: str, done: int, total: int) -> None:
        nonlocal reported
        if time.monotonic() - reported >= _REPORT_SECONDS:
            reported = time.monotonic()
            sender.send(("progress", (stage, done, total)))

    try:
        sender.send(("result", work(report)))
    except MemoryError:
        sender.close()
    except Exception as error:
        sender.send(("error", error))
