"""Damage good files at random. Each reader must give a result, or a clear refusal, and soon.

python -m benchmarks.fuzzing [CASES for each reader] [READER]...
"""

import io
import json
import random
import re
import sys
import traceback
import zipfile
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import xlsxwriter

import lotwise
from auctions.files.loading import Upload
from auctions.files.tenders.reader import read_draft, read_pasted_draft, read_tender
from auctions.files.tenders.sent import read_offers, read_pasted_offers
from auctions.files.tenders.supplier_workbook import supplier_workbook
from auctions.files.tenders.writer import tender_workbook
from auctions.simulation import running
from auctions.simulation.reading import read_scenario
from benchmarks.timing import timed
from mechanisms.model.context import silent
from mechanisms.tenders.scoring import Scored
from solvers.model.jobs import in_turn

ROOT = Path(__file__).parent.parent
_CATS = b"% lots\ngoods 3\nbids 3\ndummy 1\n\n0\t5.5\t0\t1\t3\t#\n1\t4\t2\t3\t#\n2\t7\t1\t2\t#\n"
_TENDER = {
    "lots": b"lot,quantity,ceiling,region\nL1,10,950,North\nL2,20,,North\nL3,5,,South\nTotal,35\n",
    "quotes": b"supplier,lot,price,capacity\nAlpha,L1,900,4\nAlpha,L2,700.50,\nBeta,L3,80,\n",
    "packages": b"supplier,lots,ask\nAlpha,L1+L2,21000\n",
    "discounts": b"supplier,lots,at_least,percent\nAlpha,region=North,2,4%\nBeta,,1,2\n",
    "suppliers": b"supplier,size,approved\nAlpha,small,yes\nBeta,large,yes\n",
    "rules": b"rule,measure,suppliers,at_most,adjust\nCap,spend,each,60%,\nNear,,size=small,,-5%\n",
}
_GRIDS = [
    b"Lane,Volume,Alpha,Beta,Lowest\nL1,10,900,850,850\nL2,20,700,no bid,700\nTotal,30,1600\n",
    b"Carrier,L1,L2,L3\nAlpha,900,700,\nBeta,850,-,80\n",
    b",Alpha,,Beta,\nLane,Price,Capacity,Price,Capacity\nL1,900,4,850,\nL2,700,,,\n",
]
_PASTES = [b"L1\t900\t4\nL2\t700,50\n", b"Price\n900\n\n80\n", b"lot,price\nL1,900\nL3,no bid\n"]
_WORDS = [
    *("", " ", "0", "-1", "1", "2", "0.5", "1e-400", "1e400", "1e999999999", "9" * 18, "9" * 5000),
    *("nan", "inf", "-0", "null", "true", "[]", "{}", "[" * 3000, '"', '""', "'", "\\", "\\ud800"),
    *("\0", "\r", "\n", "\ufeff", "\u202e", "٣", "²", "½", "é" * 300, "+", "A+A", "3×", "×", "%"),
    *(",", ";", "\t", "=", "#", ".", "1,2.3", "2020-01-01", "<", "&", "XFD1048576", "4294967295"),
]
_VALUES = [
    None,
    True,
    0,
    -1,
    2,
    0.5,
    1e308,
    10**30,
    "",
    "A",
    "0",
    "\ud800",
    "\0",
    [],
    {},
    [[]],
    [0],
    {"": 0},
]


def damaged(data: bytes, rng: random.Random) -> bytes:
    """One change: of a JSON value, a word, a line, some bytes, or the same inside a zip file."""
    if data.startswith(b"PK") and rng.random() < 0.9 and zipfile.is_zipfile(io.BytesIO(data)):
        return _inside(data, rng)
    kind, at = rng.randrange(10), rng.randint(0, len(data))
    if kind < 4 and (words := [*re.finditer(rb"[\w.]+", data)]):
        word, other = rng.choice(words), rng.choice(words)[0]
        new = other if kind == 0 else rng.choice(_WORDS).encode()
        return data[: word.start()] + new + data[word.end() :]
    if kind < 7 and (changed := _another_value(data, rng)):
        return changed
    if kind < 7 and (lines := data.splitlines(keepends=True)):
        lines[rng.randrange(len(lines))] = rng.choice(lines) * rng.randrange(3)
        return b"".join(lines)
    inserted = rng.choice([rng.randbytes(rng.randint(1, 4)), rng.choice(_WORDS).encode(), b""])
    return data[:at] + inserted + data[at + rng.choice([0, 1, 1, 10, len(data)]) :]


def _another_value(data: bytes, rng: random.Random) -> bytes | None:
    try:
        parent, key = (top := [json.loads(data)]), 0
        while isinstance(inner := parent[key], list | dict) and inner and rng.random() < 0.9:
            parent, key = (
                inner,
                rng.choice([*inner] if isinstance(inner, dict) else range(len(inner))),
            )
        parent[key] = rng.choice(_VALUES)
        return json.dumps(top[0]).encode()
    except (ValueError, RecursionError):
        return None


def _inside(data: bytes, rng: random.Random) -> bytes:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as old:
            members = {name: old.read(name) for name in old.namelist()}
        name = rng.choice(
            [name for name in members if re.search("sheet|String|workbook|styles", name)]
        )
    except Exception:  # An earlier change broke the archive itself.
        return data
    return zipped(members | {name: damaged(members[name], rng)})


