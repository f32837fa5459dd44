"""numba's cache on disk, made so that a fault in it costs a compilation and nothing more."""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from numba.core import caching, serialize


class CodeCache(caching.FunctionCache):  # type: ignore[misc]
    """What cannot be loaded is compiled, and then saved over the damage if that can be done."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        name, stamp = f"{self._impl.filename_base}.checked", self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFiles(self.cache_path, name, stamp)

    def load_overload(self, signature: Any, context: Any) -> Any:
        """The compiled function, or None."""
        with suppress(Exception):  # Unpickling garbage can raise anything.
            return super().load_overload(signature, context)
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        """Keep it, if the disk allows."""
        with suppress(OSError):
            super().save_overload(signature, result)


class _CheckedFiles(caching.IndexDataCacheFile):  # type: ignore[misc]
    """Code is stored with a checksum, since LLVM crashes on damaged code. It also names its source
    and signature: numba writes the index first, so a failed save leaves that naming older code."""

    def save(self, key: Any, data: Any) -> None:
        content = serialize.dumps((key, data))
        super().save(key, (self._checksum(content), content))

    def load(self, key: Any) -> Any:
        checksum, content = super().load(key) or (None, b"")
        if checksum != self._checksum(content):
            return None
        saved_for, data = pickle.loads(content)
        return data if saved_for == key else None

    def _checksum(self, content: bytes) -> bytes:
        return hashlib.sha256(repr((self._version, self._source_stamp)).encode() + content).digest()

    def _load_index(self) -> dict[Any, str]:
        with suppress(Exception):
            return dict(super()._load_index())
        return {}
