"""The shape of the project. import-linter holds the imports; this holds its contracts."""

import json
import subprocess
import sys
import tomllib
from importlib.metadata import EntryPoint, entry_points

import lotwise
from auctions.simulation.strategies import built_in
from lotwise.cli import app
from mechanisms import registry
from tests.support.paths import ROOT

LINTER = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"]
PACKAGES = [
    found.parent.relative_to(ROOT)
    for top in LINTER["root_packages"]
    for found in (ROOT / top).rglob("__init__.py")
]


def test_every_package_with_folders_has_an_order_and_no_contract_has_an_exception():
    ordered = {c["containers"][0] for c in LINTER["contracts"] if c.get("exhaustive")}
    assert {".".join(package.parent.parts) for package in PACKAGES} - {""} == ordered
    assert not [key for c in LINTER["contracts"] for key in c if "ignore" in key or "allow_" in key]


def test_the_tests_mirror_the_source():
    folders = {
        test.parent.relative_to(ROOT / "tests") for test in ROOT.glob("tests/*/**/test_*.py")
    }
    assert folders <= set(PACKAGES)


def test_the_architecture_page_names_every_folder():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    assert not [package for package in PACKAGES if f"{package.name}/" not in page]


def test_the_installed_command_and_every_registered_function_can_be_loaded():
    (command,) = entry_points(group="console_scripts", name="lotwise")
    assert command.load() is app
    named = [entry.function for entry in (*lotwise.solvers().values(), *registry.BUILT_IN)]
    for name in [*named, *filter(None, (m.short_cut for m in registry.BUILT_IN))]:
        assert callable(EntryPoint("", name, "").load())


class Added(lotwise.Strategy):
    pass


def test_another_package_adds_a_strategy_by_entry_point(tmp_path, monkeypatch):
    (about := tmp_path / "added-1.dist-info").mkdir()
    (about / "METADATA").write_text("Name: added\nVersion: 1\n")
    (about / "entry_points.txt").write_text(f"[lotwise.strategies]\nadded = {__name__}:Added\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert built_in.strategies.__wrapped__()["added"] is Added


def test_a_second_process_loads_compiled_code_and_compiles_nothing():
    script = """
from solvers.lp import tableau
from solvers.model.hypergraph import Hypergraph
tableau.solve_small_lp(Hypergraph.of([(0,)], capacities=[1]))
print([len(tableau._simplex.stats.cache_hits), len(tableau._simplex.stats.cache_misses)])
"""
    exec(script, {})
    assert json.loads(subprocess.check_output([sys.executable, "-c", script])) == [1, 0]
