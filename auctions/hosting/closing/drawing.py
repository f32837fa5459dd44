"""Running a closed auction's mechanism: publish the lottery, wait for the public value, draw."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import cast

from auctions.clearing.alternative import find_alternative
from auctions.clearing.draw import luck_from_seed, ticket_from_seed
from auctions.clearing.explanation import cut_short
from auctions.compute import executors
from auctions.compute.time_limits import countdown
from auctions.hosting.bidding import auction_log
from auctions.hosting.closing import public_value
from auctions.hosting.closing.leases import Lease
from auctions.hosting.closing.results import closed_auction
from auctions.hosting.server.logs import LOG
from auctions.records import drand, writing
from auctions.records import format as fmt
from auctions.records.canonical import canonical, digest
from auctions.storage.tables import Auction, StoredRecord
from mechanisms.model.bidbook import Bid
from mechanisms.model.context import Context
from mechanisms.model.outcome import Outcome
from mechanisms.model.proof import Plan
from solvers.model.errors import SolverError


class AwaitingValueError(Exception):
    """The job was put aside until its public value comes, and will then start over."""


def drawn_outcome(lease: Lease, time_limit: float) -> Outcome:
    """The stored outcome; or else a new one, stored together with its record."""
    with lease.held(write=False) as (access, job):
        auction, closed = access.auction, closed_auction(access)
        stored, retries = job.outcome, job.retries
        if stored:
            return Outcome.from_dict(stored, closed.book)
        drawing = _Drawing(lease, auction, writing.RecordWriter(auction_log.counted_sheets(access)))
    rule = auction.rules.at_time_limit
    # Under an announced rule, retries must not let the organiser choose how long the search runs.
    seconds = time_limit * (1 if rule else 2 ** min(retries, 10))
    warn = partial(LOG.warning, "Prices are worked out here, because %s")
    with executors.if_reachable(lease.host.settings.scheduler, warn) as jobs:
        context = Context(
            draw=drawing.draw,
            luck=drawing.luck,
            commit=drawing.commit,
            seconds_left=clock(lease, seconds, goes_on=rule == "continue"),
            proof=bool(auction.opening_hash),
            progress=lease.report,
            sealed=True,
            jobs=jobs,
        )
        outcome = closed.clear(context)
    if not outcome.optimal:
        outcome = _accepted(outcome, auction, seconds)
    seed = drawing.seed if outcome.lottery else auction.seed if outcome.ties else None
    outcome = replace(outcome, seed=seed, alternative_of=find_alternative)
    record, stored = drawing.record(outcome), outcome.to_dict()
    with lease.held() as (access, job):
        job.outcome, job.lottery = stored, None
        if record:
            access.session.add(StoredRecord(auction_id=auction.id, content=record))
    return outcome


def clock(lease: Lease, seconds: float, *, goes_on: bool = False) -> Callable[[], float]:
    """A search reads it often, and so learns soon that it was stopped."""
    left = countdown(seconds)

    def seconds_left() -> float:
        lease.check()
        lease.is_overtime = goes_on and left() <= 0
        return math.inf if goes_on else left()

    return seconds_left


def _accepted(unproved: Outcome, auction: Auction, seconds: float) -> Outcome:
    """A result that is not proved is published only where the rules said so beforehand."""
    if auction.rules.at_time_limit == "accept":
        return replace(unproved, warnings=(cut_short(unproved, auction.currency),))
    if auction.rules.at_time_limit:
        raise SolverError("The search ended without a proof, and the rules ask for one.")
    raise SolverError(
        f"The exact search did not finish in {seconds:g} seconds, and these rules do not accept an "
        "unproved result. Each retry allows twice as long."
    )


@dataclass
class _Drawing:
    """What the mechanism calls back. An auction with no log draws from its own seed alone."""

    lease: Lease
    auction: Auction
    writer: writing.RecordWriter
    seed: str = ""
    """The draw's seed, once there is one. The auction's secret seed is one of its inputs."""

    @property
    def _secret(self) -> str:
        return self.auction.seed or ""

    @property
    def luck(self) -> Callable[[Bid], int]:
        """By pseudonyms, so that an audit can repeat it."""
        pseudonyms = {name: sheet["bidder"] for name, sheet in self.writer.sheets.items()}
        return luck_from_seed(self._secret, pseudonyms if self.auction.opening_hash else None)

    def commit(self, plan: Plan) -> Plan:
        if not self.auction.opening_hash:
            return plan
        with self.lease.held() as (access, job):
            if job.lottery is None:
                lottery = self.writer.lottery(plan)
                auction_log.append(access, access.now, **writing.commitment(lottery, self._secret))
                job.lottery = dict(lottery)
            return self.writer.plan(cast(fmt.Lottery, job.lottery))

    def draw(self, tickets: int) -> int:
        self.seed = self._mixed_seed() if self.auction.opening_hash else self._secret
        return ticket_from_seed(self.seed, tickets)

    def record(self, outcome: Outcome) -> bytes | None:
        if not self.auction.opening_hash:
            return None
        with self.lease.held(write=False) as (access, job):
            log, value = auction_log.entries(access), job.public_value
        signer = self.lease.host.signer
        return canonical(self.writer.record(signer, log, outcome, self._secret, value))

    def _mixed_seed(self) -> str:
        source = self.auction.draw_source
        with self.lease.held() as (access, job):
            (closing,), value = auction_log.entries(access, "closing"), job.public_value
            if must_wait := source != "none" and value is None:
                job.lease, job.attempts, job.done, job.total = None, 0, 0, 1
                job.waiting_until, job.stage = access.now, "Waiting for the public number"
                if source == "drand":
                    number = public_value.round_of(access)
                    job.waiting_until = drand.due(number)
                    job.stage = f"Waiting for drand round {number}"
        if must_wait:
            raise AwaitingValueError
        inputs = {
            "log": digest("entry", closing),
            "seed": self._secret,
            "words": [sheet["word"] for sheet in self.writer.sheets.values()],
            "public": public_value.hashed_form(self.auction, value),
        }
        return digest("draw", inputs)
