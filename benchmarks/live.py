"""How soon a bid shows on every screen of an ascending auction, on loopback.

python -m benchmarks.live [--seconds 60] [--tracts 20] [--databases SQLite] [--servers 1 2]

Each screen makes the requests that a browser would, but draws nothing. A wait runs from just before
a bid's form is sent until a screen has received a state that holds it. The baseline is the same
bids with one watcher, and no bidder's page left open.
"""

import argparse
import asyncio
import html
import json
import random
import re
import sys
import tempfile
import time
from bisect import bisect_left
from contextlib import ExitStack
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from itertools import islice, product
from pathlib import Path
from urllib.parse import urlencode, urlsplit

import numpy as np
from numpy.typing import ArrayLike

from benchmarks.deadline import cpu_of
from benchmarks.farm import FARMS, wishes
from benchmarks.faults import KINDS, database
from mechanisms.formats.ascending import Ascending
from mechanisms.model.ascending_settings import AscendingSettings
from mechanisms.model.bidbook import Bid, BidBook, Lot
from tests.support.servers import Server
from web.server import allow_many_connections

_EVENT = re.compile(rb"event: (\w+)\ndata: (.*)\n")
_NEWEST = re.compile(rb'(?:"recent":|data-part="recent").*?data-bid=\\?"(\d+)', re.DOTALL)
_HIDDEN = re.compile(r'(?:type="hidden"|<button(?= name="warned")) name="(\w+)" value="([^"]*)"')
_GIVE_UP = 10
_FETCHES = list[asyncio.Task[float]]()
"""The requests that bidders' pages made by themselves."""


class Screen:
    """A watcher's browser. `newest` has each bid that headed its recent bids, and `times` when."""

    def __init__(self, server: Server, base: str, page: str, key: str = "") -> None:
        self.port, self.base, self.page = urlsplit(server.url).port, base, page
        self.cookie = f"Cookie: lotwise_browser=b; lotwise_bidder={key}\r\n"
        self.newest, self.times, self.fields = [0], [0.0], dict[str, str]()
        self.idle = list[tuple[asyncio.StreamReader, asyncio.StreamWriter]]()
        self.stream: asyncio.Task[None] | None = None
        self.requests = 0

    def head(self, line: str, more: str = "") -> bytes:
        self.requests += 1
        return f"{line} HTTP/1.1\r\nHost: 127.0.0.1\r\n{self.cookie}{more}\r\n".encode()

    async def ask(self, line: str, more: str = "", body: str = "") -> tuple[str, str]:
        """The answer's head and body, on a connection that is kept."""
        was_idle = bool(self.idle)
        pair = (
            self.idle.pop() if was_idle else await asyncio.open_connection("127.0.0.1", self.port)
        )
        try:
            pair[1].write(self.head(line, more) + body.encode())
            head = (await pair[0].readuntil(b"\r\n\r\n")).decode()
        except (ConnectionError, asyncio.IncompleteReadError):
            pair[1].close()
            if not was_idle:
                raise
            self.requests -= 1
            return await self.ask(line, more, body)
        if int(head[9:12]) >= 429:
            sys.exit(f"{line} got {head[9:12]}.")
        length = re.search(r"content-length: (\d+)", head)
        text = (await pair[0].readexactly(int(length[1]) if length else 0)).decode()
        self.idle.append(pair)
        self.fields |= {name: html.unescape(value) for name, value in _HIDDEN.findall(text)}
        return head, text

    async def load(self, address: str, *, stays: bool) -> None:
        """A page, a check on each cached file whose address has no version, and then its stream."""
        _, page = await self.ask(f"GET {address}")
        self.saw(page.encode())
        for file in dict.fromkeys(re.findall(r'"(/static/[^"?]+)"', page)):
            await self.ask(f"GET {file}", "If-Modified-Since: Fri, 01 Jan 2100 00:00:00 GMT\r\n")
        self.stream = asyncio.create_task(self.listen()) if stays else None

    async def listen(self) -> None:
        reader, writer = await asyncio.open_connection("127.0.0.1", self.port)
        writer.write(self.head(f"GET {self.base}/events"))
        unread = b""
        try:
            while received := await reader.read(1 << 20):
                whole, end, unread = (unread + received).rpartition(b"\n\n")
                for name, data in _EVENT.findall(whole + end):
                    self.saw(data)
                    self.heard(name, data)
        finally:
            writer.close()

    def saw(self, content: bytes) -> None:
        place = max(content.find(b'"recent"') - len("data-part="), 0)
        if (found := _NEWEST.search(content, place)) and int(found[1]) > self.newest[-1]:
            self.newest.append(int(found[1]))
            self.times.append(time.monotonic())

    def heard(self, name: bytes, data: bytes) -> None:
        """A watcher's page asks for nothing."""

    def time_of(self, number: int) -> float:
        place = bisect_left(self.newest, number)
        return self.times[place] if place < len(self.times) else np.inf

    def close(self) -> None:
        if self.stream:
            self.stream.cancel()