def zipped(members: dict[str, bytes]) -> bytes:
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def workbook() -> Upload:
    with xlsxwriter.Workbook(file := io.BytesIO(), {"in_memory": True}) as book:
        sheet, dated = book.add_worksheet(), book.add_format({"num_format": "yyyy-mm-dd"})
        for n, row in enumerate([("bidder", "lots", "amount"), ("a", "A+B", 18), ("b", "B", 6.5)]):
            sheet.write_row(n, 0, row)
        book.add_worksheet("Notes").write(1, 3, 45000, dated)
    return _undated("bids.xlsx", file.getvalue())


def _undated(name: str, data: bytes) -> Upload:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        undated = {n: archive.read(n) for n in archive.namelist() if "docProps" not in n}
    return Upload(name, zipped(undated))


def _files(*patterns: str) -> list[Upload]:
    paths = sorted(path for pattern in patterns for path in ROOT.glob(pattern))
    return [Upload(path.name, path.read_bytes()) for path in paths if "capacities" not in path.name]


def _clear(*files: Upload) -> None:
    outcome = lotwise.clear(lotwise.read_bids(*files), mechanism="greedy")
    json.dumps(outcome.to_dict(), allow_nan=False)
    lotwise.describe(outcome)


def _solve(file: Upload) -> None:
    json.dumps(lotwise.solve(lotwise.read_problem(file), time_limit=2).to_dict(), allow_nan=False)


def _simulate(file: Upload) -> None:
    """It is also run, briefly, unless it asks for something large."""
    scenario = read_scenario(file)
    point = replace(scenario.points[-1], samples=2, practice=2, regret=False)
    if not point.equilibrium and len(point.market.names) < 20 and b"learner" not in file.data:
        running.run(replace(scenario, points=[point]), in_turn, None, silent)


def _tender(*changed: Upload) -> Any:
    """A tender with some tables changed. One that is read can also be scored."""
    tables = {name: Upload(name, data) for name, data in _TENDER.items()}
    tender = read_tender(tables | {file.name: file for file in changed})
    for limits in tender.scenarios.values():
        assert Scored(tender, limits, dict.fromkeys(tender.quotes, 1)).cost >= 0
    return tender


def _tender_readers() -> dict[str, tuple[Callable[[Upload], Any], list[Upload]]]:
    good = _tender()
    own = supplier_workbook("Freight", "Alpha", good.lots, good.offers, "EUR")
    supplier = "Alpha", good.lots, "EUR"
    return {
        "tender": (_tender, [Upload(name, data) for name, data in _TENDER.items()]),
        "grid": (_tender, [Upload("quotes", data) for data in _GRIDS]),
        "draft": (
            lambda file: read_draft(file, "EUR"),
            [_undated("draft.xlsx", tender_workbook(good))],
        ),
        "lanes": (
            lambda file: read_pasted_draft(file.data.decode(errors="replace"), "EUR"),
            [Upload("lots", _TENDER["lots"]), Upload("lots", b"L1\t10\t950\nL2\t20\n")],
        ),
        "offers": (lambda file: read_offers(file, *supplier), [_undated("offers.xlsx", own)]),
        "paste": (
            lambda file: read_pasted_offers(file.data.decode(errors="replace"), *supplier),
            [Upload("paste", data) for data in _PASTES],
        ),
    }


@cache
def readers() -> dict[str, tuple[Callable[[Upload], Any], list[Upload]]]:
    """Each reader, and its good files."""
    (bids,), (record,) = (
        _files("examples/airport-slots/bids.csv"),
        _files("tests/stored/record-1-vcg.json"),
    )
    return {
        "bids": (_clear, _files("examples/*/bids.csv", "examples/*/auction.json")),
        "lots": (lambda lots: _clear(bids, lots), _files("examples/airport-slots/lots.csv")),
        "xlsx": (_clear, [workbook()]),
        "cats": (_clear, [Upload("bids.txt", _CATS)]),
        "problem": (_solve, _files("examples/problems/*")),
        "scenario": (_simulate, _files("examples/scenarios/*")),
        "record": (lotwise.audit, _files("tests/stored/record-*")),
        "receipt": (
            lambda file: lotwise.audit(record, receipt=file),
            _files("tests/stored/receipt-1-vcg*"),
        ),
        **_tender_readers(),
    }


def try_case(reader: str, seed: int) -> str:
    """Whether the damaged file was `read` or `refused`. Anything else is raised."""
    rng, (read, files) = random.Random(f"{reader} {seed}"), readers()[reader]
    file = rng.choice(files)
    for _ in range(rng.choice([1, 1, 2, 4])):
        file = replace(file, data=damaged(file.data, rng))
    try:
        read(file)
    except lotwise.InputError as error:
        if error.problems and all(p.place and 10 < len(p.cause) < 1500 for p in error.problems):
            return "refused"
        raise  # It names no place, or no readable cause.
    return "read"


def main(cases: int, chosen: list[str]) -> int:
    failures = 0
    for reader in chosen or readers():
        ends, slowest = Counter(), (0.0, 0)
        for seed in range(cases):
            try:
                seconds, end = timed(lambda: try_case(reader, seed))  # noqa: B023
            except KeyboardInterrupt:
                raise
            except BaseException as error:  # A panic in a compiled library is no Exception.
                place = traceback.extract_tb(error.__traceback__)[-1]
                print(
                    f"  {reader} {seed}: {error!r:.200} at "
                    f"{Path(place.filename).name}:{place.lineno}"
                )
                seconds, end, failures = 0, "FAILED", failures + 1
            ends[end] += 1
            slowest = max(slowest, (seconds, seed))
        print(f"{reader:10}{dict(ends)}; slowest {slowest[0]:.2f} s, case {slowest[1]}", flush=True)
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 2_000, sys.argv[2:]))
