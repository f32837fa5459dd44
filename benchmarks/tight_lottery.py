"""What the tight lottery keeps of the LP bound, beside the plain lottery.

python -m benchmarks.tight_lottery [CATS files]
"""

import sys
import tempfile
from pathlib import Path

import lotwise
from benchmarks.market import benchmark_market, welfare_by_ticket, write_csv
from benchmarks.timing import median_seconds
from mechanisms.model.bidbook import BidBook


def report(name: str, book: BidBook, scale: float | None) -> None:
    """Expected value and revenue, who was served in full, and the poorest ticket."""
    mechanism = "tight-lottery" if scale else "lottery"
    outcome = lotwise.clear(book, mechanism=mechanism, scale=scale, seed=1, all_prices=True)
    entries, held = outcome.lottery.entries, outcome.certificates or {}
    revenue = sum(float(entry.price) * entry.odds for entry in entries)
    thinned = {bidder for bidder in held if held[bidder].served < 1}
    full = 1 - len(thinned) / len(thinned | {entry.bidder for entry in entries})
    welfare, odds = welfare_by_ticket(outcome.to_dict()["lottery"])
    print(
        f"{name:34}{scale or 'plain':>6}{outcome.expected_welfare / outcome.lp_bound:8.3f}"
        f"{revenue / outcome.lp_bound:9.3f}{full:9.1%}{welfare.min() / (odds @ welfare):9.0%}",
        flush=True,
    )


def main() -> None:
    print(f"{'market':34} scale   value  revenue  in full  poorest")
    markets = {
        "10,000 bids": benchmark_market(10_000),
        "the same, no single-lot bids": benchmark_market(10_000, smallest_bundle=2),
    }
    for name, book in markets.items():
        for scale in (None, 1.5, 1.25, 1.1):
            report(name, book, scale)
    for scale in (None, 1.1):
        report("200 bidders, 40 lots of supply 10", benchmark_market(2_000, supply=10), scale)
    for path in map(Path, sys.argv[1:]):
        report(path.name, lotwise.read_bids(path), 1.5)
    for name, book in markets.items():
        with tempfile.TemporaryDirectory() as folder:
            write_csv(book, path := Path(folder, "bids.csv"))
            clear = ("clear", path, "--seed", 1, "--max-bundle", 3)
            plain, _ = median_seconds(*clear)
            for scale in ("1.5", "1.25"):
                tight, _ = median_seconds(*clear, "--mechanism", "tight-lottery", "--scale", scale)
                print(f"{name}, scale {scale}: {tight / plain:.2f} times the lottery's time")


if __name__ == "__main__":
    main()
