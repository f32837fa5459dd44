"""The public interface as lines of text, one for each thing that a program may rely on.

`python -m tests.support.interface` adds the lines that are new to `tests/stored/interface.txt`.
It never takes one out.
"""

import inspect
import json
import re
import tempfile
from pathlib import Path

from fastapi.routing import iter_route_contexts
from typer.main import get_command
from typer.testing import CliRunner

import lotwise
from auctions.hosting.server.settings import Settings
from auctions.hosting.setup.templates import TEMPLATES
from auctions.simulation.scenario import FORMATS, MARKETS, Announced, Equilibrium, Members, Top
from auctions.simulation.strategies.built_in import strategies
from lotwise.cli import app
from mechanisms import registry
from tests.support.paths import ROOT, STORED
from tests.support.world import World

PINNED = STORED / "interface.txt"
_BY_NAME = {"odds", "unsold", "certificates", "point", "rule_costs", "rule_costs_at_most"}
"""JSON objects whose keys are the user's own names."""
_FILES = {
    "bids.csv": "bidder,lots,amount,group\na,A,8,g\nb,B,6,\nc,A+B,10,\nc,C,1,",
    "live.csv": "bidder,lots,amount\na,A,8\nb,A,8\nb,A+B,9",
    "won.csv": "bidder,lots,price\nc,A+B,1",
    "shares.csv": "owner,uses,weight\na,A,2\nb,A,1",
    "small.toml": "samples = 2\npractice = 2\nmechanisms = ['vcg']\n[market]\nkind = 'single-lot'\n"
    "[equilibrium]\nclearings = 100",
}
_JSON_COMMANDS = [
    "clear bids.csv --mechanism vcg --or-groups",
    "clear bids.csv --mechanism tight-lottery --scale 1 --record record.json",
    "compare bids.csv",
    "audit record.json",
    "audit record-1-vcg.json --bidder 1",
    "award freight-tender.xlsx --record tender.json",
    "audit tender.json",
    "replay live.csv --level a:A --record live.json",
    "audit live.json --bidder 1",
    "review bids.csv won.csv",
    "solve shares.csv",
    "solve shares.csv --solver greedy-packing --solver exact-packing",
    "solve kidneys.csv --outcome no",
    "solvers",
    "simulate small.toml --workers 1 --out simulated",
]


def pinned():
    return set(PINNED.read_text(encoding="utf-8").splitlines())


def interface():
    """All of it but the attributes of types."""
    with tempfile.TemporaryDirectory() as folder, World(Path(folder)) as world:
        parts = _commands(), _python(), _json(Path(folder)), _http(world.app), _names()
        return {line for part in parts for line in part}


def attributes():
    """Every attribute of a public type. Those in its row of the docs are promised."""
    for name in lotwise.__all__:
        if inspect.isclass(kind := getattr(lotwise, name)):
            fields = [field for base in kind.__mro__ for field in inspect.get_annotations(base)]
            fields += re.findall(r"self\.(\w+)[ ,:].*=", inspect.getsource(kind))
            for attribute in {*dir(kind), *fields}:
                if not attribute.startswith("_"):
                    yield f"python {name}.{attribute}"


def _commands():
    top = get_command(app)
    for name, command in {"": top, **top.commands}.items():
        called = f"command lotwise {name}".strip()
        yield called
        arguments = [p for p in command.params if p.param_type_name == "argument"]
        yield from (f"{called} argument {n} {p.metavar}" for n, p in enumerate(arguments))
        for option in (p for p in command.params if p not in arguments):
            takes = "flag" if option.is_flag else "values" if option.multiple else "value"
            yield from (f"{called} {flag} {takes} = {option.default}" for flag in option.opts)
            if option.envvar:
                yield f"{called} {option.opts[0]} from {option.envvar}"


