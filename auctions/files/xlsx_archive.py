"""Make an xlsx archive safe and honest before the spreadsheet library sees it.

The library lays each sheet out as a full rectangle, so a small file could fill all memory. It also
reads error cells, and formulas that were never calculated, as blank: a reserve of `#REF!` would
silently be 0.
"""

import io
import re
import zipfile
import zlib

from auctions.files import limits
from mechanisms.errors import InputError

_ROW = re.compile(rb"<(?:\w+:)?row\b")
_ROW_NUMBER = re.compile(rb"""<(?:\w+:)?row\b[^<>]*?\sr=["'](\d{1,12})""")
_ADDRESS = re.compile(rb"""<(?:\w+:)?c\b[^<>]*?\sr=["']([A-Za-z]{1,9})(\d{1,12})[^<>]*(?<!/)>""")
_UNADDRESSED = re.compile(rb"<(?:\w+:)?c(?=[\s>/])(?![^<>]*\sr=)")
_ERROR_TYPE = re.compile(rb'(<(?:\w+:)?c\b[^<>]*?\st=")e"')
_UNCALCULATED = re.compile(
    rb'<c (r="\w+")(?![^<>]*t="str")[^<>]*><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
)


def checked_archive(data: bytes, source: str, share: float) -> io.BytesIO:
    """The same workbook within a share of the limits, with its errors turned into text."""
    checked = io.BytesIO()
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(checked, "w") as copy:
            members = {member.filename: member for member in archive.infolist()}
            if "xl/workbook.xml" not in members:
                raise InputError.at(source, "this is not an xlsx workbook. Save it as xlsx or CSV.")
            unpacked = sum(member.file_size for member in members.values())
            limits.refuse_beyond(
                int(share * limits.UNPACKED_BYTES), unpacked, "bytes once unpacked", source
            )
            cells = 0
            for name, member in members.items():
                with archive.open(member) as packed:
                    content = packed.read(member.file_size)  # Never more than it declares.
                if b"sheetData" in content:
                    cells += _rectangle(content)
                    limits.refuse_beyond(int(share * limits.CELLS), cells, "cells", source)
                    content = _errors_as_text(content)
                copy.writestr(name, content)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise InputError.at(source, f"the workbook is damaged ({error}).") from None
    checked.seek(0)
    return checked


def _rectangle(sheet: bytes) -> int:
    """How many cells lie between A1 and the furthest value."""
    height, columns = 0, set()
    for address in _ADDRESS.finditer(sheet):
        columns.add(address[1].upper())
        height = max(height, int(address[2]))
    width = max(map(_column_number, columns), default=0)
    if _UNADDRESSED.search(sheet):  # Such a cell follows the one before it.
        rows = _ROW.split(sheet)
        width += max(len(_UNADDRESSED.findall(row)) for row in rows)
        height = max([height, *map(int, _ROW_NUMBER.findall(sheet))]) + len(rows)
    return width * height


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(letters[::-1]))


def _errors_as_text(sheet: bytes) -> bytes:
    if b't="e"' in sheet:
        sheet = _ERROR_TYPE.sub(rb'\1str"', sheet)
    if b"<f>" in sheet:
        sheet = _UNCALCULATED.sub(rb'<c \1 t="str"><v>#UNCALCULATED FORMULA</v></c>', sheet)
    return sheet
