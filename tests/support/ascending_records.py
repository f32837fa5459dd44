"""Records of ascending auctions, honest and forged."""

import json
from datetime import UTC, datetime, timedelta
from decimal import Decimal

from auctions.records import ascending, writing
from auctions.records.canonical import digest, timestamp
from auctions.records.signing import Signer
from mechanisms.model.bidbook import BidBook, Lot
from mechanisms.model.money import Unit
from tests.support.forgery import SECRET, hashed, signed

START, UNIT = datetime(2030, 1, 1, tzinfo=UTC), Unit(0)


def after(seconds):
    return START + timedelta(seconds=seconds)


class Host:
    """It logs and signs whatever it is told. Times are seconds from the opening."""

    def __init__(self, reserves, *, increment=1, procurement=False, terms="", end=1000, **rules):
        lots = tuple(Lot(name, 1, Decimal(reserve)) for name, reserve in reserves.items())
        hosting = {"auction": "a", "title": "Farm", "description": "", "currency": "USD"}
        hosting |= {"deadline": timestamp(after(end)), "record_access": "public", "terms": terms}
        hosting |= {"draw_source": "none", "draw_note": "", "draw_wait_minutes": 1}
        rules = {"alternatives": False, "soft_close": 60, "increment": Decimal(increment)} | rules
        self.log, self.count, self.now, self.end = [], 0, 0, end
        self.add(ascending.opening(BidBook(lots, (), (), UNIT, procurement), hosting, **rules))

    def add(self, content, at=None):
        self.now = self.now if at is None else at
        last = self.log[-1] if self.log else None
        self.log.append(writing.entry_after(last, after(self.now), **content))
        return self

    def bid(self, paddle, lots, amount, at=None, **options):
        self.count += 1
        content = ascending.bid(self.count, paddle, lots, Decimal(amount), UNIT, **options)
        return self.add(content, at)

    def void(self, number, at=None):
        return self.add(ascending.void(number, "A slip"), at)

    def increment(self, amount, at=None):
        return self.add(ascending.increment(Decimal(amount), UNIT), at)

    def pause(self, at):
        return self.add(ascending.pause(), at)

    def resume(self, at, end):
        return self.add(ascending.resumption(after(end)), at)

    def outage(self, since, at, end):
        return self.add(ascending.outage(after(since), after(end)), at)

    def extend(self, at, end):
        return self.add({"kind": "extension", "deadline": timestamp(after(end))}, at)

    def about(self, paddle, kind, at=None, **more):
        return self.add({"kind": kind, "bidder": f"bidder-{paddle}", **more}, at)

    def record(self, *leaders, at=None):
        self.add({"kind": "closing"}, self.end if at is None else at)
        record = ascending.record(Signer(SECRET), self.log, leaders, lambda: 60)
        return json.loads(json.dumps(record))

    def receipt(self, number):
        own = [e for e in self.log if e["kind"] == "bid" and e["number"] == number]
        return writing.receipt(Signer(SECRET), digest("entry", self.log[0]), own, None)


def resealed(record, *, renumbered=False):
    """Signed again, with every hash made to agree."""
    previous, numbers = None, iter(range(1, len(record["log"])))
    for index, entry in enumerate(record["log"]):
        if renumbered and entry["kind"] == "bid":
            entry["number"] = next(numbers)
        entry.update(index=index, previous=previous)
        previous = hashed("entry", entry)
    return signed(record)


def unproved(record):
    return signed(record | {"proof": {"price_digits": 0, "prices": {}, "trees": []}})
