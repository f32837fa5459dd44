"""A draft tried out on simulated bidders. Nothing here writes to the draft."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from sqlalchemy import delete

from auctions.clearing.clearing import clear
from auctions.files.findings import Findings
from auctions.hosting.access.host import OrganiserAccess
from auctions.hosting.access.refusals import WrongStateError
from auctions.hosting.access.stages import require, require_sealed
from auctions.hosting.bidding import practice
from auctions.hosting.setup import drafts, fields
from auctions.hosting.setup.jobs import job_of
from auctions.hosting.setup.lots import empty_book
from auctions.simulation.markets import own_lots
from auctions.storage.tables import Auction
from mechanisms.model.bidbook import BidBook
from mechanisms.model.context import Progress
from mechanisms.model.limits import Limit, named_bidders
from mechanisms.model.outcome import Outcome
from mechanisms.model.rules import Rules

USUAL_BIDDERS = 6
MOST_BIDDERS = 30
_SEARCH_SECONDS = 15


@dataclass(frozen=True)
class Rehearsal:
    """Made-up bids under a draft's rules. Calling it is a job, which clears them."""

    book: BidBook
    rules: Rules
    sample: int

    def __call__(self, *, progress: Progress) -> Outcome:
        return clear(
            self.book, self.rules, seed=self.sample, time_limit=_SEARCH_SECONDS, progress=progress
        )


def of(access: OrganiserAccess, typed: Mapping[str, str]) -> Rehearsal:
    """With so many `bidders`. The same `sample` gives the same bids."""
    auction, findings = access.auction, Findings()
    require_sealed(auction)
    require(auction, "rehearse", "draft")
    if missing := drafts.obstacles_to_bids(access):
        raise WrongStateError(f"The auction cannot be rehearsed yet. {' '.join(missing)}")
    count, sample = (
        fields.read(findings, name, fields.whole_number(1, most), typed.get(name, str(usual))) or 1
        for name, usual, most in (("bidders", USUAL_BIDDERS, MOST_BIDDERS), ("sample", 1, 10**9))
    )
    findings.raise_problems()
    job, named = job_of(auction), named_bidders(auction.rules.limits)
    names = [f"Simulated {job.bidder} {number + 1}" for number in range(max(count, len(named)))]
    stand_ins = dict(zip(named, names, strict=False))
    limits = tuple(_for_stand_ins(limit, stand_ins) for limit in auction.rules.limits)
    rules = replace(auction.rules, at_time_limit="accept", limits=limits)
    book = own_lots.with_bids(empty_book(access), rules, names[:count], job.lots_adjoin, sample)
    return Rehearsal(book, rules, sample)


def join(access: OrganiserAccess, rehearsal: Rehearsal) -> tuple[str, str]:
    """Open a practice auction with these bids in it, in place of the draft's last, and return the
    identifier and private key of one more bidder."""
    auction, practice_id = access.auction, drafts.rehearsal_id(access.auction.id)
    access.take_turn(practice_id)
    access.session.execute(delete(Auction).where(Auction.id == practice_id))
    terms = replace(
        drafts.terms_of(auction),
        title=f"Rehearsal: {auction.title}"[:200],
        deadline=access.now + practice.OPEN_FOR,
        rules=rehearsal.rules,
        draw_source="none",
        # A public record would give away a draft's lots.
        record_access="organiser" if auction.record_access == "organiser" else "bidders",
        job=auction.job or ("tender" if auction.rules.procurement else "sell-lots"),
    )
    return practice.open_with(
        drafts.duplicate(access, None, terms, practice_id), rehearsal.book.bids
    )


def _for_stand_ins(limit: Limit, stand_ins: Mapping[str, str]) -> Limit:
    names = tuple(stand_ins.get(name, name) for name in limit.bidders.names)
    return replace(limit, bidders=replace(limit.bidders, names=names))
