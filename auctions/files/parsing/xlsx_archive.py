"""Make an xlsx archive safe and honest before the spreadsheet library sees it.

A small file could make the library fill all memory. It also reads error cells, and formulas that
were never calculated, as blank: a reserve of `#REF!` would silently be 0.
"""

import io
import re
import zipfile
import zlib

from auctions.files import limits
from auctions.files.parsing.xlsx_size import Survey
from mechanisms.model.errors import InputError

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
            survey = Survey(source, share)
            for name, member in members.items():
                with archive.open(member) as packed:
                    content = packed.read(member.file_size)  # Never more than it declares.
                survey.add(name, content)
                if b"sheetData" in content:
                    content = _errors_as_text(content)
                copy.writestr(name, content)
            survey.finish()
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise InputError.at(source, f"the workbook is damaged ({error}).") from None
    checked.seek(0)
    return checked


def _errors_as_text(sheet: bytes) -> bytes:
    if b't="e"' in sheet:
        sheet = _ERROR_TYPE.sub(rb'\1str"', sheet)
    if b"<f>" in sheet:
        sheet = _UNCALCULATED.sub(rb'<c \1 t="str"><v>#UNCALCULATED FORMULA</v></c>', sheet)
    return sheet
