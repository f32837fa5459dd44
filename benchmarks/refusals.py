"""What a sender with no key can make one request cost, on every route of a new server.

python -m benchmarks.refusals [--before CHECKOUT]

The baseline is the same walk on the code in that folder. It needs Linux.
"""

import argparse
import re
import socket
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import product
from pathlib import Path
from urllib.parse import urlsplit

import httpx2
import psutil

from tests.support.bad_bodies import OPEN_PAGES, bad_bodies, routes
from tests.support.servers import Server
from web.http.admission import MOST_BYTES, SMALL_BYTES

_HEADERS = {"Authorization": "Bearer guess", "Cookie": "lotwise_browser=b; lotwise_session=guess"}


def cost(server: Server, send: Callable[[], object]) -> tuple[float, float]:
    """Seconds of CPU, and by how many megabytes the memory rose at most."""
    process = psutil.Process(server.process.pid)
    Path(f"/proc/{process.pid}/clear_refs").write_text("5")
    cpu, memory = sum(process.cpu_times()[:2]), process.memory_info().rss
    with suppress(httpx2.TransportError, ConnectionError):
        send()
    server.call("GET", "/key")  # By now the rest of a refused body has been read too.
    peak = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())[1]
    return sum(process.cpu_times()[:2]) - cpu, (int(peak) * 1024 - memory) / 1e6


def walk(server: Server) -> dict[str, tuple[float, float]]:
    found = {}
    for route, size in product(routes(), (SMALL_BYTES, MOST_BYTES)):
        if route.startswith("POST") and route.split()[1] in OPEN_PAGES:
            continue
        bodies = list(bad_bodies(size).items())
        for name, (kind, body) in bodies[:1] if route.startswith("GET") else bodies:
            headers = _HEADERS | {"Content-Type": kind}
            found[f"{route}, {size:,} bytes of {name}"] = cost(
                server, _send(server, route, content=body, headers=headers)
            )
    login = {"email": "nobody@example.org", "password": "a wrong password"}
    found["a wrong password"] = cost(server, _send(server, "POST /api/v1/tokens", json=login))
    crumbs = (b" " for _ in range(100_000))
    found["chunks of one byte"] = cost(
        server, _send(server, "POST /api/v1/auctions", content=crumbs)
    )
    for size in (60_000, 250_000):
        heads = {
            "query": f"GET /sign-in?{'a&' * (size // 2)} HTTP/1.1",
            "path": f"GET /static/{'a/' * (size // 2)} HTTP/1.1",
            "cookies": f"GET / HTTP/1.1\r\nCookie: {'a=b;' * (size // 4)}",
            "ranges": f"GET /static/base.css HTTP/1.1\r\nRange: bytes=0-0{',2-2' * (size // 4)}",
            "headers": "GET / HTTP/1.1" + "\r\na:b" * (size // 5),
        }
        for name, head in heads.items():
            found[f"{size:,} bytes of {name}"] = cost(server, partial(_send_head, server, head))
    return found


def _send(server: Server, route: str, **request: object) -> Callable[[], object]:
    method, path = route.split()
    url = server.url + re.sub(r"{\w+}", "0", path)
    return partial(server.client.request, method, url, **request)


def _send_head(server: Server, head: str) -> None:
    with socket.create_connection(("127.0.0.1", urlsplit(server.url).port)) as connection:
        connection.sendall(f"{head}\r\nHost: x\r\nConnection: close\r\n\r\n".encode())
        while connection.recv(1 << 16):
            pass


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--before", type=Path, metavar="CHECKOUT")
    options = parser.parse_args()
    for source in [None, options.before] if options.before else [None]:
        with (
            tempfile.TemporaryDirectory() as folder,
            Server(Path(folder), source=source, workers=0) as server,
        ):
            found = walk(server)
        print(f"{'Before' if source else 'Now'}, the dearest of {len(found):,} requests:")
        for measure in (0, 1):
            for name in sorted(found, key=lambda name: -found[name][measure])[:4]:
                print(f"  {found[name][0]:6.2f} s {found[name][1]:6.0f} MB  {name}", flush=True)


if __name__ == "__main__":
    main()
