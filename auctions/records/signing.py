"""Ed25519 signatures over whole documents. Every version of the format is signed this way."""

from collections.abc import Mapping
from typing import Any

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from auctions.records.canonical import canonical


class Signer:
    """A private key, made from 32 secret bytes. `key` is its public half, in hexadecimal."""

    def __init__(self, secret: bytes) -> None:
        self._private = Ed25519PrivateKey.from_private_bytes(secret)
        self.key = self._private.public_key().public_bytes_raw().hex()

    def sign(self, document: Mapping[str, object]) -> dict[str, Any]:
        """The document with this key and its signature. Signing it again gives the same bytes."""
        keyed = {**document, "key": self.key}
        return keyed | {"signature": self._private.sign(_signed_part(keyed)).hex()}


def is_signed(document: Mapping[str, Any]) -> bool:
    """Whether a document is, in every value, as the holder of its own `key` signed it."""
    try:
        key = Ed25519PublicKey.from_public_bytes(bytes.fromhex(document["key"]))
        key.verify(bytes.fromhex(document["signature"]), _signed_part(document))
    except (InvalidSignature, KeyError, TypeError, ValueError):
        return False
    return True


def _signed_part(document: Mapping[str, object]) -> bytes:
    return canonical({name: value for name, value in document.items() if name != "signature"})
