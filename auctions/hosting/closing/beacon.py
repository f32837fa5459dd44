"""Fetching the drand rounds for which draws are waiting. The server is never trusted."""

import http.client
import re
import urllib.error
import urllib.request
from contextlib import suppress
from datetime import datetime, timedelta

from sqlalchemy import select

from auctions.hosting.access.host import Host, OrganiserAccess
from auctions.hosting.access.refusals import WrongStateError
from auctions.hosting.closing import public_value
from auctions.hosting.server.logs import LOG
from auctions.storage.tables import Auction, Job
from mechanisms.model.errors import InputError

RETRY_AFTER = timedelta(seconds=10)
_TIMEOUT_SECONDS = 5
_MOST_BYTES = 4000
_REMIND_AFTER = timedelta(hours=1)
_warned: dict[str, datetime] = {}
"""When this process logged each of its recent warnings."""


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
    server = host.settings.drand_url
    answer, fault = _fetch(server, wait.path) if server != "off" else ("", None)
    with host.database.transaction(write=True, scope=auction.id) as transaction:
        if (found := transaction.session.get(Auction, auction.id)) is None:
            return
        try:
            with suppress(WrongStateError):  # Someone else was quicker.
                public_value.supply(
                    OrganiserAccess(transaction.session, transaction.now, found), answer
                )
            return
        except InputError:
            job = transaction.session.get_one(Job, auction.id)
            job.waiting_until = transaction.now + RETRY_AFTER
            job.stage = f"drand cannot be reached; still waiting for round {wait.round}"
    if server != "off":
        cause = fault or "the answer has no valid signature of that round"
        failure = f"cannot get drand round {wait.round} from {_shown(server)}: {cause}"
        _warn(f"Auction {auction.id} {failure}. It keeps trying.", transaction.now)


def _fetch(server: str, path: str) -> tuple[str, str | None]:
    """The answer; or nothing, and why."""
    try:
        url = server.rstrip("/") + path
        request = urllib.request.Request(url, headers={"User-Agent": "lotwise"})
        with urllib.request.urlopen(request, timeout=_TIMEOUT_SECONDS) as response:
            body: bytes = response.read(_MOST_BYTES)
    except urllib.error.HTTPError as error:
        error.close()
        return "", f"HTTP status {error.code}"
    except urllib.error.URLError as error:
        return "", _cause(error.reason)
    except (OSError, ValueError, http.client.HTTPException) as error:
        return "", _cause(error)
    return body.decode(errors="replace"), None


def _cause(error: object) -> str:
    """Only the system's own words: other messages may quote the URL, or the server."""
    if isinstance(error, TimeoutError):
        return f"timed out after {_TIMEOUT_SECONDS:g} seconds"
    return (isinstance(error, OSError) and error.strerror) or type(error).__name__


def _shown(server: str) -> str:
    """The scheme, host and port. Any other part may hold a credential."""
    parts = re.fullmatch(r"(\w+://)(?:[^/?#]*@)?([^/?#@]*)(?:[/?#][^@]*)?", server)
    return parts[1] + parts[2] if parts else "LOTWISE_DRAND_URL"


def _warn(line: str, now: datetime) -> None:
    for old in [old for old, at in _warned.items() if now - at >= _REMIND_AFTER]:
        del _warned[old]
    if line not in _warned:
        _warned[line] = now
        LOG.warning("%s", line)
