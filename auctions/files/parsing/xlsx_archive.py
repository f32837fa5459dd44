"""Make an xlsx archive safe and honest before the spreadsheet library sees it.

A small file could make the library fill all memory, and an extreme date makes it panic. It also
reads error cells as blank: a reserve of `#REF!` would silently be 0.
"""

import io
import re
import zipfile
import zlib
from collections.abc import Mapping

from auctions.files import limits
from auctions.files.parsing.xlsx_details import STYLES
from auctions.files.parsing.xlsx_size import Survey, last_steps
from mechanisms.model.errors import InputError

_ERROR_TYPE = re.compile(rb'(<(?:\w+:)?c\b[^<>]*?\st=")e"')


def checked_parts(data: bytes, source: str, share: float) -> dict[str, bytes]:
    """The parts of a workbook within a share of the limits, with its errors turned into text."""
    parts = {}
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = {member.filename: member for member in archive.infolist()}
            if "xl/workbook.xml" not in members:
                raise InputError.at(source, "this is not an xlsx workbook. Save it as xlsx or CSV.")
            unpacked = sum(member.file_size for member in members.values())
            limits.refuse_beyond(
                int(share * limits.UNPACKED_BYTES), unpacked, "bytes once unpacked", source
            )
            survey = Survey(source, share)
            for name, member in members.items():
                with archive.open(member) as packed:
                    content = packed.read(member.file_size)  # Never more than it declares.
                survey.add(name, content)
                if b"sheetData" in content and b't="e"' in content:
                    content = _ERROR_TYPE.sub(rb'\1str"', content)
                parts[STYLES if last_steps(name) == STYLES else name] = content
            survey.finish()
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise InputError.at(source, f"the workbook is damaged ({error}).") from None
    return parts


def without_styles(parts: Mapping[str, bytes]) -> io.BytesIO:
    """An archive in which the library finds no dates, only their numbers."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in parts.items():
            if name != STYLES:
                archive.writestr(name, content)
    packed.seek(0)
    return packed
