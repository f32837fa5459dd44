import re
from pathlib import Path

import pytest
from typer.main import get_command

import lotwise
from lotwise.cli import app

ROOT = Path(__file__).parent.parent
PAGES = {
    p.name: p.read_text(encoding="utf-8") for p in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
}


def test_the_reference_names_the_whole_public_interface():
    options = [
        opt for p in get_command(app).commands["clear"].params for opt in p.opts if "-" in opt
    ]
    fields = lotwise.clear([("a", "A", 1)]).to_dict()
    for name in [*lotwise.__all__, *options, *fields]:
        assert re.search(rf"`{name}\b", PAGES["reference.md"]), name


@pytest.mark.parametrize("page", ["README.md", "reference.md"])
def test_the_python_examples_run_and_print_what_is_shown(page, monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    (code,) = re.findall(r"```python\n(.*?)```", PAGES[page], re.DOTALL)
    exec(code, {})
    printed = capsys.readouterr().out
    assert all(
        shown in printed for shown in re.findall(r"```text\n(.*?)```", PAGES[page], re.DOTALL)
    )
