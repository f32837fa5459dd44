"""When a request really arrived, however long the process took to get to it."""

import asyncio
import socket
import struct
import sys
from contextlib import suppress
from typing import Any

import h11
from starlette.types import Scope
from uvicorn.protocols.http.h11_impl import H11Protocol

MOST_CHUNKS = 10_000
_LAST_DATA_RECEIVED = struct.Struct("52xI")
"""In Linux's `tcp_info`: how many milliseconds ago."""
_KERNEL_TICK = 0.01
_TURNS_TO_CATCH_UP = 100


class Connection(H11Protocol):
    """uvicorn's own, which also lets a request see its socket."""

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        self.app_state = self.app_state | {"socket": transport.get_extra_info("socket")}
        self.conn = _Parser(h11.SERVER, self.conn._max_incomplete_event_size)
        super().connection_made(transport)


class _Parser(h11.Connection):
    """Each chunk costs the same however small, and even the body of a refused request is read."""

    _chunks = 0

    def next_event(self) -> Any:
        event = super().next_event()
        if isinstance(event, h11.Request):
            self._chunks = 0
        elif isinstance(event, h11.Data) and event.chunk_start:
            self._chunks += 1
            if self._chunks > MOST_CHUNKS:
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
