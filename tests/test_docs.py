import re
import shlex

import pytest
from typer.main import get_command
from typer.testing import CliRunner

import lotwise
from auctions.files.loading import Upload
from auctions.hosting.server.settings import Settings
from lotwise.cli import app
from tests.support.paths import ROOT
from tests.support.servers import Server

PAGES = {
    p.name: p.read_text(encoding="utf-8") for p in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
}


def test_the_reference_names_the_whole_public_interface():
    commands = [get_command(app).commands[name] for name in ("clear", "audit", "review", "solve")]
    options = [opt for command in commands for p in command.params for opt in p.opts if "-" in opt]
    audit = lotwise.audit(ROOT / "tests/stored/record-1-vcg.json", bidder="1")
    review = lotwise.review([("a", "A", 1)], Upload("won.csv", b"bidder,lots,price\na,A,1"))
    printed = (lotwise.clear([("a", "A", 1)]), audit, audit.incentives, review)
    answer = lotwise.solve([("a", "A", 1)], "greedy-offers")
    printed += (answer, answer.policy(), lotwise.compare([("a", "A", 1)]))
    fields = [name for result in printed for name in result.to_dict()]
    for name in [*lotwise.__all__, *options, *fields]:
        assert re.search(rf"`{name}\b", PAGES["reference.md"]), name


@pytest.mark.parametrize(
    "page", ["README.md", "reference.md", "solvers.md", "problems.md", "tenders.md"]
)
def test_the_python_examples_run_and_print_what_is_shown(page, monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    (code,) = re.findall(r"```python\n(.*?)```", PAGES[page], re.DOTALL)
    exec(code, {})
    printed = capsys.readouterr().out
    assert all(
        shown in printed for shown in re.findall(r"```text\n(.*?)```", PAGES[page], re.DOTALL)
    )


@pytest.mark.parametrize("page", ["README.md", "audit.md", "simulation.md", "solvers.md"])
def test_the_commands_run_in_the_order_shown(page, tmp_path, monkeypatch):
    for folder in ("examples", "tests"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    if tutorial := re.search(r"as `(\S+\.toml)`.*?```toml\n(.*?)```", PAGES[page], re.DOTALL):
        (tmp_path / tutorial[1]).write_text(tutorial[2])
    monkeypatch.chdir(tmp_path)
    commands = re.findall(r"^(?:\./scripts/start|lotwise) (\w.*)", PAGES[page], re.MULTILINE)
    assert commands
    for command in commands:
        result = CliRunner().invoke(app, shlex.split(command, comments=True))
        assert result.exit_code == 0, (command, result.output)


def test_every_solver_but_the_baselines_is_on_the_page_for_choosing():
    own = [name for name in lotwise.solvers() if not name.startswith(("exact-", "greedy-"))]
    assert not [name for name in own if f"`{name}`" not in PAGES["solvers.md"]]


def test_every_setting_is_documented():
    assert not [
        n for n in Settings.model_fields if f"`LOTWISE_{n.upper()}`" not in PAGES["server.md"]
    ]


def test_the_api_example_runs_against_a_server(tmp_path, monkeypatch):
    with Server(tmp_path) as server:
        monkeypatch.setenv("LOTWISE_URL", server.url)
        monkeypatch.setenv("LOTWISE_TOKEN", server.join())
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        names = {}
        exec(re.search(r"```python\n(.*?)```", PAGES["api.md"], re.DOTALL)[1], names)
        assert names["call"]("GET", f"{names['seat']}/sheet", names["bakery"])["version"] == 1
