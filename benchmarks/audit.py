"""Time an audit against the clearing that it checks, and weigh the record.

python -m benchmarks.audit [--bids 10000] [--smallest-bundle 1]
"""

import argparse
import json
import tempfile
from pathlib import Path

from benchmarks.market import MAX_BUNDLE, SIZES, benchmark_market, write_csv
from benchmarks.timing import median_seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bids", type=int, choices=SIZES, default=10_000)
    parser.add_argument("--smallest-bundle", type=int, choices=(1, 2, 3), default=1)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bids, record = Path(folder, "bids.csv"), Path(folder, "record.json")
        write_csv(benchmark_market(options.bids, smallest_bundle=options.smallest_bundle), bids)
        clear = ("clear", bids, "--seed", 1, "--max-bundle", MAX_BUNDLE)
        plain, _ = median_seconds(*clear)
        recorded, _ = median_seconds(*clear, "--record", record)
        audit, printed = median_seconds("audit", record)
        size = record.stat().st_size
    for name, seconds in {"clear": plain, "clear --record": recorded, "audit": audit}.items():
        print(f"{name:18}{seconds:8.2f} s{seconds / plain:8.2f} times the clearing")
    print(f"record {size / 10**6:.1f} MB")
    print(
        "not passed:", [c["name"] for c in json.loads(printed)["claims"] if c["status"] != "passed"]
    )


if __name__ == "__main__":
    main()
