"""Bidders who all save just before a deadline, and a few just after it, on real sockets.

Each opens a new connection. Half use the API, and half the page's form. The time of each last byte
is noted, so whether a save was in time does not depend on how busy this machine is.
"""

import asyncio
import json
import random
import re
import time
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from urllib.parse import urlencode, urlsplit

from tests.support.crashes import assert_borne_out, random_bids

LOTS = [f"lot {n}" for n in range(200)]
MARGIN = 0.02
"""A stamp is never early, but on a busy machine it may be late by this much."""


@dataclass
class Save:
    seat: str
    key: str
    request: bytes
    begin: float
    end: float
    """Both are seconds from the deadline: when its first bytes are to go, and its last."""
    before_last_byte: float = 0
    after_last_byte: float = 0
    seconds: float = 0
    status: int = 0

    @property
    def was_taken(self):
        return self.status in (200, 303)

    async def send(self, url, deadline):
        await asyncio.sleep(deadline + self.begin - time.time())
        with suppress(ConnectionError, IndexError):  # Its server was killed.
            await self._exchange(url, deadline)

    async def _exchange(self, url, deadline):
        reader, writer = await asyncio.open_connection("127.0.0.1", urlsplit(url).port)
        rest = self.request
        if self.end > self.begin:
            writer.write(rest[:-1])
            rest = rest[-1:]
            await asyncio.sleep(deadline + self.end - time.time())
        self.before_last_byte = time.time() - deadline
        writer.write(rest)
        self.after_last_byte = time.time() - deadline
        self.status = int((await reader.read()).split()[1])
        self.seconds = time.time() - deadline - self.after_last_byte
        writer.close()
        await writer.wait_closed()


class Rush:
    """`bidders` save in the last `seconds`. Of the `late` ones, half began their upload in time."""

    def __init__(self, servers, owner, bidders, seconds, late=20):
        self.servers, self.owner, self.seconds = servers, owner, seconds
        self.server, rng = servers[0], random.Random(0)
        first = datetime.fromtimestamp(time.time() + 3600, UTC).isoformat()
        self.path, seats = self.server.open_auction(
            owner, LOTS, bidders + late, opens=False, deadline=first
        )
        ends = [-rng.uniform(MARGIN, seconds) for _ in range(bidders)]
        ends += [rng.uniform(0.001, 0.2) for _ in range(late)]
        csrf = self._csrf()
        self.saves = []
        for n, ((seat, key), end) in enumerate(zip(seats, ends, strict=True)):
            bids = random_bids(rng, LOTS, 10)
            request = _by_api(seat, key, bids) if n % 2 else _by_form(seat, key, bids[0], csrf)
            self.saves.append(
                Save(seat, key, request, -seconds if end > 0 and n % 4 < 2 else end, end)
            )

    def open(self, lead=1.5):
        self.deadline = time.time() + self.seconds + lead
        closes = datetime.fromtimestamp(self.deadline, UTC).isoformat()
        self.server.call("PUT", self.path, self.owner, title="Sale", deadline=closes, max_bundle=3)
        self.server.call("POST", f"{self.path}/open", self.owner)

    def run(self):
        async def together():
            urls = [server.url for server in self.servers]
            await asyncio.gather(
                *(s.send(urls[n // 2 % len(urls)], self.deadline) for n, s in enumerate(self.saves))
            )

        asyncio.run(together())

    @property
    def in_time(self):
        return [save for save in self.saves if save.after_last_byte <= -MARGIN]

    @property
    def late(self):
        return [save for save in self.saves if save.before_last_byte >= 0]

    def audit(self):
        """The record, once it is found to hold every save that was taken, and none that was not."""
        record = self.server.record(self.owner, self.path)
        taken = [save for save in self.saves if save.was_taken]
        receipts = [self.server.call("GET", f"{s.seat}/sheet", s.key)["receipt"] for s in taken]
        unanswered = sum(not save.status for save in self.in_time)
        assert len(taken) <= len(record["sheets"]) <= len(taken) + unanswered
        assert_borne_out(record, receipts)
        return record

    def _csrf(self):
        page = self.server.client.get(
            f"{self.server.url}/sign-in", headers={"Cookie": "lotwise_browser=b"}
        )
        return re.search(r'name="csrf" value="([^"]*)"', page.text)[1]


def _by_api(seat, key, bids):
    headers = f"Authorization: Bearer {key}\r\nContent-Type: application/json"
    return _request(f"PUT /api/v1{seat}/sheet", headers, json.dumps({"version": 0, "bids": bids}))


def _by_form(seat, key, bid, csrf):
    headers = f"Cookie: lotwise_browser=b; lotwise_bidder={key}\r\n"
    headers += "Content-Type: application/x-www-form-urlencoded"
    fields = {"csrf": csrf, "version": 0, "request": "r", "lot": bid["lots"], "bid": bid["amount"]}
    page = seat.replace("bidders", "bid")
    return _request(f"POST {page}/add", headers, urlencode(fields, doseq=True))


def _request(line, headers, body):
    head = f"{line} HTTP/1.1\r\nHost: 127.0.0.1\r\nConnection: close\r\n{headers}"
    return f"{head}\r\nContent-Length: {len(body)}\r\n\r\n{body}".encode()
