"""The scripts that set up, start and test: in a copy, with stand-ins for what is slow."""

import os
import shutil
import signal
import subprocess
import sys

import pytest

from tests.support.paths import ROOT

PROGRAMS = {
    # Like Python, but it makes an environment without pip.
    "python": f"""[ "$2" != venv ] || set -- "$@" --without-pip\nexec "{sys.executable}" "$@" """,
    "uv": """echo "$@"; cp lotwise .venv/bin; exit "${FAIL:-0}" """,
    "lotwise": """printf '%s|' "$$" "$PWD" "$@"; [ "$1" != die ] || kill $$; exit 4""",
}


@pytest.fixture
def root(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "scripts", (root := tmp_path / "a clone") / "scripts")
    (root / "pyproject.toml").write_text("first")
    for name, text in PROGRAMS.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{text}\n")
        (tmp_path / name).chmod(0o755)
    shutil.copy(tmp_path / "lotwise", root)
    monkeypatch.setenv("PYTHON", str(tmp_path / "python"))
    monkeypatch.setenv("UV", str(tmp_path / "uv"))
    monkeypatch.chdir(tmp_path)
    return root


def run(*command, **settings):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=os.environ | settings, **pipes) as process:
        process.out, process.err = process.communicate()
    return process


@pytest.mark.parametrize("needs_bash", [True, False])
def test_start_installs_once_and_becomes_the_command(root, needs_bash):
    start = [root / "scripts/start"] if needs_bash else [sys.executable, root / "scripts/start.py"]
    first, second = run(*start), run(*start, "clear", "my bids.csv")
    assert (first.returncode, first.out) == (4, f"{first.pid}|{root.parent}|serve|")
    assert "Installing Lotwise into .venv" in first.err
    assert (second.out, second.err) == (f"{second.pid}|{root.parent}|clear|my bids.csv|", "")
    assert run(*start, "die").returncode == -signal.SIGTERM


def test_setup_installs_again_after_a_failure_a_change_or_a_move(root):
    setup = root / "scripts/setup", "test", "lint"
    assert run(*setup, FAIL="7").returncode == 7
    assert "--editable .[test,lint]" in run(*setup).err
    assert run(*setup[:2], PYTHON="absent").err == ""
    (root / "pyproject.toml").write_text("second")
    assert "Installing" in run(*setup).err
    assert (root / ".venv/.installed-lint").read_text() == "second"
    moved = root.rename(root.with_name("moved"))
    assert "Installing" in run(moved / "scripts/setup").err
    assert (moved / ".venv/.home").read_text() == f"{moved}\n"


def test_without_a_python_that_will_do_it_says_so(root):
    for command in ([root / "scripts/test"], [sys.executable, root / "scripts/test.py"]):
        refused = run(*command, PYTHON="absent")
        assert (refused.returncode, refused.out) == (1, "")
        assert "needs Python 3.11 or newer" in refused.err
