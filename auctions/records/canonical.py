"""One sequence of bytes for each JSON value, and the hashes over them."""

import hashlib
import json
from datetime import UTC, datetime
from typing import Literal

Purpose = Literal["entry", "sheet", "seed", "lottery", "draw", "terms", "shown", "award"]


def canonical(value: object) -> bytes:
    """RFC 8785, for values with ASCII keys and no fractions, which is all that the format has.

    The standard library writes those exactly as the RFC asks, and far faster than a full
    implementation in Python.

    >>> canonical({"b": [1, None], "a": "é"}).decode()
    '{"a":"é","b":[1,null]}'
    """
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"), sort_keys=True).encode()


def digest(purpose: Purpose, value: object) -> str:
    """SHA-256 in hexadecimal. The purpose keeps one kind of hash from passing for another."""
    return hashlib.sha256(f"lotwise-{purpose}:".encode() + canonical(value)).hexdigest()


def timestamp(moment: datetime) -> str:
    """A moment as the format writes it. These sort as text."""
    return f"{moment.astimezone(UTC):%Y-%m-%dT%H:%M:%S.%f}Z"
