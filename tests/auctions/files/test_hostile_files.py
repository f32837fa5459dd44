import io
import struct
import subprocess
import sys
import zipfile
from collections import Counter

import pytest

from benchmarks.fuzzing import readers, try_case, workbook, zipped
from lotwise import InputError, read_bids

SHEET, STRINGS = "xl/worksheets/sheet1.xml", "xl/sharedStrings.xml"
CAPPED = """
import os, sys
os.environ["OPENBLAS_NUM_THREADS"] = "1"
from auctions.compute.isolation import confine
confine(600 * 2**20, 0)
from lotwise.cli import app
app()
"""


@pytest.mark.parametrize("reader", readers())
def test_a_damaged_file_is_read_or_clearly_refused(reader):
    ends = Counter(try_case(reader, seed) for seed in range(80))
    assert ends.keys() == {"read", "refused"}


def members():
    with zipfile.ZipFile(io.BytesIO(workbook().data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def edited(name, old, new):
    parts = members()
    assert old in parts[name]
    return zipped(parts | {name: parts[name].replace(old, new)})


def bomb(declared=None):
    """A sheet of 700 MB, in an archive that may lie about that."""
    packed = io.BytesIO(zipped({name: part for name, part in members().items() if name != SHEET}))
    with (
        zipfile.ZipFile(packed, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open(SHEET, "w") as sheet,
    ):
        for _ in range(700):
            sheet.write(b" " * 10**6)
    data = packed.getvalue()
    return (
        data.replace(struct.pack("<I", 7 * 10**8), struct.pack("<I", declared))
        if declared
        else data
    )


def one_long_text_in_many_cells():
    parts = members()
    rows = b'<row><c t="s"><v>3</v></c></row>' * 20_000
    parts[SHEET] = parts[SHEET].replace(b"</sheetData>", rows + b"</sheetData>")
    parts[STRINGS] = parts[STRINGS].replace(b">a<", b">" + b"a" * 10**6 + b"<")
    return zipped(parts)


def more_sheets(link):
    sheets = (f'<sheet name="s{n}" r:id="{link.format(n)}"/>' for n in range(2000))
    return "xl/workbook.xml", b"</sheets>", "".join(sheets).encode() + b"</sheets>"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ((SHEET, b' r="C3"', b' r = "XFD2000"'), "25,000,000 cells"),
        ((SHEET, b' r="C3"', b' x=">" r="XFD2000"'), "25,000,000 cells"),
        ((SHEET, b' r="C3"', b' r="C3" r="XFD2000"'), "duplicate attribute"),
        ((SHEET, b'"C3"', b'"XFD0000000000002000"'), "where a number should"),
        (
            (
                SHEET,
                b"</row></",
                b'</row><row r="2000">' + b"<c/>" * 16000 + b"<c><v>1</v></c></row></",
            ),
            "cells",
        ),
        ((SHEET, b"<sheetData>", b"<sheetData>" + b"<a>" * 1000), "nested"),
        ((SHEET, b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet'), "document type"),
        (("xl/styles.xml", b"yyyy", b"y" * 2000), "format is too long"),
        (("xl/_rels/workbook.xml.rels", b"sheet2.xml", b"SHEET1.xml"), "share their cells"),
        (more_sheets("rId1"), "share their cells"),
        (more_sheets("other{}"), "1,000 sheets"),
    ],
)
def test_a_small_workbook_that_would_unfold_into_a_huge_one_is_refused(change, message, save):
    with pytest.raises(InputError, match=message):
        read_bids(save(edited(*change), "b.xlsx"))


HEADER, MARKET = b"bidder,lots,amount\n", b"[market]\nkind = 'random'\n"
PAST_A_LIMIT = {
    "a zip bomb": ("clear", "b.xlsx", bomb, "bytes once unpacked"),
    "a lying zip bomb": ("clear", "b.xlsx", lambda: bomb(1000), "damaged"),
    "a repeated text": ("clear", "b.xlsx", one_long_text_in_many_cells, "characters of text"),
    "a far cell": ("clear", "b.xlsx", lambda: edited(SHEET, b'"C3"', b'"XFD1048576"'), "cells"),
    "rows": ("clear", "b.csv", lambda: HEADER + b"a,A,1\n" * 5_000_000, "rows"),
    "columns": ("solve", "p.csv", lambda: b"a," * 20_000_000 + b"\nb", "columns"),
    "bytes": ("clear", "b.csv", lambda: bytes(100_000_001), "bytes"),
    "values": ("solve", "p.json", lambda: b"[" + b"[]," * 20_000_000 + b"[]]", "values"),
    "nesting": ("clear", "b.json", lambda: b"[" * 1_000_000, "nested"),
    "goods": ("clear", "b.txt", lambda: b"goods 999999999999\nbids 1\n0 1 0 #\n", "limit"),
    "a record": ("audit", "r.json", lambda: b'{"a":[' + b"{}," * 20_000_000 + b"0]}", "values"),
    "a sweep": (
        "simulate",
        "s.toml",
        lambda: MARKET + b"[sweep]\n" + b"".join(b"k%d = [1, 2, 3]\n" % n for n in range(99)),
        "points",
    ),
    "a nested scenario": ("simulate", "s.toml", lambda: b"a = " + b"[" * 50_000, "TOML"),
}


@pytest.mark.parametrize("case", PAST_A_LIMIT)
def test_input_past_a_limit_is_refused_within_600_mb(case, save):
    command, name, make, message = PAST_A_LIMIT[case]
    path = save(make(), name)
    done = subprocess.run(
        [sys.executable, "-c", CAPPED, command, path], capture_output=True, text=True, timeout=300
    )
    path.unlink()
    assert (done.returncode, "Traceback" in done.stderr) == (2, False), done.stderr[-500:]
    assert name in done.stderr
    assert message in done.stderr
