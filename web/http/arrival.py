"""A request on the wire: when it really arrived, however long the process took to get to it."""

import asyncio
import re
import socket
import struct
import sys
from contextlib import suppress
from typing import Any

import h11
from starlette.types import Scope
from uvicorn.protocols.http.h11_impl import H11Protocol

MOST_SHORT_CHUNKS = 2_000
_SHORT_CHUNK_BYTES = 2_000
_MOST_HEAD_BYTES = 65_536
_END_OF_HEAD = re.compile(rb"\n\r?\n")
_LAST_DATA_RECEIVED = struct.Struct("52xI")
"""In Linux's `tcp_info`: how many milliseconds ago."""
_KERNEL_TICK = 0.01
_TURNS_TO_CATCH_UP = 100


class Connection(H11Protocol):
    """uvicorn's own, which also lets a request see its socket."""

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        self.app_state = self.app_state | {"socket": transport.get_extra_info("socket")}
        self.conn = _Parser(h11.SERVER, _MOST_HEAD_BYTES)
        super().connection_made(transport)


class _Parser(h11.Connection):
    """It bounds the work that comes before the application can refuse anything."""

    _short_chunks = 0

    def next_event(self) -> Any:
        if self.their_state is h11.IDLE:  # h11 itself takes any head that came all at once.
            unread, self._short_chunks = self.trailing_data[0], 0
            if unread[_MOST_HEAD_BYTES:] and not _END_OF_HEAD.search(unread, 0, _MOST_HEAD_BYTES):
                raise h11.RemoteProtocolError("the head is too long")
        event = super().next_event()
        if isinstance(event, h11.Data) and event.chunk_start:  # A refused body is read too.
            self._short_chunks += len(event.data) < _SHORT_CHUNK_BYTES
            if self._short_chunks > MOST_SHORT_CHUNKS:
                raise h11.RemoteProtocolError("too many chunks")
        return event


def seconds_waited(scope: Scope) -> float:
    """At least how long ago the kernel got the last byte so far. Only Linux tells."""
    if sys.platform == "linux" and (connected := scope.get("state", {}).get("socket")):
        with suppress(OSError, struct.error):
            told = connected.getsockopt(
                socket.IPPROTO_TCP, socket.TCP_INFO, _LAST_DATA_RECEIVED.size
            )
            return max(0.0, float(_LAST_DATA_RECEIVED.unpack(told)[0]) / 1000 - _KERNEL_TICK)
    return 0.0


async def caught_up() -> None:
    """Return once all that is now waiting at any socket has been read.

    Each turn of the loop serves every socket. A new connection takes some six turns to reach the
    application, and the largest body three more for each 256 kB.
    """
    for _ in range(_TURNS_TO_CATCH_UP):
        await asyncio.sleep(0)
