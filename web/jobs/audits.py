"""Checking a result for a visitor: its record, a table of its winners, or other mechanisms on its
bids. Their searches get less time than on the command line, since a request is waiting."""

from functools import partial
from typing import Any

from auctions.audit.record import Audit, audit
from auctions.audit.review import Review, review
from auctions.clearing.comparing import Trials, compare
from auctions.files.loading import Upload
from mechanisms.model.bidbook import BidBook
from mechanisms.model.rules import Rules
from web.jobs.runner import Job

_SEARCH_SECONDS = 20
_SECONDS_FOR_EACH_MECHANISM = 10


def auditing(record: Upload, own_key: str, **options: Any) -> Job[Audit]:
    """An audit that recognises this server's key."""
    return partial(audit, record, time_limit=_SEARCH_SECONDS, _own_key=own_key, **options)


def reviewing(bids: Upload, winners: Upload, rules: Rules, **options: Any) -> Job[Review]:
    """A review of a result that was made elsewhere."""
    return partial(review, bids, winners, rules, time_limit=_SEARCH_SECONDS, **options)


def comparing(book: BidBook, rules: Rules) -> Job[Trials]:
    """A finished auction's bids under every mechanism."""
    return partial(compare, book, rules, _SECONDS_FOR_EACH_MECHANISM)
