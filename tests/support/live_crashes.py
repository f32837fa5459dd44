"""An ascending auction on real servers, which are killed while its bidders bid."""

import random
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from decimal import Decimal

import httpx2

import lotwise
from tests.support.forgery import as_file
from tests.support.servers import wait_for

LOTS = [f"lot {n}" for n in range(8)]


class LiveSale:
    def __init__(self, server, owner, seconds=3600, soft_close=5):
        self.server, self.owner, self.acknowledged = server, owner, []
        deadline = (datetime.now(UTC) + timedelta(seconds=seconds)).isoformat()
        terms = {"format": "ascending", "deadline": deadline, "soft_close": soft_close}
        self.path = (
            f"/auctions/{server.call('POST', '/auctions', owner, title='Farm', **terms)['id']}"
        )
        self.call("PUT", "/lots", lots=[{"name": name} for name in LOTS])
        invited = self.call("POST", "/bidders", bidders=[{"name": name} for name in "abc"])
        self.seats = []
        for each in invited:
            seat = f"/bidders/{each['id']}"
            key = server.call("POST", f"{seat}/accept", token=each["token"])["token"]
            self.seats.append((seat, key))
        self.call("POST", "/open")

    def call(self, method, path, **body):
        return self.server.call(method, self.path + path, self.owner, **body)

    def bid_until(self, fault, more=5):
        """The fault comes after so many more bids, while others are on their way. Returns when."""
        enough, self._is_over = len(self.acknowledged) + more, False
        with ThreadPoolExecutor(len(self.seats)) as threads:
            bidding = [threads.submit(self._bid, seat) for seat in self.seats]
            try:
                wait_for(lambda: len(self.acknowledged) >= enough)
            finally:
                fault()
                struck, self._is_over = datetime.now(UTC), True
            for thread in bidding:
                thread.result()
        return struck

    def _bid(self, seat):
        (path, key), rng = seat, random.Random(f"{seat}{len(self.acknowledged)}")
        with suppress(httpx2.TransportError):
            while not self._is_over:
                lots = rng.sample(LOTS, rng.randint(1, 3))
                amount = Decimal(100 * len(lots) * (len(self.acknowledged) + 1))
                answer = self.server.request(
                    "POST", f"{path}/bids", key, lots=lots, amount=str(amount)
                )
                assert answer.status_code in (201, 422, 503), answer.text
                self.acknowledged += [answer.json()] if answer.is_success else []
                time.sleep(0.02)

    @property
    def last_told_end(self):
        return max(datetime.fromisoformat(bid["end"]) for bid in self.acknowledged)

    def outages(self):
        entries = self.call("GET", "/announcement")["entries"]
        return [entry for entry in entries if entry["kind"] == "outage"]

    def assert_made_good(self, struck, back):
        """No bid is lost, and the close is later by at least the time between these two."""
        stored = self.call("GET", "/bids?limit=10000")["items"]
        for bid in self.acknowledged:
            assert all(stored[bid["number"] - 1][n] == bid[n] for n in ("paddle", "lots", "amount"))
        state = self.call("GET", "/live")
        assert state["state"] == "open"
        assert datetime.fromisoformat(state["end"]) - self.last_told_end >= back - struck
        assert "put back" in self.call("GET", "")["notices"][0]["text"]

    def assert_sound(self):
        receipts = [as_file(bid["receipt"]) for bid in self.acknowledged]
        record = as_file(self.server.record(self.owner, self.path))
        assert lotwise.audit(record, receipt=receipts).sound
