"""Work that a visitor asks for, kept from the auctions: in a process of its own, at low priority,
and ended when it takes too long."""

import multiprocessing
import os
import sys
import threading
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import TypeVar

from auctions.hosting.access.refusals import BusyError
from auctions.hosting.server.logs import LOG, frames, start_logging
from mechanisms.model.errors import InputError
from solvers.model.errors import SolverError

_Result = TypeVar("_Result")
_ELSEWHERE = "Run it on your own computer, with the `lotwise` command."


class Errands:
    """Runs so many at once, and lets a few more wait for a turn."""

    def __init__(
        self, at_once: int = 2, waiting: int = 10, seconds: float = 90, memory: int = 3 * 2**30
    ) -> None:
        self.seconds, self.memory = seconds, memory
        self._running = threading.Semaphore(at_once)
        self._admitted = threading.Semaphore(at_once + waiting)

    def run(self, work: Callable[[], _Result]) -> _Result:
        """The result of picklable work. Bad input is raised here as it was there."""
        if not self._admitted.acquire(blocking=False):
            raise BusyError(f"The server is busy. Try again in a minute. {_ELSEWHERE}")
        try:
            with self._running:
                return self._in_own_process(work)
        finally:
            self._admitted.release()

    def _in_own_process(self, work: Callable[[], _Result]) -> _Result:
        spawning = multiprocessing.get_context("spawn")
        answers, sender = spawning.Pipe(duplex=False)
        process = spawning.Process(target=_do, args=(work, sender, self.memory), daemon=True)
        with answers:
            with sender:
                process.start()
            try:
                if not answers.poll(self.seconds):
                    raise InputError.at(
                        "", f"This takes over {self.seconds:g} seconds. {_ELSEWHERE}"
                    )
                answer: _Result | Exception = answers.recv()
            except EOFError:
                raise InputError.at("", f"This needs too much memory. {_ELSEWHERE}") from None
            finally:
                process.kill()
                process.join()
        if isinstance(answer, Exception):
            raise answer
        return answer


def confine(memory: int, niceness: int) -> None:
    """Limit this process's memory and priority, where the system can."""
    if sys.platform == "linux":
        import resource

        os.nice(niceness)
        resource.setrlimit(resource.RLIMIT_DATA, (memory, memory))


def _do(work: Callable[[], object], sender: Connection, memory: int) -> None:
    confine(memory, niceness=10)
    try:
        sender.send(work())
    except InputError as error:
        sender.send(error)
    except SolverError as error:
        sender.send(InputError.at("", f"The solver failed: {error}."))
    except MemoryError:
        sender.close()
    except Exception as error:
        start_logging()
        LOG.error("An errand failed:\n%s", frames(error))
        sender.send(RuntimeError(type(error).__name__))
