"""Bids and lots as JSON, JSON Lines, or Python dictionaries and tuples."""

import json
import re
from collections.abc import Collection, Iterable, Mapping
from decimal import Decimal, DecimalException
from fractions import Fraction
from itertools import pairwise
from numbers import Integral, Real
from operator import length_hint

from auctions.files import limits
from auctions.files.findings import Findings
from auctions.files.tables.headers import Layout
from auctions.files.tables.table import Cell, Row, Table
from auctions.files.tables.vocabulary import heading_key
from mechanisms.model.errors import InputError
from mechanisms.wording.quoting import quote

_NOT_SPACE = re.compile(r"\S")


def looks_like_json(text: str) -> bool:
    """Whether text starts as JSON does, and not as a title in brackets."""
    return bool(re.match(r'\s*(//.*\n\s*)?(\{|\[\s*([\[\]{"]|$))', text))


def parse_json(text: str, source: str, wanted: str = "bids") -> dict[str, list[object]]:
    """A document's lists, under `bids`, `lots` or `wanted`. A bare list is under the empty key."""
    return lists_among(json_values(text, source), source, wanted)


def lists_among(values: list[object], source: str, wanted: str = "bids") -> dict[str, list[object]]:
    """The same for a document that is parsed already."""
    if len(values) == 1 and isinstance(values[0], list):
        return {"": values[0]}
    if len(values) == 1 and isinstance(values[0], dict):
        lists = {heading_key(k): v for k, v in values[0].items() if isinstance(v, list)}
        is_one_bid = "bids" not in lists and "bidder" in map(heading_key, values[0])
        if lists and not is_one_bid:
            is_named = lists.keys() & {"bids", "lots", wanted}
            return lists if is_named else {"": _only(lists, source, wanted)}
    return {"": values}


def records_under(key: str, lists: Mapping[str, list[object]]) -> list[object]:
    """Of a document's lists, the one of this name, or else the bare one."""
    return lists.get(key, lists.get("", []))


def read_records(
    records: Iterable[object], source: str, word: str, layout: Layout, findings: Findings
) -> Table:
    """Records as a table. A tuple gives the layout's columns in order; a bare name, the first."""
    limits.refuse_beyond(limits.ROWS, length_hint(records), "rows", source)
    columns: dict[str, int] = {}
    rows = []
    for number, record in enumerate(records, 1):
        limits.refuse_beyond(limits.ROWS, number, "rows", source)
        if isinstance(record, str | int | Decimal) and len(layout.required) == 1:
            record = (record,)
        if isinstance(record, list | tuple) and len(record) <= len(layout.synonyms):
            record = dict(zip(layout.synonyms, record, strict=False))
        place = f"{source} {word} {number}"
        if not isinstance(record, Mapping):
            findings.problem(place, f"expected an object with {', '.join(layout.synonyms)}.")
            continue
        at = {columns.setdefault(str(key), len(columns)): value for key, value in record.items()}
        limits.refuse_beyond(limits.CELLS, number * len(columns), "values", source)
        rows.append(Row(number, [_cell(at.get(column)) for column in range(len(columns))]))
    return Table(source, list(columns), rows, row_word=word)


def json_values(text: str, source: str) -> list[object]:
    """All the JSON values in a text, one after another, with numbers kept exact."""
    limits.refuse_beyond(limits.JSON_VALUES, text.count(",") + text.count("["), "values", source)

    def without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
        record = dict(pairs)
        if len(record) < len(pairs):
            keys = sorted(key for key, _ in pairs)
            repeated = next(key for key, after in pairwise(keys) if key == after)
            raise InputError.at(source, f"an object has the key {quote(repeated)} twice.")
        return record

    decoder = json.JSONDecoder(
        parse_float=Decimal,
        parse_int=Decimal,
        parse_constant=Decimal,
        object_pairs_hook=without_repeats,
    )
    values, position = [], 0
    try:
        while start := _NOT_SPACE.search(text, position):
            value, position = decoder.raw_decode(text, start.start())
            values.append(value)
    except json.JSONDecodeError as error:
        place = f"{source} line {error.lineno}, column {error.colno}"
        raise InputError.at(place, f"this is not valid JSON: {error.msg}.") from None
    except (RecursionError, DecimalException):
        raise InputError.at(source, "the JSON is nested too deeply, or a number is vast.") from None
    return values


def _only(lists: dict[str, list[object]], source: str, wanted: str) -> list[object]:
    if len(lists) > 1:
        raise InputError.at(source, f'expected a list, or an object with a list named "{wanted}".')
    return next(iter(lists.values()))


def _cell(value: object, *, nested: bool = False) -> Cell:
    if value is None:
        return ""
    if isinstance(value, str | Decimal):
        return value
    if isinstance(value, Real) and not isinstance(value, bool | Fraction):
        return Decimal(int(value)) if isinstance(value, Integral) else Decimal(str(value))
    if isinstance(value, list | tuple | set | frozenset) and not nested:
        return tuple(_cell(item, nested=True) for item in value)
    # Whatever is left with parts becomes a list in a list, which every reader refuses.
    return ((),) if isinstance(value, Collection) else str(value)