class BiddersScreen(Screen):
    """It also asks for its own parts when web/static/bid-entry.js would. It has tracts picked."""

    paddle, pace, asked_at, typed = 0, 1.0, 0.0, "lot=T0&lot=T1"
    leads: list[bytes] | None = None
    due: asyncio.TimerHandle | None = None

    def heard(self, name: bytes, data: bytes) -> None:
        if name == b"time":
            self.pace = json.loads(data)["pace"]
            return
        leads = re.findall(rb'"number":(\d+),"paddle":%d,' % self.paddle, data)
        wait = self.asked_at + self.pace - time.monotonic() if leads == self.leads else 0
        self.leads, loop = leads, asyncio.get_running_loop()
        if not self.due or loop.time() + wait < self.due.when():
            if self.due:
                self.due.cancel()
            self.due = loop.call_later(
                wait, lambda: _FETCHES.append(loop.create_task(self.refresh()))
            )

    async def refresh(self) -> float:
        if self.due:
            self.due.cancel()
        self.due, self.asked_at = None, (start := time.monotonic())
        await self.ask(f"GET {self.page}/own?{self.typed}")
        return time.monotonic() - start

    async def bid(self, bid: Bid, *, stays: bool) -> tuple[int, float] | None:
        """Pick, type, send, and confirm if asked. Gives the bid's number and when it was sent."""
        entry = {"lot": bid.lots, "amount": bid.amount}
        for typed in ({"lot": bid.lots}, entry):
            self.typed = urlencode(typed, doseq=True)
            await self.refresh()
        self.close()
        for _ in range(2):
            sent, body = time.monotonic(), urlencode(self.fields | entry, doseq=True)
            more = "Content-Type: application/x-www-form-urlencoded\r\n"
            more += f"Content-Length: {len(body)}\r\n"
            head, _page = await self.ask(f"POST {self.page}", more, body)
            if placed := re.search(r"location: (\S+placed=(\d+))", head):
                break
        self.leads = None
        await self.load(placed[1] if placed else self.page, stays=stays)
        return (int(placed[2]), sent) if placed else None

    def close(self) -> None:
        if self.due:
            self.due.cancel()
            self.due = None
        super().close()


def planned(tracts: int, count: int) -> list[Bid]:
    """Bids on the benchmark farm's bundles, each at its level if they arrive in this order."""
    rows, columns, increment = FARMS[tracts]
    book = BidBook(tuple(Lot(f"T{n}") for n in range(tracts)), ())
    auction = Ascending.of(book, AscendingSettings(increment=Decimal(increment)))
    for wish in islice(wishes(rows, columns, random.Random(0)), count):
        least = max(auction.least(wish.bidder, wish.lots) or 0, increment)
        auction = auction.place(replace(wish, amount=Decimal(least)))
    return list(auction.bids)


