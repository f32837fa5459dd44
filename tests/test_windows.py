"""What Windows does differently, imitated. None of this shows that Lotwise runs there."""

from multiprocessing.connection import Connection
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from auctions.compute import executors, isolation
from auctions.files import saving
from mechanisms.model.errors import InputError


@pytest.mark.parametrize(
    ("platform", "asked", "given"), [("win32", None, 61), ("win32", 62, 61), ("linux", None, 128)]
)
def test_a_pool_has_no_more_processes_than_windows_can_wait_for(
    monkeypatch, platform, asked, given
):
    monkeypatch.setattr(executors, "sys", SimpleNamespace(platform=platform), raising=False)
    monkeypatch.setattr(executors, "cores", lambda: 128)
    with executors.started(asked, None) as pool:
        assert pool._max_workers == given


def test_saving_waits_a_while_for_a_reader_to_close_the_file(monkeypatch, save):
    path, replace = save("old"), Path.replace
    refusals = [PermissionError(13, "Access is denied")] * 2

    def replace_unless_open(*paths):
        if refusals:
            raise refusals.pop()
        return replace(*paths)

    monkeypatch.setattr(saving, "_RETRIES", 2, raising=False)
    monkeypatch.setattr(Path, "replace", replace_unless_open)
    saving.save(path, b"new")
    refusals += [PermissionError(13, "Access is denied")] * 3
    with pytest.raises(InputError, match="Access is denied"):
        saving.save(path, b"newer")
    assert [file.read_bytes() for file in path.parent.iterdir()] == [b"new"]


def test_a_pipe_that_breaks_when_polled_is_a_process_that_died(monkeypatch):
    monkeypatch.setattr(Connection, "poll", Mock(side_effect=BrokenPipeError))
    with pytest.raises(MemoryError):
        isolation.isolated(print, isolation.Allowance(60, 2**32, 0))
