"""A host who cheats and then signs again. It follows `docs/record.md`, and uses none of Lotwise's
own hashing or signing, so an honest record that it re-signs also tests that page."""

import hashlib
import json
from datetime import UTC, datetime
from decimal import Decimal

import rfc8785
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

import lotwise
from auctions.files.loading import Upload
from auctions.records.from_file import record_of
from auctions.records.signing import Signer

SECRET = bytes(range(32))


def hashed(purpose, value):
    return hashlib.sha256(f"lotwise-{purpose}:".encode() + rfc8785.dumps(value)).hexdigest()


def signed(document, secret=SECRET):
    private = Ed25519PrivateKey.from_private_bytes(secret)
    body = {name: value for name, value in document.items() if name != "signature"}
    body["key"] = private.public_key().public_bytes_raw().hex()
    return body | {"signature": private.sign(rfc8785.dumps(body)).hex()}


def rechained(record):
    """Make the log agree with the sheets and the lottery again."""
    sheets = {sheet["bidder"]: sheet for sheet in record["sheets"]}
    last = {e["bidder"]: e for e in record["log"] if e["kind"] == "sheet"}
    for bidder in sheets.keys() & last.keys():
        last[bidder]["sheet_hash"] = hashed("sheet", sheets[bidder])
    previous = None
    for index, entry in enumerate(record["log"]):
        if entry["kind"] == "lottery":
            entry["lottery_hash"] = hashed("lottery", [record["lottery"], record["draw"]["seed"]])
        entry.update(index=index, previous=previous)
        previous = hashed("entry", entry)
    return record


def retotalled(record):
    result = record["result"]
    reserves = {lot["name"]: Decimal(lot["reserve"]) for lot in record["log"][0]["lots"]}
    bids = sum(Decimal(winner["bid"]) for winner in result["winners"])
    prices = sum(Decimal(winner["price"]) for winner in result["winners"])
    reserved = sum(reserves[lot] for winner in result["winners"] for lot in winner["lots"])
    totals = {"bid_total": bids, "revenue": prices, "welfare": bids - reserved}
    result.update({name: f"{total:.2f}" for name, total in totals.items()})
    return record


def covered(record):
    """Signed again, with the totals and the log made to agree."""
    return signed(rechained(retotalled(record)))


def recorded(bids, **options):
    """A fresh record of a clearing, and the receipts by name."""
    outcome = lotwise.clear(bids, proof=True, **options)
    both = record_of(outcome, Signer(SECRET), datetime(2030, 1, 1, tzinfo=UTC))
    return json.loads(json.dumps(both))


def record_for(outcome):
    return record_of(outcome, Signer(SECRET), datetime(2030, 1, 1, tzinfo=UTC))[0]


def as_file(document):
    return Upload("file.json", json.dumps(document).encode())


def audited(record, receipt=None, **options):
    return lotwise.audit(as_file(record), receipt=receipt and as_file(receipt), **options)


def statuses(audit, status):
    return {claim.name for claim in audit.claims if claim.status == status}


def failed(record, receipt=None, **options):
    return statuses(audited(record, receipt, **options), "failed")


def detail(audit, name):
    return next(claim.detail for claim in audit.claims if claim.name == name)
