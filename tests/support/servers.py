"""A real `lotwise serve` on loopback, with its workers."""

import os
import re
import signal
import subprocess
import sys
import time
from datetime import UTC, datetime, timedelta

import httpx2

PASSWORD = "a long enough password"


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.1)
    return result


def environment(**settings):
    """This process's, with these settings in place of any of the developer's own."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("LOTWISE_")}
    return kept | {f"LOTWISE_{name.upper()}": str(value) for name, value in settings.items()}


class Server:
    """It can be entered again, on the same data."""

    def __init__(self, folder, log="server.log", python=sys.executable, source=None, **settings):
        self.source = {"PYTHONPATH": str(source)} if source else {}
        self.data, self.log, self.python = folder / "data", folder / log, python
        self.settings = {"workers": 1, "drand_url": "off", "data": self.data} | settings
        self.port = 0

    def __enter__(self):
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                [self.python, "-m", "lotwise", "serve", f"--port={self.port}"],
                stdout=log,
                stderr=log,
                cwd=self.log.parent,
                env=environment(**self.settings) | self.source,
                start_new_session=True,
            )
        self.client = httpx2.Client(timeout=120, trust_env=False, verify=False)
        try:
            self.url = wait_for(self._announced)[0]
            self.client.get(f"{self.url}/health").raise_for_status()
        except BaseException:
            self.client.close()
            self.kill()
            raise
        return self

    def __exit__(self, *_):
        self.client.close()
        self.process.terminate()
        self.process.wait(60)

    def _announced(self):
        assert self.process.poll() is None, self.printed
        return re.search(r"http://127.0.0.1:\d+", self.printed)

    def kill(self):
        """Stop the server and its workers with no warning."""
        if self.process.poll() is None:
            os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()

    @property
    def printed(self):
        return self.log.read_text()

    @property
    def join_link(self):
        return re.search(r"http://\S+/join\S+", self.printed)[0]

    def request(self, method, path, bearer="none", **body):
        headers = {"Authorization": f"Bearer {bearer}"}
        return self.client.request(method, f"{self.url}/api/v1{path}", headers=headers, json=body)

    def call(self, method, path, bearer="none", **body):
        response = self.request(method, path, bearer, **body).raise_for_status()
        return response.json() if response.content else None

    def join(self):
        """The first organiser's token."""
        token = self.join_link.split("=")[1]
        return self.call("POST", "/organisers", token=token, email="a@b.org", password=PASSWORD)[
            "token"
        ]

    def open_auction(self, owner, lots, bidders, opens=True, **terms):
        """Its path in the API, and each bidder's path and key."""
        deadline = (datetime.now(UTC) + timedelta(hours=2)).isoformat()
        terms = {"title": "Sale", "deadline": deadline, "max_bundle": 3} | terms
        terms = {name: value for name, value in terms.items() if value is not None}
        path = f"/auctions/{self.call('POST', '/auctions', owner, **terms)['id']}"
        self.call("PUT", f"{path}/lots", owner, lots=[{"name": name} for name in lots])
        if opens:
            self.call("POST", f"{path}/open", owner)
        seats, names = [], [{"name": f"bidder {n}"} for n in range(bidders)]
        for invited in self.call("POST", f"{path}/bidders", owner, bidders=names):
            seat = f"/bidders/{invited['id']}"
            seats.append(
                (seat, self.call("POST", f"{seat}/accept", token=invited["token"])["token"])
            )
        return path, seats

    def record(self, owner, path):
        """Wait for an auction's result, and fetch its record."""

        def cleared():
            auction = self.call("GET", path, owner)
            assert auction["state"] != "failed", auction["error"]
            return auction["state"] == "cleared"

        wait_for(cleared)
        return self.call("GET", f"{path}/record", owner)
