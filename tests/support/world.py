"""The application in this process, with a clock that tests move and a worker that they run."""

import atexit
import html
import re
from contextlib import ExitStack
from datetime import UTC, datetime, timedelta
from functools import cache

import httpx2
from anyio.from_thread import start_blocking_portal

from auctions.hosting.access import keys
from auctions.hosting.access.host import Host
from auctions.hosting.closing import jobs
from auctions.hosting.people import accounts
from auctions.hosting.server.settings import Settings
from auctions.storage.tables import Base, Organiser
from mechanisms.model.context import silent
from mechanisms.model.errors import InputError
from tests.support.servers import PASSWORD
from web.app import create_app
from web.http.context import BIDDER_COOKIE, CSRF_COOKIE, SESSION_COOKIE
from web.http.throttle import Throttle

HASHED = accounts._hash(PASSWORD)
START = datetime(2030, 1, 1, tzinfo=UTC)
DEADLINE = START + timedelta(days=1)
TERMS = {"title": "Sale", "deadline": DEADLINE.isoformat(), "max_bundle": 2}


class _IntoTheApp(httpx2.BaseTransport):
    """Requests go to one event loop, as in a server. Starlette's client starts one for each."""

    def __init__(self, app):
        self.asgi = httpx2.ASGITransport(app)

    def handle_request(self, request):
        request.read()
        return _event_loop().call(self._answer, request)

    async def _answer(self, request):
        response = await self.asgi.handle_async_request(request)
        return httpx2.Response(
            response.status_code, headers=response.headers, content=await response.aread()
        )


@cache
def _event_loop():
    running = ExitStack()
    atexit.register(running.close)
    return running.enter_context(start_blocking_portal())


class InThisProcess:
    """Runs visitors' jobs without the processes, which are slow to start."""

    def run(self, job):
        return job(progress=silent)

    def start(self, job, follower):
        try:
            follower.succeed(self.run(job))
        except InputError as error:
            follower.fail(error)


class Caller:
    """Someone with one secret, or none, which they offer in every way that there is."""

    def __init__(self, world, secret=None, bidder_id=None):
        self.secret, self.id, self.csrf = secret, bidder_id, world.host.sign("csrf", "browser")
        self.client = httpx2.Client(
            transport=_IntoTheApp(world.app), base_url="http://testserver", trust_env=False
        )
        cookies = {CSRF_COOKIE: "browser"}
        if secret:
            cookies |= {SESSION_COOKIE: secret, BIDDER_COOKIE: secret}
            self.client.headers["Authorization"] = f"Bearer {secret}"
        self.client.headers["Cookie"] = "; ".join(f"{k}={v}" for k, v in cookies.items())

    def get(self, path):
        return self.client.get(path)

    def post(self, path, **fields):
        """A field that is given as bytes is sent as a file."""
        files = {n: ("sheet.csv", v) for n, v in fields.items() if isinstance(v, bytes) and v}
        data = {n: v for n, v in fields.items() if not isinstance(v, bytes)}
        return self.client.post(path, data={"csrf": self.csrf, **data}, files=files or None)

    def api(self, method, path, body=None, expect=None, **headers):
        response = self.client.request(method, f"/api/v1{path}", json=body, headers=headers)
        assert response.status_code == expect if expect else response.is_success, response.text
        return response.json() if response.content else None

    @property
    def sheet(self):
        return self.api("GET", f"/bidders/{self.id}/sheet")

    @property
    def bids(self):
        return {"+".join(bid["lots"]): bid["amount"] for bid in self.sheet["bids"]}

    def submit(self, bids, version=None, word=None, **options):
        listed = [{"lots": [*lots], "amount": amount} for lots, amount in bids.items()]
        body = {"version": self.sheet["version"] if version is None else version, "bids": listed}
        return self.api("PUT", f"/bidders/{self.id}/sheet", body | {"word": word}, **options)


class World:
    app, now = None, START

    def __init__(self, folder, **settings):
        self.host = Host(
            Settings(data=folder, **{"drand_url": "off"} | settings), clock=lambda: self.now
        )
        self.begin()

    def begin(self):
        self.now = START
        # Building the routes is slow, so all worlds share one application, one at a time.
        World.app = World.app or create_app(self.host)
        self.app.state.host, self.app.state.throttle = self.host, Throttle()
        self.app.state.jobs = InThisProcess()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.host.database.close()

    def populate(self):
        self.owner, self.rival = self.organiser("owner"), self.organiser("rival")
        self.stranger = Caller(self)
        self.new_auction([{"name": "A", "reserve": "5"}, {"name": "B"}, {"name": "C"}])
        return self

    def organiser(self, name):
        with self.host.database.transaction(write=True) as transaction:
            row = Organiser(email=f"{name}@example.org", password_hash=HASHED, created_at=START)
            transaction.session.add(row)
            transaction.session.flush()
            return Caller(self, keys.issue(transaction, "api", organiser_id=row.id))

    def new_auction(self, lots, names=("ann", "bob"), **terms):
        self.path = f"/auctions/{self.owner.api('POST', '/auctions', TERMS | terms)['id']}"
        self.owner.api("PUT", f"{self.path}/lots", {"lots": lots})
        self.bidders = [self.accept(invited) for invited in self.invite(*names)]
        self.ann, self.bob = self.bidders[:2]

    def invite(self, *names):
        return self.owner.api(
            "POST", f"{self.path}/bidders", {"bidders": [{"name": n} for n in names]}
        )

    def accept(self, invited):
        key = Caller(self).api(
            "POST", f"/bidders/{invited['id']}/accept", {"token": invited["token"]}
        )
        return Caller(self, key["token"], invited["id"])

    def open(self):
        self.owner.api("POST", f"{self.path}/open")

    def work(self, time_limit=600):
        return jobs.work_once(self.host, time_limit)

    def finish(self):
        self.owner.api("POST", f"{self.path}/close")
        self.work()
        assert self.state == "cleared"

    @property
    def state(self):
        return self.owner.api("GET", self.path)["state"]

    def checkpoint(self):
        """A function that puts the database back as it is now."""
        tables = Base.metadata.sorted_tables
        with self.host.database.transaction() as transaction:
            saved = [transaction.session.execute(t.select()).mappings().all() for t in tables]

        def put_back():
            with self.host.database.transaction(write=True) as transaction:
                for table in tables:
                    transaction.session.execute(table.delete())
                for table, rows in zip(tables, saved, strict=True):
                    if rows:
                        transaction.session.execute(table.insert(), rows)

        return put_back

    def dump(self):
        with self.host.database.transaction() as transaction:
            tables = (transaction.session.execute(t.select()) for t in Base.metadata.sorted_tables)
            return "\n".join(sorted(repr(tuple(row)) for rows in tables for row in rows))


def text_of(response):
    """A page's words, without its markup."""
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", response.text)).split())


def field_of(response, name):
    return html.unescape(re.search(rf'name="{name}"[^>]* value="([^"]*)"', response.text)[1])
