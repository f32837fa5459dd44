"""Bidders in an auction's last minute, for `benchmarks.deadline`, which passes its plan by a file.

Half use the pages, and half the API. Each saves a few times, at random moments of that minute, and
keeps the receipts.
"""

import json
import os
import random
import re
import time
from pathlib import Path
from urllib.parse import urlencode

from locust import FastHttpUser, task
from locust.exception import StopUser

PLAN = json.loads(Path(os.environ["PLAN"]).read_text())
SEATS = list(enumerate(PLAN["seats"]))


class Bidder(FastHttpUser):
    network_timeout = connection_timeout = 60

    def __init__(self, environment: object) -> None:
        self.number, (path, self.key) = SEATS.pop()
        self.host = PLAN["servers"][self.number // 2 % len(PLAN["servers"])]
        super().__init__(environment)
        self.rng, self.bids, self.version = random.Random(self.number), {}, 0
        self.sheet, self.page = f"/api/v1{path}/sheet", path.replace("bidders", "bid")

    @task
    def bid_and_revise(self) -> None:
        for early in sorted((self.rng.uniform(0, 60) for _ in range(PLAN["saves"])), reverse=True):
            time.sleep(max(PLAN["deadline"] - early - time.time(), 0))
            self.change_a_bid()
        raise StopUser

    def change_a_bid(self) -> None:
        lots = tuple(sorted(self.rng.sample(PLAN["lots"], self.rng.randint(1, 3))))
        self.bids[lots] = self.rng.randint(40, 99) * len(lots)
        if sheet := self.by_api() if self.number % 2 else self.by_page(lots):
            with Path(PLAN["receipts"]).open("a") as file:
                print(json.dumps(sheet["receipt"]), file=file)

    def by_api(self) -> dict | None:
        bids = [{"lots": lots, "amount": amount} for lots, amount in self.bids.items()]
        body = {"version": self.version, "bids": bids}
        if saved := self.send("PUT", self.sheet, "Save, by the API", json=body):
            self.version += 1
        return saved and json.loads(saved)

    def by_page(self, lots: tuple[str, ...]) -> dict | None:
        page = self.send("GET", self.page, "Show the page") or ""
        hidden = re.findall(r'name="(csrf|version|request)"[^>]* value="([^"]*)"', page)
        if time.time() >= PLAN["deadline"]:  # The page may have no form any more.
            return None
        fields = [*dict(hidden).items(), *(("lot", lot) for lot in lots), ("bid", self.bids[lots])]
        form = {"Content-Type": "application/x-www-form-urlencoded"}
        if (
            self.send("POST", f"{self.page}/add", "Save, by the form", form, data=urlencode(fields))
            is None
        ):
            return None
        return json.loads(self.send("GET", self.sheet, "Fetch the receipt") or "null")

    def send(
        self, method: str, path: str, name: str, more: dict | None = None, **options
    ) -> str | None:
        """The answer's text. Being too late is the one refusal that is no failure."""
        cookies = f"lotwise_bidder={self.key}; lotwise_browser=browser-{self.number}"
        headers = {"Authorization": f"Bearer {self.key}", "Cookie": cookies} | (more or {})
        options |= {
            "name": name,
            "headers": headers,
            "catch_response": True,
            "allow_redirects": False,
        }
        with self.client.request(method, path, **options) as answer:
            if answer.status_code in (200, 303):
                answer.success()
                return answer.text or ""
            if answer.status_code == 409 and time.time() >= PLAN["deadline"]:
                answer.success()
            else:
                answer.failure(f"status {answer.status_code}")
        return None
