"""Whatever state numba's cache is in, a function runs; and the cache is repaired if it can be."""

import resource
import runpy
import shutil
import threading
from contextlib import contextmanager
from functools import cache

import numba
import pytest

from solvers.exact import compiling
from tests.support.paths import ROOT

SOURCE = """
import pickle, sys
from solvers.model.compiled import compiled

def add(number):
    return number + {}

if __name__ == "__main__":
    compiled(add).compile(pickle.loads(bytes.fromhex(sys.argv[1])))
"""
DAMAGE = {
    "empty": lambda _: b"",
    "truncated": lambda data: data[: len(data) // 2],
    "garbage": lambda data: bytes(range(255, 0, -1)),
    "overwritten": lambda data: data[:200] + bytes(len(data[200:600])) + data[600:],
}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def fresh(folder, save):
    """Gives the function as a new process would have it."""
    path = save(SOURCE.format(1), "tiny.py")

    def load():
        names = runpy.run_path(str(path), run_name="builtins")
        return names["compiled"](names["add"])

    return load


def is_loaded(function):
    return function(1) == 2 and bool(function.stats.cache_hits)


def damage(folder, suffix, how):
    (path,) = folder.rglob(f"*.{suffix}")
    path.write_bytes(DAMAGE[how](path.read_bytes()))


def block(folder):
    """Not even root can make a folder inside a file."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.touch()


@contextmanager
def room_for(size):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@pytest.mark.parametrize("how", DAMAGE)
@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_file_is_replaced(fresh, folder, suffix, how):
    fresh()(1)
    damage(folder, suffix, how)
    assert [is_loaded(fresh()), is_loaded(fresh())] == [False, True]


def test_a_damaged_file_that_cannot_be_replaced_is_passed_over(fresh, folder):
    fresh()(1)
    damage(folder, "nbi", "empty")
    with room_for(0):
        assert fresh()(1) == 2


def test_with_nowhere_to_write_from_the_start(fresh, folder, tmp_path, monkeypatch):
    for place in (folder, tmp_path / "__pycache__"):
        block(place)
    for name in ("HOME", "XDG_CACHE_HOME"):
        monkeypatch.setenv(name, str(folder))
    function = fresh()
    assert (function(1), function.stats.cache_path) == (2, None)


def test_a_folder_that_becomes_unusable_is_done_without(fresh, folder):
    function = fresh()
    block(folder)
    assert function(1) == 2


def test_a_full_disk_does_not_leave_old_code_under_a_new_index(fresh, folder, save):
    fresh()(1)
    (index,) = folder.rglob("*.nbi")
    save(SOURCE.format(10), "tiny.py")
    with room_for(index.stat().st_size + 100):
        assert fresh()(1) == 11
    assert fresh()(1) == 11


@pytest.mark.parametrize("can_write", [True, False])
def test_the_searchs_other_process_repairs_the_cache_or_leaves_the_compiling_to_this_one(
    fresh, folder, tmp_path, monkeypatch, can_write
):
    fresh()(1)
    damage(folder, "nbi", "truncated")
    function = fresh()
    monkeypatch.setenv("PYTHONPATH", f"{tmp_path}:{ROOT}")
    monkeypatch.setattr(compiling, "__name__", "tiny")
    monkeypatch.setattr(compiling, "_dispatcher", lambda: function)
    monkeypatch.setattr(compiling, "_compiler", cache(compiling._compiler.__wrapped__))
    monkeypatch.setattr(compiling, "loaded", threading.Event())
    with room_for(resource.getrlimit(resource.RLIMIT_FSIZE)[0] if can_write else 0):
        assert compiling.is_ready((1,), 600)
    assert (function(1), is_loaded(function)) == (2, can_write)
