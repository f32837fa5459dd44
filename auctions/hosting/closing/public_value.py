"""The public random value for which a draw waits: a drand round, or a number that is typed."""

import hashlib
import re
from dataclasses import dataclass
from datetime import datetime

from auctions.hosting.access.host import BidderAccess, OrganiserAccess
from auctions.hosting.access.refusals import WrongStateError
from auctions.hosting.access.stages import require
from auctions.hosting.bidding import auction_log
from auctions.records import drand
from auctions.records import format as fmt
from auctions.storage.tables import Auction, Job
from mechanisms.model.errors import InputError
from mechanisms.wording.quoting import quote

_SIGNATURE = re.compile(r"(?<![0-9a-f])[0-9a-f]{96}(?![0-9a-f])")


@dataclass(frozen=True)
class Wait:
    """What a draw is waiting for. `round` and `due` are drand's; `unreachable` is a failed try."""

    source: fmt.Source
    lottery_hash: str | None
    round: int | None = None
    due: datetime | None = None
    unreachable: bool = False

    @property
    def path(self) -> str:
        """Where any drand server has the round."""
        return f"/{drand.CHAIN}/public/{self.round}"


def wait_of(access: OrganiserAccess | BidderAccess) -> Wait | None:
    """What the auction's draw is waiting for, if it is."""
    auction, job = access.auction, access.session.get(Job, access.auction.id)
    if auction.state != "clearing" or job is None or job.waiting_until is None:
        return None
    fixed = [
        e["lottery_hash"] for e in auction_log.entries(access, "lottery") if e["kind"] == "lottery"
    ]
    lottery_hash = next(iter(fixed), None)
    if auction.draw_source != "drand":
        return Wait(auction.draw_source, lottery_hash)
    number = round_of(access)
    due = drand.due(number)
    return Wait("drand", lottery_hash, number, due, unreachable=job.waiting_until > due)


def round_of(access: OrganiserAccess | BidderAccess) -> int:
    """The round follows from the logged close and the rules, so that nobody can choose another."""
    (closing,) = auction_log.entries(access, "closing")
    return drand.round_after(
        datetime.fromisoformat(closing["at"]), access.auction.draw_wait_minutes
    )


def supply(access: OrganiserAccess, typed: str) -> None:
    """Give a waiting draw its value, once. Only the round's signature stands in for drand."""
    require(access.auction, "give the public value", "clearing")
    if (wait := wait_of(access)) is None:
        raise WrongStateError("The draw is not waiting for a public value.")
    job = access.session.get_one(Job, access.auction.id)
    job.public_value = _signature(typed, wait.round) if wait.round else _number(typed)
    job.waiting_until, job.stage = None, "Waiting to start"


def hashed_form(auction: Auction, value: str | None) -> str | None:
    """What enters the draw. How a number is written must give its typist no choice of ticket."""
    if value is None:
        return None
    if auction.draw_source == "drand":
        return hashlib.sha256(bytes.fromhex(value)).hexdigest()
    return "".join(filter(str.isdigit, value)).strip("0")


def _signature(typed: str, number: int) -> str:
    """The signature alone, or drand's whole answer."""
    found = _SIGNATURE.search(typed.lower()) or _SIGNATURE.search("".join(typed.lower().split()))
    if not found:
        raise InputError.at("value", "paste the round's signature: 96 hexadecimal digits.")
    if not drand.is_signature_of(number, found[0]):
        raise InputError.at("value", f"this is not drand's signature of round {number}.")
    return found[0]


def _number(typed: str) -> str:
    number = re.sub(r"(?<=[0-9])[\s'’](?=[0-9]{3}(?![0-9]))", "", typed.strip())
    if not re.fullmatch(fmt.TYPED_NUMBER, number):
        raise InputError.at("value", f"{quote(typed)} is not one number, such as 18432.15.")
    return number
