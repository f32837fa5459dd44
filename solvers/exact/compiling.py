"""Compiling the search without keeping anyone waiting.

The first compilation takes many seconds and cannot be interrupted, so another process does it and
leaves the code on disk. Meanwhile a search can watch its clock, or go on in plain Python.
"""

import hashlib
import inspect
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from solvers.exact import node, simplex, walk

_ONE_AT_A_TIME = threading.RLock()
_LOADING = 1_500_000
"""The work that plain Python does in the time that numba takes to load."""
loaded = threading.Event()
plain_work: list[int] = []
"""Of each stretch that this process has done in plain Python."""


class _NotOnDiskError(Exception):
    pass


def compiled_walk() -> Any:
    """`walk.walk`, which is compiled when first called unless `is_ready` has said yes."""
    with _ONE_AT_A_TIME:
        return _dispatcher()


def is_worth_loading() -> bool:
    """Whether plain Python has by now cost as much as loading the compiled code would have."""
    return sum(plain_work) > _LOADING


def can_be_kept() -> bool:
    """Whether there is anywhere on disk for another process to leave the code."""
    with _ONE_AT_A_TIME:
        return bool(_dispatcher().stats.cache_path)


def is_ready(arguments: tuple[Any, ...], seconds: float) -> bool:
    """Load the code for such arguments. If it has yet to be made, wait only for so long."""
    import numba

    types = tuple(map(numba.typeof, arguments))
    with _ONE_AT_A_TIME:
        if not _is_on_disk(types) and can_be_kept():
            _compiler(types).join(seconds)
            if _compiler(types).is_alive():
                return False
        _dispatcher().compile(types)
    loaded.set()
    return True


@cache
def _dispatcher() -> Any:
    from numba.extending import register_jitable

    from solvers.model.compiled import compiled

    as_step = register_jitable(_nrt=False, error_model="numpy", no_cfunc_wrapper=True)
    sources = hashlib.sha256()
    for module in (simplex, node, walk):
        sources.update(inspect.getsource(module).encode())
        for _, function in inspect.getmembers(module, inspect.isfunction):
            if function.__module__ == module.__name__:
                as_step(function)
    # numba names its files after the function, and notices changes to that one source file only.
    walk.walk.__qualname__ = f"walk_{sources.hexdigest()[:12]}"
    return compiled(walk.walk)


def _is_on_disk(types: tuple[Any, ...]) -> bool:
    from numba.core import event

    class Refusing(event.Listener):  # type: ignore[misc]
        def on_start(self, begun: Any) -> None:
            if begun.data["dispatcher"] is _dispatcher():
                raise _NotOnDiskError

        def on_end(self, ended: Any) -> None:
            pass

    with suppress(_NotOnDiskError), event.install_listener("numba:compile", Refusing()):
        _dispatcher().compile(types)
        return True
    return False


@cache
def _compiler(types: tuple[Any, ...]) -> threading.Thread:
    """It ends with the other process. That one finishes even if this one ends first, so that the
    next need not start again. If it cannot be started or fails, the code is compiled here."""

    def run() -> None:
        command = [sys.executable, "-m", __name__, pickle.dumps(types).hex()]
        nothing, home = subprocess.DEVNULL, Path(__file__).parents[2]
        with suppress(OSError):
            subprocess.call(command, cwd=home, stdin=nothing, stdout=nothing, stderr=nothing)

    (thread := threading.Thread(target=run, daemon=True)).start()
    return thread


if __name__ == "__main__":
    _dispatcher().compile(pickle.loads(bytes.fromhex(sys.argv[1])))
