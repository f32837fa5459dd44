"""From bytes to text, whichever encoding the file was saved in."""

import codecs
import re

import charset_normalizer

from auctions.files import limits
from auctions.files.findings import Findings
from mechanisms.model.errors import InputError
from mechanisms.wording.cures import cures
from mechanisms.wording.quoting import quote, sentence

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LATIN = ("cp1252", "cp1250", "mac_roman", "cp850")
_OTHERS = ("cp1251", "koi8_r", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "big5", "cp949")
_SYMBOLS = "€£¥°§©®\xa0–—‘’“”„«»"
_SAMPLE = 65_536
_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")

_FENCE = re.compile(r"^```\w* *$", re.MULTILINE)
"""What a table brings along when it is copied from a chat."""
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel file",
    b"%PDF": "a PDF",
    b"\x1f\x8b": "a gzip archive",
}


def read_text(data: bytes, source: str, encoding: str | None, findings: Findings) -> str:
    """A file's text, unless it is empty, too long, or of a kind that is not text."""
    for signature, kind in _OTHER_FORMATS.items():
        if data.startswith(signature):
            raise InputError.at(source, f"this is {kind}. Save the table as xlsx or CSV.")
    text = _FENCE.sub("", _decode(data, source, encoding, findings))
    if not text.strip():
        raise InputError.at(source, "the file is empty.")
    limits.refuse_beyond(limits.ROWS, text.count("\n"), "rows", source)
    return text


def _decode(data: bytes, source: str, encoding: str | None, findings: Findings) -> str:
    """The file's text, with `\\n` line ends. A guessed code page is reported as a warning."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding := marked or encoding or _unmarked_utf16(data):
        text = _decode_as(data, encoding, source)
    else:
        text = _decode_unmarked(data, source, findings)
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _unmarked_utf16(data: bytes) -> str | None:
    """Separators and digits are ASCII, so in UTF-16 every other byte is often zero."""
    even, odd = data[:_SAMPLE:2], data[1:_SAMPLE:2]
    if max(even.count(0), odd.count(0)) <= len(even) / 4:
        return None
    return "utf-16-le" if odd.count(0) > even.count(0) else "utf-16-be"


def _decode_as(data: bytes, encoding: str, source: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        cause = f"this is not valid {encoding}. {sentence(cures().fix_encoding)}."
        raise InputError.at(f"{source} line {line}", cause) from None
    except (LookupError, ValueError):
        cause = f"{quote(encoding)} is not a text encoding. Examples: utf-8, cp1252, shift_jis."
        raise InputError.at("--encoding", cause) from None


def _decode_unmarked(data: bytes, source: str, findings: Findings) -> str:
    head = data[:_SAMPLE]
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", head)) > len(head) / 50:
        raise InputError.at(source, "this is not a CSV, TSV, xlsx, JSON or CATS file.")
    text = data.decode("utf-8", "surrogateescape")
    strays = len(_STRAY_BYTE.findall(text))
    if not strays:
        return text
    valid = len(text) - len(text.encode("ascii", "ignore")) - strays
    if valid >= 2 * strays:  # A UTF-8 file that was edited in an older program.
        encoding = "UTF-8 with some cp1252"
        text = _STRAY_BYTE.sub(
            lambda m: bytes([ord(m[0]) & 0xFF]).decode("cp1252", "replace"), text
        )
    else:
        encoding = _guess_code_page(data, source)
        text = _decode_as(data, encoding, source)
    example = next(word[0] for word in _WORD.finditer(text) if not word[0].isascii())
    findings.warn(
        source,
        f"the file is not UTF-8, and was read as {encoding}. If {quote(example)} looks wrong, "
        f"{cures().fix_guessed_encoding}.",
    )
    return text


def _guess_code_page(data: bytes, source: str) -> str:
    """A few accented names are too little for statistics, so Latin pages are tried by spelling."""
    sample = b"\n".join([line for line in data.splitlines() if not line.isascii()][:500])
    for encoding in _LATIN:
        if all(map(_looks_latin, _WORD.findall(sample.decode(encoding, "replace")))):
            return encoding
    best = charset_normalizer.from_bytes(sample, cp_isolation=[*_LATIN, *_OTHERS]).best()
    if best is None:
        cause = f"the text encoding cannot be told. {sentence(cures().fix_encoding)}."
        raise InputError.at(source, cause)
    return best.encoding


def _looks_latin(word: str) -> bool:
    """Whether accents sit in a word as they do in a European language."""
    if word.isascii():
        return True
    for part in re.split("[\xa0–—’]", word):
        letters = part.strip(_SYMBOLS)
        if letters.isascii():
            continue
        accents = [not letter.isascii() for letter in letters]
        misplaced_capital = any(
            letter.isupper() and not letter.isascii() and letters[i].islower()
            for i, letter in enumerate(letters[1:])
        )
        only_accents = len(letters) > 2 and all(accents)
        if not letters.isalpha() or misplaced_capital or only_accents or part[0] in "€£¥":
            return False
    return True
