"""The one runner of visitors' jobs. It keeps them from the auctions: each has a process of its own,
only so many run at once, and none outlasts its allowance."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Protocol, TypeVar

from auctions.compute.isolation import Allowance, CalledOffError, isolated
from auctions.hosting.access.refusals import BusyError
from auctions.hosting.server.logs import LOG, frames, start_logging
from mechanisms.model.context import Progress, silent
from mechanisms.model.errors import InputError
from mechanisms.wording.cures import on_a_page
from solvers.model.errors import SolverError

_Result = TypeVar("_Result", covariant=True)
_OR_AT_HOME = "run it on your own computer, with the `lotwise` command."


class Job(Protocol[_Result]):
    """Picklable work. It raises `InputError` for what the visitor should be told."""

    def __call__(self, *, progress: Progress) -> _Result: ...


class Follower(Protocol):
    """Whoever keeps track of a job that no request is waiting for."""

    def report(self, stage: str, done: int, total: int) -> None:
        """Note how far it has got."""

    def is_called_off(self) -> bool:
        """Whether it should be ended now."""

    def succeed(self, result: object) -> None:
        """Take its result."""

    def fail(self, error: InputError) -> None:
        """Take the reason why it has none."""


@dataclass(frozen=True)
class Queue:
    """So many jobs run `at_once`, a few more are `waiting` for a turn, and the rest are refused."""

    at_once: int
    waiting: int
    allowance: Allowance


AWAITED = Queue(at_once=2, waiting=10, allowance=Allowance(90, 3 * 2**30, niceness=10))
BACKGROUND = Queue(at_once=2, waiting=0, allowance=Allowance(180, 2 * 2**30, niceness=19))


class JobRunner:
    """Jobs that a request waits for have their own queue, so long ones cannot hold them up."""

    def __init__(self, awaited: Queue = AWAITED, background: Queue = BACKGROUND) -> None:
        self._awaited, self._background = _Turns(awaited), _Turns(background)

    def run(self, job: Job[_Result]) -> _Result:
        """Wait for a job's result."""
        self._awaited.admit()
        return self._awaited.run(job)

    def start(self, job: Job[object], follower: Follower) -> None:
        """Start a job, and return at once."""

        def follow() -> None:
            try:
                follower.succeed(self._background.run(job, follower.report, follower.is_called_off))
            except CalledOffError:
                return
            except InputError as error:
                follower.fail(error)
            except Exception as error:
                LOG.error("A job in the background failed:\n%s", frames(error))
                follower.fail(InputError.at("", "It failed; the server's log shows where."))

        self._background.admit()
        threading.Thread(target=follow, daemon=True).start()


class _Turns:
    """A queue's places. Whoever is admitted must then `run`, which gives the place back."""

    def __init__(self, queue: Queue) -> None:
        self._allowance, self._running = queue.allowance, threading.Semaphore(queue.at_once)
        self._admitted = threading.Semaphore(queue.at_once + queue.waiting)

    def admit(self) -> None:
        if not self._admitted.acquire(blocking=False):
            raise BusyError(f"The server is busy. Try again in a minute, or {_OR_AT_HOME}")

    def run(
        self,
        job: Job[_Result],
        progress: Progress = silent,
        is_called_off: Callable[[], bool] = lambda: False,
    ) -> _Result:
        try:
            with self._running:
                return isolated(partial(_attempt, job), self._allowance, progress, is_called_off)
        except TimeoutError:
            cause = f"takes over {self._allowance.seconds:g} seconds"
        except MemoryError:
            cause = "needs too much memory"
        finally:
            self._admitted.release()
        raise InputError.at("", f"This {cause}. Make it smaller, or {_OR_AT_HOME}")


def _attempt(job: Job[_Result], progress: Progress) -> _Result:
    """In the job's own process. An unexpected error may quote a bid, so its text stays here."""
    try:
        with on_a_page(titles=True):
            return job(progress=progress)
    except (InputError, MemoryError):
        raise
    except SolverError as error:
        raise InputError.at("", f"The solver failed: {error}.") from None
    except Exception as error:
        start_logging()
        LOG.error("A job failed:\n%s", frames(error))
        raise RuntimeError(type(error).__name__) from None
