"""From a file to a JSON object that may be a record or a receipt, or a quick refusal."""

import json
import re
from collections import Counter
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, NoReturn

from auctions.files import limits
from auctions.files.loading import Upload
from auctions.records import ascending_format
from auctions.records import format as fmt
from auctions.records.signing import is_signed
from mechanisms.model.errors import InputError
from mechanisms.wording.quoting import quote

_DEEPEST = 16
_CHUNK = 1 << 16
_ESCAPE = re.compile(r"\\.", re.DOTALL)
_BRACKETS = {ord("["): 1, ord("{"): 1, ord("]"): -1, ord("}"): -1}
_NOT_MARKS = bytes(set(range(256)) - {*_BRACKETS, ord('"')})


@dataclass(frozen=True)
class _Kind:
    word: str
    part: str
    """A field by which one is still known after its `format` was altered."""


_KINDS = {fmt.RECORD: _Kind("record", "log"), fmt.RECEIPT: _Kind("receipt", "entries")}


def read_document(file: Upload, expected: str) -> dict[str, Any]:
    """The object in a file, however it was indented or encoded. Its contents are not checked."""
    name, kind = file.name, _KINDS[expected]
    document = _parse(file, kind.word)
    if not isinstance(document, dict):
        raise InputError.at(name, f"this is not a Lotwise {kind.word}.")
    if isinstance(document.get("receipt"), dict):  # The API's answer to a sheet, saved whole.
        document = document["receipt"]
    if document.get("format") != expected and not {kind.part, "signature"} <= document.keys():
        other = _KINDS.get(str(document.get("format")))
        advice = f"It is a {other.word}." if other else ""
        for field, command in (("winners", "clear"), ("scenarios", "award")):
            if field in document:
                advice = f"It is a result; `lotwise {command} --record FILE` writes a record."
        raise InputError.at(name, f"this is not a Lotwise {kind.word}. {advice}".strip())
    version = document.get("version")
    if isinstance(version, int) and version > ascending_format.VERSION and is_signed(document):
        cause = f"this {kind.word} has format version {version}. Upgrade Lotwise to read it."
        raise InputError.at(name, cause)
    return document


def _parse(file: Upload, word: str) -> object:
    name, data = file.name, file.data

    def without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
        found = dict(pairs)
        if len(found) < len(pairs):  # Two readers could each believe a different one.
            ((repeated, _),) = Counter(key for key, _ in pairs).most_common(1)
            raise InputError.at(name, f"an object has the key {quote(repeated)} twice.")
        return found

    def no_constant(text: str) -> NoReturn:
        raise InputError.at(name, f"{text} is not valid JSON.")

    try:
        text = data.decode(json.detect_encoding(data))
    except UnicodeDecodeError as error:
        cause = f"this is not a Lotwise {word}, or it is cut short: it is not valid Unicode text."
        raise InputError.at(f"{name} byte {error.start:,}", cause) from None
    if not (start := re.search(r"\S", text)):
        raise InputError.at(name, "the file is empty.")
    if start[0] not in "{[":
        raise InputError.at(name, f"this is not a Lotwise {word}, which is a JSON file.")
    limits.refuse_beyond(limits.RECORD_VALUES, text.count(","), "values", name)
    _refuse_deep_nesting(text, name)
    try:
        return json.loads(text, object_pairs_hook=without_repeats, parse_constant=no_constant)
    except json.JSONDecodeError as error:
        cut = not text.rstrip().endswith("}") or error.pos >= len(text.rstrip())
        cause = "the file is cut short" if cut else f"this is not valid JSON ({error.msg})"
        place = f"{name} line {error.lineno}, column {error.colno:,}"
        raise InputError.at(place, f"{cause}. Get a whole copy of the {word}.") from None
    except InputError:
        raise
    except ValueError:
        raise InputError.at(name, "a number in it has thousands of digits.") from None


def _refuse_deep_nesting(text: str, name: str) -> None:
    """Counts the brackets that are outside strings, before anything recurses on them."""
    marks = _ESCAPE.sub("", text).encode(errors="replace").translate(None, _NOT_MARKS)
    marks, depth, inside = marks.replace(b'""', b""), 0, 0
    for start in range(0, len(marks), _CHUNK):
        pieces = marks[start : start + _CHUNK].split(b'"')
        steps = map(_BRACKETS.__getitem__, b"".join(pieces[inside::2]))
        depths = list(accumulate(steps, initial=depth))
        if max(depths) > _DEEPEST:
            raise InputError.at(name, f"the JSON is nested more than {_DEEPEST} levels deep.")
        if min(depths) < 0:
            return  # The parser stops here too, and says why.
        depth, inside = depths[-1], (inside + len(pieces) - 1) % 2
