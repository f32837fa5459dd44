"""The drand beacon's quicknet chain: when a round is due, and whether a signature is its own.

The chain is fixed here and not named by a record, or a host could name a chain of its own.
"""

import hashlib
import re
from datetime import UTC, datetime, timedelta

from py_arkworks_bls12381 import GT, G1Point, G2Point

CHAIN = "52db9ba70e0cc0f6eaf7803dd07447a1f5477735fd3f661792ba94600c84e971"
_GENESIS = datetime.fromtimestamp(1692803367, UTC)
_PERIOD = timedelta(seconds=3)
_PUBLIC_KEY = (
    "83cf0f2896adee7eb8b5f01fcad3912212c437e0073e911fb90022d3e760183c8c4b450b6a0a6c3ac6a5776a2d10"
    "64510d1fec758c921cc22b0e17e63aaf4bcb5ed66304de9cf809bd274ca73bab4af5a6e9c76a4bc09e76eae8991e"
    "f5ece45a"
)
_TAG = b"BLS_SIG_BLS12381G1_XMD:SHA-256_SSWU_RO_NUL_"


def round_after(closed: datetime, wait_minutes: int) -> int:
    """The first round that is due later than so many minutes after a moment."""
    return max(1, (closed - _GENESIS + timedelta(minutes=wait_minutes)) // _PERIOD + 2)


def due(round_number: int) -> datetime:
    """When a round comes into existence."""
    return _GENESIS + (round_number - 1) * _PERIOD


def is_signature_of(round_number: int, signature: str) -> bool:
    """The BLS check. A round has one signature, and only one spelling of it is accepted."""
    if not re.fullmatch(r"[0-9a-f]{96}", signature):
        return False
    try:
        point = G1Point.from_compressed_bytes(bytes.fromhex(signature))
    except ValueError:
        return False
    message = G1Point.hash_to_curve(hashlib.sha256(round_number.to_bytes(8)).digest(), _TAG)
    key = G2Point.from_compressed_bytes(bytes.fromhex(_PUBLIC_KEY))
    is_canonical = point.to_compressed_bytes().hex() == signature
    return is_canonical and GT.pairing_check([point, -message], [G2Point(), key])
