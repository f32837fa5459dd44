"""Locust's bidders crowd the last minute of an auction on loopback, on each database.

python -m benchmarks.deadline [--bidders 500] [--saves 3] [--servers 2]
"""

import argparse
import csv
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from datetime import UTC, datetime
from pathlib import Path

from benchmarks.faults import KINDS, database
from benchmarks.timing import timed
from tests.support.crashes import assert_borne_out
from tests.support.servers import Server

LOTS = [f"lot {n}" for n in range(200)]


def rush(servers: list[Server], folder: Path, bidders: int, saves: int) -> None:
    server = servers[-1]  # Each start replaces the link for the first organiser.
    owner, deadline = server.join(), round(time.time() + 70 + bidders / 25)
    closes = datetime.fromtimestamp(deadline, UTC).isoformat()
    path, seats = server.open_auction(owner, LOTS, bidders, deadline=closes)
    seat, key = seats[0]
    alone = statistics.median(
        timed(lambda: server.call("GET", f"{seat}/sheet", key))[0] for _ in range(21)
    )
    receipts = folder / "receipts"
    plan = {"seats": seats, "lots": LOTS, "deadline": deadline, "receipts": str(receipts)}
    plan |= {"saves": saves, "servers": [each.url for each in servers]}
    (folder / "plan").write_text(json.dumps(plan))
    command = [sys.executable, "-m", "locust", "-f", Path(__file__).with_name("locustfile.py")]
    command += [
        "--headless",
        f"--host={server.url}",
        f"--users={bidders}",
        f"--spawn-rate={bidders}",
    ]
    command += [f"--run-time={deadline + 3 - time.time():.0f}", f"--csv={folder / 'locust'}"]
    command += ["--stop-timeout=60", "--only-summary"]
    done = subprocess.run(
        command, env=os.environ | {"PLAN": str(folder / "plan")}, capture_output=True, text=True
    )

    print(f"  one request to the idle server: {1000 * alone:.1f} ms")
    with (folder / "locust_stats.csv").open() as file:
        for row in csv.DictReader(file):
            times = "".join(
                f"{row[share]:>7} ms ({share})" for share in ("50%", "95%", "99%", "100%")
            )
            print(
                f"  {row['Name']:20}{row['Request Count']:>6} sent{row['Failure Count']:>4} "
                f"failed{times}"
            )
    assert done.returncode == 0, done.stderr
    kept = [json.loads(line) for line in receipts.read_text().splitlines()]
    assert_borne_out(server.record(owner, path), kept)
    print(f"  the record is sound, and bears out all {len(kept):,} receipts")
    print(f"  {bidders * saves - len(kept):,} saves came too late", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bidders", type=int, default=500)
    parser.add_argument("--saves", type=int, default=3, help="by each bidder")
    parser.add_argument("--databases", nargs="+", choices=KINDS, default=KINDS)
    parser.add_argument("--servers", type=int, default=2, help="web processes")
    options = parser.parse_args()
    for kind in options.databases:
        print(kind)
        with ExitStack() as stack:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            _, settings = stack.enter_context(database(kind))
            servers = [
                stack.enter_context(Server(folder, f"{n}.log", workers=int(n == 0), **settings))
                for n in range(options.servers)
            ]
            rush(servers, folder, options.bidders, options.saves)


if __name__ == "__main__":
    main()
