"""JSON that lists each bidder's bids under them, as the Spectrum Auction Test Suite (SATS) does.

Its XOR bids have `licenses` and a `value`. Its XOR-Q bids have `quantities` of generic lots, whose
supply the file does not give. Its file for a single bidder is just a list of bids.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from auctions.files import limits
from auctions.files.findings import Findings, listing
from auctions.files.parsing.json_rows import read_records
from auctions.files.tables.headers import BIDS
from auctions.files.tables.table import Table
from mechanisms.model.errors import InputError
from mechanisms.wording.cures import cures
from mechanisms.wording.quoting import quote

_LICENCES = ("licenses", "licences")
_PLAIN = re.compile(r"[0-9]{1,30}(\.[0-9]{1,30})?")
_Record = Mapping[str, Any]


def is_nested(record: object) -> bool:
    """Whether a record is a bidder with a list of bids."""
    if not isinstance(record, Mapping) or not isinstance(bids := record.get("bids"), list):
        return False
    return all(isinstance(bid, Mapping) for bid in bids) and _bidder_key(record) is not None


def looks_like_sats(records: Sequence[object]) -> bool:
    """Whether the first record is a bidder with bids, or a bid as SATS writes one."""
    return any(is_nested(record) or _is_sats_bid(record) for record in records[:1])


def sats_table(
    records: Sequence[object], source: str, findings: Findings, *, has_lots: bool
) -> Table:
    """A row for each bid. They are numbered through the whole file."""
    bids = list(_flattened(records, source))
    generic: dict[str, None] = {}
    for number, bid in enumerate(bids, 1):
        if _is_sats_bid(bid):
            bid["lots"] = _bundle(bid, f"{source} bid {number}", generic)
            if isinstance(bid["value"], str) and _PLAIN.fullmatch(bid["value"]):
                bid["value"] = Decimal(bid["value"])
    if generic and not has_lots:
        raise InputError.at(
            source,
            "these are SATS's XOR-Q bids, which do not say how many of each lot there are. Give "
            f"{cures().lots_table} with the supply of {listing([*map(quote, generic)])}.",
        )
    if is_nested(records[0]):
        findings.read_as(f"{source} lists each bidder's bids under that bidder.")
    elif not any(_bidder_key(bid) for bid in bids):
        findings.read_as(f'{source} names no bidder, so it is SATS\'s file for a single one, "0".')
        bids = [{"bidder": "0", **bid} for bid in bids]
    table = read_records(bids, source, "bid", BIDS, findings)
    if empty := [number for number, bid in enumerate(bids, 1) if bid.get("lots") == []]:
        findings.warn(source, f"skipped {len(empty)} bid(s) on no lots (bid {listing(empty)}).")
        findings.read_as(f"Left out: {len(empty):,} bid(s) on no lots.")
    return replace(table, rows=[r for r in table.rows if bids[r.number - 1].get("lots") != []])


def _is_sats_bid(record: object) -> bool:
    if not isinstance(record, Mapping) or "value" not in record:
        return False
    has_bundle = any(isinstance(record.get(key), list) for key in (*_LICENCES, "quantities"))
    return has_bundle and "lots" not in BIDS.matches([*map(str, record.keys() - _LICENCES)])


def _bidder_key(record: _Record) -> str | None:
    keys = [key for key in record if key != "bids"]
    named = [keys[column] for column in BIDS.matches(keys).get("bidder", [])]
    return named[0] if len(named) == 1 else None


def _flattened(records: Sequence[Any], source: str) -> Iterator[dict[str, Any]]:
    """Whatever else is said of a bidder is said of each of their bids, so that no rule is lost."""
    values = 0
    for number, record in enumerate(records, 1):
        place = f"{source} entry {number}"
        if not isinstance(record, Mapping) or is_nested(record) != is_nested(records[0]):
            raise InputError.at(place, "expected an object of the same kind as the first.")
        if not is_nested(record):
            yield dict(record)
            continue
        key = _bidder_key(record)
        shared = {k: v for k, v in record.items() if k not in (key, "bids", "id")}
        shared["bidder"] = record[key]
        values += len(shared) * len(record["bids"])
        limits.refuse_beyond(limits.JSON_VALUES, values, "values", source)
        for bid in record["bids"]:
            if clash := [k for k in shared if k in bid and bid[k] != shared[k]]:
                cause = f"a bid and its bidder differ in {quote(clash[0])}. Keep one of the two."
                raise InputError.at(place, cause)
            yield shared | dict(bid)


def _bundle(bid: dict[str, Any], place: str, generic: dict[str, None]) -> list[Any]:
    """Takes the lots out of a bid. `generic` gathers those that are bid on by quantity."""
    lots = [lot for key in _LICENCES for lot in _taken(bid, key)]
    for part in _taken(bid, "quantities"):
        match part:
            case {"generic definition": {**about}, "quantity": Decimal() | int() as units} if about:
                name = _generic_name(about)
                generic[name] = None
                lots += [name if units == 1 else f"{units}×{name}"] if units else []
            case _:
                cause = 'each of the quantities needs a "generic definition" and a "quantity".'
                raise InputError.at(place, cause)
    return lots


def _taken(bid: dict[str, Any], key: str) -> list[Any]:
    return list(bid.pop(key)) if isinstance(bid.get(key), list) else []


def _generic_name(definition: Mapping[Any, Any]) -> str:
    """`{"band": "Low", "region": 2}` is `Low region 2`."""
    parts = sorted(definition.items(), key=lambda part: str(part[0]))
    return " ".join([str(parts[0][1]), *(f"{key} {value}" for key, value in parts[1:])])