def _python():
    for name in lotwise.__all__:
        yield f"python {name}"
        if not inspect.isclass(found := getattr(lotwise, name)):
            for n, p in enumerate(inspect.signature(found).parameters.values()):
                place = "keyword" if p.kind is p.KEYWORD_ONLY else f"argument {n}"
                default = "" if p.default is p.empty or callable(p.default) else f" = {p.default!r}"
                if not p.name.startswith("_"):
                    yield f"python {name} {place} {p.name}{default}"
        elif issubclass(found, Exception):
            yield f"python {name} is a {found.__base__.__name__}"


def _json(folder):
    for name, text in _FILES.items():
        (folder / name).write_text(text)
    examples = ("problems/kidneys.csv", "freight-tender.xlsx")
    for source in (STORED / "record-1-vcg.json", *(ROOT / "examples" / name for name in examples)):
        (folder / source.name).write_bytes(source.read_bytes())
    for command in _JSON_COMMANDS:
        words = [str(folder / w) if "." in w or w == "simulated" else w for w in command.split()]
        result = CliRunner().invoke(app, [*words, "--json"], catch_exceptions=False)
        assert result.exit_code == 0, (command, result.output)
        yield from (f"json {words[0]} {path}" for path in _paths(json.loads(result.stdout)))


def _paths(value, above=""):
    if isinstance(value, list):
        for item in value:
            yield from _paths(item, f"{above}[]")
    elif isinstance(value, dict):
        for key, item in value.items():
            path = f"{above}.{'*' if above.rpartition('.')[2] in _BY_NAME else key}".lstrip(".")
            yield path
            yield from _paths(item, path)


def _http(web):
    for route in iter_route_contexts(web.routes):
        for method in set(route.methods or ["GET"]) - {"HEAD"}:
            yield f"route {method} {route.path}"
    described = web.openapi()
    for path, operations in described["paths"].items():
        for method, operation in operations.items():
            route = f"route {method.upper()} {path}"
            yield f"{route} is {operation['operationId']}"
            yield from (f"{route} {p['in']} {p['name']}" for p in operation.get("parameters", ()))
            bodies = {"takes": operation.get("requestBody", {})} | operation["responses"]
            for role, body in bodies.items():
                schema = body.get("content", {}).get("application/json", {}).get("schema", {})
                if body and "XX" not in role:
                    yield f"{route} {role} {_type(schema)}".strip()
    for name, schema in described["components"]["schemas"].items():
        for field, about in schema.get("properties", {}).items():
            default = f" = {json.dumps(about['default'])}" if "default" in about else ""
            needed = ", always" * (field in schema.get("required", ()))
            yield f"body {name}.{field}: {_type(about)}{default}{needed}"


def _type(schema):
    if "anyOf" in schema:
        return " or ".join(map(_type, schema["anyOf"]))
    if "items" in schema:
        return f"list of {_type(schema['items'])}"
    return schema.get("$ref", schema.get("type", "")).rpartition("/")[2]


def _names():
    yield from (f"setting LOTWISE_{name.upper()}" for name in Settings.model_fields)
    yield from (f"mechanism {name}" for name in registry.mechanisms())
    yield from (f"solver {name}" for name in lotwise.solvers())
    yield from (f"template {name}" for name in TEMPLATES)
    sections = {"top": Top, "rules": Announced, "population": Members, "equilibrium": Equilibrium}
    sections |= FORMATS
    sections |= {f"market {name}": kind for name, kind in MARKETS.items()}
    sections |= {f"strategy {name}": kind for name, kind in strategies().items()}
    for name, section in sections.items():
        yield f"scenario {name}"
        yield from (f"scenario {name} key {key}" for key in section.model_fields)


if __name__ == "__main__":
    manual = "".join(page.read_text(encoding="utf-8") for page in ROOT.glob("docs/*.md"))
    rows = re.findall(r"^\| `(\w+)` \|(.*)", manual, re.MULTILINE)
    named = {f"python {kind}.{name}" for kind, row in rows for name in re.findall(r"`(\w+)", row)}
    named &= set(attributes())
    lines = sorted(pinned() | interface() | named)
    PINNED.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