def opened(servers: list[Server], owner: str, tracts: int, bidders: int) -> tuple[str, list]:
    """The board's address, and the bidders' screens, spread over the servers."""
    server, (_, columns, increment) = servers[0], FARMS[tracts]
    terms = {"title": "Farm", "deadline": (datetime.now(UTC) + timedelta(hours=2)).isoformat()}
    terms |= {"format": "ascending", "increment": str(increment), "measure": "Acres"}
    path = f"/auctions/{server.call('POST', '/auctions', owner, **terms, public_board=True)['id']}"
    lots = [{"name": f"T{n}", "details": {"Acres": "80"}} for n in range(tracts)]
    server.call("PUT", f"{path}/lots", owner, lots=lots)
    features = []
    for n in range(tracts):
        corners = ((0, 0), (1, 0), (1, 1), (0, 1), (0, 0))
        ring = [[(n % columns + x) / 100, (n // columns + y) / 100] for x, y in corners]
        shape = {"type": "Polygon", "coordinates": [ring]}
        features.append({"type": "Feature", "properties": {"name": f"T{n}"}, "geometry": shape})
    server.call("PUT", f"{path}/map", owner, type="FeatureCollection", features=features)
    server.call("POST", f"{path}/open", owner)
    names, screens = [{"name": f"bidder {n}"} for n in range(bidders)], []
    for n, invited in enumerate(server.call("POST", f"{path}/bidders", owner, bidders=names)):
        seat, base = f"/bidders/{invited['id']}", f"/bid/{invited['id']}"
        key = server.call("POST", f"{seat}/accept", token=invited["token"])["token"]
        screens.append(BiddersScreen(servers[n % len(servers)], base, f"{base}/live", key))
        screens[-1].paddle = server.call("GET", f"{seat}/live", key)["paddle"]
    return path.replace("auctions", "board"), screens


async def measure(
    servers: list[Server], owner: str, bids: list[Bid], options: argparse.Namespace, crowd: bool
) -> str:
    board, bidders = opened(servers, owner, options.tracts, options.bidders if crowd else 40)
    watchers = [Screen(servers[n % len(servers)], board, board) for n in range(options.watchers)]
    screens = [*watchers, *bidders] if crowd else watchers[-1:]
    for screen in dict.fromkeys([*screens, *bidders]):
        await screen.load(screen.page, stays=screen in screens)
    await bidders[-1].bid(bids[0], stays=crowd)  # The first bid loads what all the others use.
    await asyncio.sleep(2)
    await asyncio.gather(*_FETCHES)
    _FETCHES.clear()
    start = time.monotonic()
    before = cpu_of(servers), time.process_time(), sum(each.requests for each in bidders)

    async def place(n: int) -> tuple[int, float] | None:
        await asyncio.sleep(start + (n - 1) / options.rate - time.monotonic())
        return await bidders[n % len(bidders)].bid(bids[n], stays=crowd)

    placed = [each for each in await asyncio.gather(*map(place, range(1, len(bids)))) if each]
    if len(placed) < len(bids) / 2:
        sys.exit(f"Only {len(placed)} bids were taken.")
    seconds, last = time.monotonic() - start, max(placed)[0]
    while min(s.newest[-1] for s in screens) < last:
        if time.monotonic() > start + seconds + _GIVE_UP:
            break
        await asyncio.sleep(0.05)
    after = cpu_of(servers), time.process_time(), sum(each.requests for each in bidders)
    cpu, own, requests = ((b - a) / len(placed) for a, b in zip(before, after, strict=True))
    for screen in [*screens, *bidders]:
        screen.close()
    fetches = await asyncio.gather(*_FETCHES)
    _FETCHES.clear()
    for _, writer in (pair for screen in {*screens, *bidders} for pair in screen.idle):
        writer.close()
    waits = np.array([[s.time_of(n) - sent for s in screens] for n, sent in placed])
    in_time = waits <= 1
    lines = [
        f"screens: {len(screens)}; {len(placed)} of {len(bids) - 1} bids taken in {seconds:.1f} s",
        f"{in_time.mean():.2%} within a second (worst bid: {in_time.mean(axis=1).min():.1%})",
        f"a bid shows in {_percentiles(waits)}",
        *([f"a bidder's own parts follow in {_percentiles(fetches)}"] if fetches else []),
        f"for each bid, {requests:.1f} requests and {1000 * cpu:.0f} ms of the web processes' CPU "
        f"({1000 * own:.0f} ms of the screens')",
    ]
    return "\n  ".join(lines)


def _percentiles(seconds: ArrayLike) -> str:
    cuts = {n: np.percentile(seconds, n, method="higher") for n in (50, 95, 99, 100)}
    return ", ".join(f"{1000 * cut:,.0f} ms ({share}%)" for share, cut in cuts.items())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in {"bidders": 200, "watchers": 500, "rate": 10, "seconds": 60}.items():
        parser.add_argument(f"--{name}", type=int, default=default)
    parser.add_argument("--tracts", type=int, choices=FARMS, default=20)
    parser.add_argument("--databases", nargs="+", choices=KINDS, default=KINDS)
    parser.add_argument("--servers", nargs="+", type=int, default=[1, 2], help="web processes")
    options = parser.parse_args()
    allow_many_connections()
    bids = planned(options.tracts, options.rate * options.seconds + 1)
    for kind, count in product(options.databases, options.servers):
        with ExitStack() as stack:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            _, settings = stack.enter_context(database(kind))
            servers = [
                stack.enter_context(Server(folder, f"{n}.log", workers=int(n == 0), **settings))
                for n in range(count)
            ]
            owner = servers[-1].join()
            for crowd in (False, True):
                found = asyncio.run(measure(servers, owner, bids, options, crowd))
                print(f"{kind}, {count} web process{'es' * (count > 1)}, {found}", flush=True)


if __name__ == "__main__":
    main()
