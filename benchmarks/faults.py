"""Kill a server at random moments, and fill a real disk under it, on each database.

python -m benchmarks.faults [--kills 100] [--live-kills 10] [--small-disk FOLDER]

The folder must be on a disk of its own, of about 100 MB, such as a tmpfs. It is filled to the last
byte.
"""

import argparse
import random
import shutil
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from datetime import UTC, datetime
from itertools import count
from pathlib import Path

from tests.support.crashes import LOTS, Ordeal, assert_borne_out, random_bids
from tests.support.live_crashes import LiveSale
from tests.support.postgres import Postgres
from tests.support.rush import Rush
from tests.support.servers import Server, wait_for

KINDS = ("SQLite", "PostgreSQL")
_SMALL = 2**30


@contextmanager
def database(
    kind: str, under: Path | None = None
) -> Iterator[tuple[Postgres | None, dict[str, str]]]:
    """A database that syncs to disk, and the settings that choose it."""
    with Postgres(under, durable=True) if kind == "PostgreSQL" else nullcontext() as postgres:
        yield postgres, {"database_url": postgres.new_database()} if postgres else {}


def fill_the_disk(kind: str, disk: Path, logs: Path) -> str:
    with (
        tempfile.TemporaryDirectory(dir=disk) as folder,
        database(kind, disk) as (postgres, settings),
        Server(logs, data=folder, **settings) as server,
    ):
        path, seats = server.open_auction(owner := server.join(), LOTS, 50)
        ballast, receipts, rng = Path(folder, "ballast"), [], random.Random(0)
        for number in count():
            if number == 20:
                with suppress(OSError), ballast.open("wb", buffering=0) as file:
                    while file.write(bytes(4096)):
                        pass
            (seat, key), version = seats[number % 50], number // 50
            answer = server.request(
                "PUT", f"{seat}/sheet", key, version=version, bids=random_bids(rng)
            )
            if not answer.is_success:
                break
            receipts.append(answer.json()["receipt"])
        health = server.client.get(f"{server.url}/health").status_code
        ballast.unlink()
        if postgres:  # It shuts down if its own log cannot be written.
            postgres.stop()
            postgres.start()
        wait_for(lambda: server.request("POST", f"{path}/close", owner).is_success)
        assert_borne_out(server.record(owner, path), receipts)
    said = answer.json()["error"]["message"]
    return (
        f'{answer.status_code} "{said}" /health: {health}. '
        f"All {len(receipts)} receipts were borne out."
    )


def kill_at_the_deadline(kind: str, folder: Path) -> str:
    """One of two web processes dies in a rush, and the other must close without it."""
    with (
        database(kind) as (_, settings),
        Server(folder, data=folder / "rush", **settings) as one,
        Server(folder, "other.log", data=folder / "rush", workers=0, **settings) as other,
    ):
        rush = Rush([one, other], other.join(), bidders=600, seconds=2)
        rush.open()
        threading.Timer(rush.deadline - time.time(), other.kill).start()
        rush.run()
        rush.audit()
    answers = Counter(save.status for save in rush.in_time)
    assert set(answers) <= {0, 200, 303}
    assert not any(save.was_taken for save in rush.late)
    return f"{answers[0]} saves got no answer; all {answers[200] + answers[303]} others count."


def interrupt_a_live_auction(kind: str, folder: Path, kills: int) -> str:
    """The first outage outlasts the deadline. Then one of two processes dies, which is no outage;
    and PostgreSQL is stopped for a moment, which is one."""
    with database(kind) as (postgres, settings):
        server, rng = Server(folder, data=folder / "live", **settings), random.Random(0)
        with server:
            sale = LiveSale(server, server.join(), seconds=10)
            struck = sale.bid_until(server.kill)
        time.sleep(max((sale.last_told_end - struck).total_seconds(), 0) + 1)
        for _ in range(kills - 1):
            with server:
                sale.assert_made_good(struck, datetime.now(UTC))
                struck = sale.bid_until(server.kill, rng.randint(1, 40))
        with server:
            sale.assert_made_good(struck, datetime.now(UTC))
            with Server(folder, "other.log", data=folder / "live", workers=0, **settings) as other:
                sale.bid_until(other.kill)
            time.sleep(10)
            assert len(sale.outages()) == kills
            if postgres:
                struck = sale.bid_until(postgres.stop)
                postgres.start()
                back = datetime.now(UTC)
                wait_for(lambda: server.client.get(f"{server.url}/health").is_success)
                wait_for(lambda: len(sale.outages()) > kills)
                sale.assert_made_good(struck, back)
            outages = len(sale.outages())
            sale.call("POST", "/close")
            sale.assert_sound()
    return (
        f"{outages} outages were given back; all {len(sale.acknowledged)} receipts are borne out."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--live-kills", type=int, default=10)
    parser.add_argument("--small-disk", type=Path)
    parser.add_argument("--databases", nargs="+", choices=KINDS, default=KINDS)
    options = parser.parse_args()
    if options.small_disk and shutil.disk_usage(options.small_disk).total > _SMALL:
        parser.error("that disk holds over a gigabyte, and is probably not one to fill")
    for kind in options.databases:
        with tempfile.TemporaryDirectory() as folder:
            if options.small_disk:
                print(f"{kind}, full disk:", fill_the_disk(kind, options.small_disk, Path(folder)))
            print(f"{kind}, killed at the deadline:", kill_at_the_deadline(kind, Path(folder)))
            if options.live_kills:
                said = interrupt_a_live_auction(kind, Path(folder), options.live_kills)
                print(f"{kind}, ascending:", said, flush=True)
            if options.kills:
                with database(kind) as (_, settings):
                    counts = Ordeal(Path(folder), **settings).run(options.kills)
                print(
                    kind,
                    *(f"{n:8,} {what}" for what, n in sorted(counts.items())),
                    sep="\n",
                    flush=True,
                )


if __name__ == "__main__":
    main()
