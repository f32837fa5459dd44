"""The tutorial's commands. `test_land_sale_in_a_browser.py` takes its steps on a server."""

import re
import shlex

from typer.testing import CliRunner

from lotwise.cli import app
from tests.support.paths import ROOT


def test_the_commands_run_and_print_what_is_shown(tmp_path, monkeypatch):
    page = (ROOT / "docs/land-tutorial.md").read_text(encoding="utf-8")
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    commands = re.findall(r"^lotwise (.*)", page, re.MULTILINE)
    results = [CliRunner().invoke(app, shlex.split(command)) for command in commands]
    assert [result.exit_code for result in results] == [0, 0]
    shown = re.search(r"```text\n(.*?)```", page, re.DOTALL)[1]
    assert " ".join(shown.split()) in " ".join(results[0].output.split())
