"""A server that is killed again and again, while bidders bid and its worker clears."""

import random
import time
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from functools import partial

import httpx2
from sqlalchemy import select

import lotwise
from auctions.hosting.server.settings import Settings
from auctions.storage.database import Database
from auctions.storage.tables import Job, LogEntry, StoredRecord
from tests.support.forgery import as_file, statuses
from tests.support.servers import Server, wait_for

LOTS = [f"lot {n}" for n in range(30)]
BIDDERS, THREADS = 21, 3


def random_bids(rng, lots=LOTS, count=15):
    bundles = {tuple(sorted(rng.sample(lots, rng.randint(1, 3)))) for _ in range(count)}
    return [{"lots": b, "amount": rng.randint(40, 99) * len(b)} for b in sorted(bundles)]


def assert_borne_out(record, receipts):
    audit = lotwise.audit(as_file(record), receipt=[as_file(receipt) for receipt in receipts])
    assert audit.sound, [claim for claim in audit.claims if claim.status == "failed"]
    assert {"receipt", "signer", "prices"} <= statuses(audit, "passed")
    kinds = Counter(entry["kind"] for entry in record["log"])
    assert (kinds["closing"], kinds["lottery"]) == (1, 1)


class Ordeal:
    def __init__(self, folder, seed=0, **database):
        self.server, self.rng = Server(folder, **database), random.Random(seed)
        self.database = Database(Settings(data=self.server.data, **database).database)
        self.acknowledged, self.receipts, self.stored = {}, defaultdict(list), {}
        self.counts, self.in_flight = Counter(), set()

    def run(self, kills):
        """All kills come during bidding. Half wait for stamped bids to queue. The others wait for a
        clearing to start, or to store its lottery, after which a second draw would matter."""
        with closing(self.database):
            for life in range(kills):
                with self.server:
                    self._live(life)
                self._nothing_stored_has_changed()
            with self.server:
                self._finish()
            self._nothing_stored_has_changed()
        return self.counts

    def _live(self, life):
        if life == 0:
            self.owner = self.server.join()
            self._open_another()
        self._no_bid_is_lost()
        with ThreadPoolExecutor(THREADS) as threads:
            try:
                if life % 2:
                    before, last = self._leases(), self.path
                    lotteries = self._lotteries()
                    self._open_another()
                    self.server.call("POST", f"{last}/close", self.owner)
                seeds = [self.rng.random() for _ in range(THREADS)]
                bidding = [
                    threads.submit(self._bid, self.seats[n::THREADS], random.Random(seed))
                    for n, seed in enumerate(seeds)
                ]
                if life % 4 == 1:
                    wait_for(lambda: self._lotteries() - lotteries, 600)
                if life % 4 == 3:
                    wait_for(lambda: self._leases() - before)
                time.sleep(self.rng.uniform(0, 4 if life % 4 == 3 else 1))
                if life % 2 == 0:
                    self._kill_with_bids_waiting()
            finally:
                self.server.kill()
            for thread in bidding:
                thread.result()
        self.counts[
            f"kills {self._moment(before) if life % 2 else 'with stamped bids waiting'}"
        ] += 1

    def _kill_with_bids_waiting(self):
        """The auction's lock is kept from the server until it has stamped some."""
        with self.database.transaction(write=True, scope=self.path.split("/")[-1]):
            wait_for(lambda: self.in_flight)
            time.sleep(0.2)
            self.server.kill()

    def _moment(self, earlier_leases):
        with self.database.transaction() as transaction:
            leased = select(Job.auction_id, Job.lease, Job.outcome).where(Job.lease.is_not(None))
            jobs = transaction.session.execute(leased).all()
        for job in (job for job in jobs if job.lease not in earlier_leases):
            if job.outcome:
                return "after an outcome was stored, before it was shown"
            if job.auction_id in self._lotteries():
                return "after a lottery was stored, before its outcome"
            return "in a clearing, before its lottery"
        return "just after a clearing"

    def _open_another(self):
        self.path, self.seats = self.server.open_auction(self.owner, LOTS, BIDDERS)
        for seat in self.seats:
            self._submit(seat, self.rng)

    def _bid(self, seats, rng):
        with suppress(httpx2.TransportError):
            while True:
                self._submit(rng.choice(seats), rng)
                time.sleep(0.05)

    def _submit(self, seat, rng):
        (path, key), call = seat, self.server.call
        version = call("GET", f"{path}/sheet", key)["version"]
        self.in_flight.add(seat)
        try:
            sheet = call("PUT", f"{path}/sheet", key, version=version, bids=random_bids(rng))
        finally:
            self.in_flight.discard(seat)
        self.acknowledged[seat] = sheet
        self.receipts[self.path].append(sheet["receipt"])

    def _no_bid_is_lost(self):
        """A sheet may have been stored just too late to be acknowledged."""
        for path, key in self.seats:
            found, known = (
                self.server.call("GET", f"{path}/sheet", key),
                self.acknowledged[path, key],
            )
            assert found == known or found["version"] == known["version"] + 1
            self.acknowledged[path, key] = found

    def _leases(self):
        with self.database.transaction() as transaction:
            return set(transaction.session.scalars(select(Job.lease))) - {None}

    def _lotteries(self):
        with self.database.transaction() as transaction:
            stored = select(LogEntry.auction_id).where(LogEntry.kind == "lottery")
            return set(transaction.session.scalars(stored))

    def _nothing_stored_has_changed(self):
        lotteries = select(LogEntry.auction_id, LogEntry.entry).where(LogEntry.kind == "lottery")
        outcomes = select(Job.auction_id, Job.outcome).where(Job.outcome.is_not(None))
        records = select(StoredRecord.auction_id, StoredRecord.content)
        with self.database.transaction() as transaction:
            found = {
                (n, auction): value
                for n, query in enumerate((lotteries, outcomes, records))
                for auction, value in transaction.session.execute(query)
            }
        assert {key: found.get(key) for key in self.stored} == self.stored
        self.stored = found

    def _end_of(self, path):
        state = self.server.call("GET", path, self.owner)["state"]
        return state != "clearing" and state

    def _finish(self):
        self._no_bid_is_lost()
        call = self.server.call
        call("POST", f"{self.path}/close", self.owner)
        for path, receipts in self.receipts.items():
            if wait_for(partial(self._end_of, path)) == "failed":  # After five kills of one job.
                self.counts["retried by the organiser"] += 1
                call("POST", f"{path}/retry", self.owner)
            assert_borne_out(self.server.record(self.owner, path), receipts)
            self.counts.update({"sound auctions": 1, "receipts borne out": len(receipts)})
