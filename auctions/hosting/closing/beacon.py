"""Fetching the drand rounds for which draws are waiting. The server is never trusted."""

import http.client
import urllib.error
import urllib.request
from contextlib import suppress
from datetime import timedelta

from sqlalchemy import select

from auctions.hosting.access.host import Host, OrganiserAccess
from auctions.hosting.access.refusals import WrongStateError
from auctions.hosting.closing import public_value
from auctions.storage.tables import Auction, Job
from mechanisms.model.errors import InputError

RETRY_AFTER = timedelta(seconds=10)
_TIMEOUT_SECONDS = 5
_MOST_BYTES = 4000


def fetch_due(host: Host) -> None:
    """Try once for the round that has been due longest. No lock is held while asking."""
    with host.database.transaction() as transaction:
        waiting = select(Auction).join(Job).where(Auction.state == "clearing")
        due = waiting.where(Auction.draw_source == "drand", Job.waiting_until <= transaction.now)
        auction = transaction.session.scalar(due.order_by(Job.waiting_until).limit(1))
        wait = auction and public_value.wait_of(
            OrganiserAccess(transaction.session, transaction.now, auction)
        )
    if not auction or not wait:
        return
    answer = _fetch(host.settings.drand_url, wait.path)
    with host.database.transaction(write=True) as transaction:
        if (found := transaction.session.get(Auction, auction.id)) is None:
            return
        try:
            with suppress(WrongStateError):  # Someone else was quicker.
                public_value.supply(
                    OrganiserAccess(transaction.session, transaction.now, found), answer
                )
        except InputError:
            job = transaction.session.get_one(Job, auction.id)
            job.waiting_until = transaction.now + RETRY_AFTER
            job.stage = f"drand cannot be reached; still waiting for round {wait.round}"


def _fetch(server: str, path: str) -> str:
    if server == "off":
        return ""
    request = urllib.request.Request(server.rstrip("/") + path, headers={"User-Agent": "lotwise"})
    try:
        with urllib.request.urlopen(request, timeout=_TIMEOUT_SECONDS) as response:
            body: bytes = response.read(_MOST_BYTES)
    except urllib.error.HTTPError as error:
        error.close()
        return ""
    except (OSError, ValueError, http.client.HTTPException):
        return ""
    return body.decode(errors="replace")
