"""One book under every mechanism, side by side. A lottery counts with its exact expectation."""

import math
import time
from collections import Counter
from dataclasses import asdict, dataclass, replace
from itertools import pairwise
from typing import Any

from auctions.compute import executors
from auctions.compute.time_limits import check_time_limit, countdown
from mechanisms import registry
from mechanisms.model.bidbook import BidBook
from mechanisms.model.context import Context, Progress, silent
from mechanisms.model.outcome import Outcome
from mechanisms.model.rules import Rules
from mechanisms.registry import Mechanism
from mechanisms.wording.quoting import sentence
from mechanisms.wording.vocabulary import words_for
from solvers.model.errors import SolverError

CAVEAT = (
    "Every mechanism got the same bids. Where lies pay, real bidders would bid "
    "differently, and the "
    "organiser would get less than is shown."
)


@dataclass(frozen=True, kw_only=True)
class Trial:
    """One mechanism's result, on average over its tickets; or why it has none.

    `spread` is the standard deviation of the value over tickets, and `sold` counts units of lots.
    In a procurement, `value` is the ceilings less the asks, and `savings` the same less the cost.
    """

    mechanism: str
    guarantee: str
    refusal: str | None = None
    value: float | None = None
    revenue: float | None = None
    savings: float | None = None
    sold: float | None = None
    spread: float | None = None
    seconds: float | None = None
    optimal: bool = True


@dataclass(frozen=True)
class Trials:
    """Every mechanism on one book. `supply` is all the units that there are."""

    mechanisms: tuple[Trial, ...]
    lp_bound: float
    supply: int
    procurement: bool
    warnings: tuple[str, ...]
    reading: tuple[str, ...] = ()
    """How the bids were read."""
    decimals: int = 2
    """Those of the currency, to which the figures are shown."""

    def to_dict(self) -> dict[str, Any]:
        """The object that `lotwise compare --json` prints."""
        trials = [asdict(trial) for trial in self.mechanisms]
        found = asdict(self) | {"mechanisms": trials, "warnings": list(self.warnings)}
        del found["reading"]
        return {"reading": list(self.reading), **found}

    def table(self, *, titles: bool = False) -> tuple[list[str], list[list[str]]]:
        """Headings and rows, of which the first two columns are text. Mechanisms go by the names
        that one types, or by their `titles`."""
        words = words_for(self.procurement)
        money = [sentence(words.value), "Of bound", sentence(words.revenue)]
        money += ["Savings"] * self.procurement
        rows = [
            [
                registry.described(words)[trial.mechanism].title if titles else trial.mechanism,
                trial.guarantee,
                f"{trial.value:,.{self.decimals}f}",
                f"{trial.value / self.lp_bound:.0%}" if self.lp_bound else "–",
                f"{trial.revenue:,.{self.decimals}f}",
                *([f"{trial.savings:,.{self.decimals}f}"] if self.procurement else []),
                f"{trial.sold:,.1f}".removesuffix(".0"),
                f"±{trial.spread:,.{self.decimals}f}" if trial.spread else "0",
                f"{trial.seconds:.2f}",
            ]
            for trial in self.mechanisms
            if trial.value is not None
        ]
        return ["Mechanism", "Guarantee", *money, f"Lots {words.sold}", "Spread", "Seconds"], rows


def compare(book: BidBook, rules: Rules, seconds: float, progress: Progress = silent) -> Trials:
    """Each exact mechanism may search for so many seconds. Once one has not found the best
    allocation in that time, the others that need it are not tried."""
    check_time_limit(seconds)
    rules = rules.for_book(book)
    rules.check(book)
    known, trials, too_slow = list(registry.described(rules.words).values()), [], False
    bound = _loaded_and_bounded(book, rules)
    for done, mechanism in enumerate(known):
        progress(f"Clearing by {mechanism.name}", done, len(known))
        trial = Trial(mechanism=mechanism.name, guarantee=mechanism.guarantee or mechanism.summary)
        if reasons := mechanism.why_not(rules.in_use(book)):
            trial = replace(trial, refusal=reasons[0])
        elif mechanism.exact and too_slow:
            trial = replace(
                trial, refusal=f"{mechanism.called} needs the same search, so was not run."
            )
        else:
            trial, too_slow = _tried(trial, mechanism, book, rules, seconds, too_slow)
        trials.append(trial)
    supply = sum(lot.supply for lot in book.lots)
    decimals = book.unit.decimals if book.currency else 2
    return Trials(
        tuple(trials), bound, supply, book.procurement, book.warnings, book.reading, decimals
    )


def _loaded_and_bounded(book: BidBook, rules: Rules) -> float:
    """The LP bound. It is solved first, so that no mechanism is timed loading libraries."""
    from mechanisms.model.market import Market
    from solvers.lp.relaxation import solve_lp
    from solvers.packing import slicing

    slicing.load()
    market = Market.of(book, rules)
    return market.bound(solve_lp(market.graph).value)


def _tried(
    trial: Trial, mechanism: Mechanism, book: BidBook, rules: Rules, seconds: float, too_slow: bool
) -> tuple[Trial, bool]:
    started = time.perf_counter()
    try:
        with executors.for_prices(None) as jobs:
            left = countdown(rules.search_seconds(seconds))
            context = Context(draw=lambda _: 0, seconds_left=left, all_prices=True, jobs=jobs)
            outcome = mechanism.run(book, mechanism.own(rules), context)
    except SolverError as error:
        cause = str(error).removesuffix(".")
        return replace(trial, refusal=f"{mechanism.called} failed: {cause}."), too_slow
    measured = replace(
        trial,
        guarantee=_guarantee(trial.guarantee, outcome),
        seconds=time.perf_counter() - started,
        value=outcome.expected_welfare,
        revenue=round(math.fsum(float(c.price) * c.odds for c in outcome.chances), 9),
        savings=_savings(outcome),
        sold=round(math.fsum(len(c.key[1]) * c.odds for c in outcome.chances), 9),
        spread=_spread(outcome),
        optimal=outcome.optimal,
    )
    return measured, too_slow or not outcome.allocation_proved


def _savings(outcome: Outcome) -> float | None:
    book = outcome.book
    saved = (book.net_units(c.key[1], c.price) * c.odds for c in outcome.chances)
    return round(math.fsum(saved) * book.unit_size, 9) if book.procurement else None


def _guarantee(promised: str, outcome: Outcome) -> str:
    if not outcome.optimal:
        return "none: stopped at the time limit"
    if held := outcome.certificates:
        full = sum(certificate.served == 1 for certificate in held.values())
        return (
            f"honesty was best for {full:,} of {len(held):,} bidders, at scale "
            f"{outcome.rules.scale}"
        )
    return promised


def _spread(outcome: Outcome) -> float:
    if not (lottery := outcome.lottery):
        return 0.0
    changes = Counter({0: 0, lottery.tickets: 0})
    for entry in lottery.entries:
        weight = outcome.book.net_units(entry.lots, entry.bid)
        for start, end in entry.ranges:
            changes[start] += weight
            changes[end] -= weight
    value = total = squares = 0
    for start, end in pairwise(sorted(changes)):
        value += changes[start]
        total, squares = total + value * (end - start), squares + value**2 * (end - start)
    deviation = math.sqrt((squares * lottery.tickets - total**2) / lottery.tickets**2)
    return deviation * float(outcome.book.unit.amount(1))
