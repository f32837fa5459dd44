"""Opening a tender's next round, for a shortlist."""

import re
from collections.abc import Collection, Iterator, Mapping
from datetime import datetime
from decimal import Decimal
from functools import partial
from typing import Any, get_args

from sqlalchemy import select

from auctions.files.findings import CellError, Findings, counted, listing
from auctions.hosting.access.host import OrganiserAccess
from auctions.hosting.access.refusals import StaleVersionError, WrongStateError
from auctions.hosting.access.stages import require, require_tender
from auctions.hosting.bidding import auction_log, period, queries, rounds
from auctions.hosting.bidding.coverage import units_offered
from auctions.hosting.setup import fields
from auctions.hosting.setup.tenders import settings_of
from auctions.hosting.setup.terms import read_deadline
from auctions.records import tenders as written
from auctions.storage.tables import Bidder
from auctions.storage.tables.rounds import Round, Shortlisting
from mechanisms.formats.tender import TenderRounds
from mechanisms.model.errors import InputError, Problem
from mechanisms.model.tender import Tender
from mechanisms.model.tender_settings import Feedback, Showing
from mechanisms.wording.quoting import quote

_PERCENT = re.compile(r"([0-9]{1,3}(?:[.,][0-9]{1,2})?) ?%?")


class ShortlistGapsError(InputError):
    """A shortlist would make the tender harder to award. The buyer may insist on it."""


def candidates(access: OrganiserAccess) -> list[Bidder]:
    """The suppliers who may be shortlisted."""
    own = select(Bidder).where(Bidder.auction_id == access.auction.id)
    return list(filter(rounds.counts, access.session.scalars(own.order_by(Bidder.name))))


def can_open(access: OrganiserAccess) -> bool:
    """Once a round is sealed, and until an award is approved. Scenarios may still be at work."""
    return access.auction.is_between_rounds and not auction_log.entries(access, "approval")


def open_next(
    access: OrganiserAccess,
    typed: Mapping[str, str],
    shortlist: Collection[str] | None = None,
    *,
    despite_gaps: bool = False,
) -> None:
    """With the typed `deadline`, `feedback`, `green` and `amber`, for the suppliers with these ids,
    or for all who are still in. A typed `number` guards against opening a round twice."""
    auction = access.auction
    deadline, showing, chosen = _checked(access, typed, shortlist)
    left_out = set(candidates(access)).difference(chosen)
    closed = TenderRounds(rounds.closed_tender(access), settings_of(auction), auction.round, False)
    opened = closed.next_round({supplier.name for supplier in left_out}, showing)
    if not despite_gaps and (gaps := list(_gaps(closed.tender, opened))):
        raise ShortlistGapsError(*(Problem("shortlist", gap) for gap in gaps))
    released = queries.release(access)
    auction.round, auction.state, auction.deadline = opened.round, "open", deadline
    auction.reopened_at, auction.closed_at = access.now, None
    period.drop_clearing(access)
    begun = Round(auction_id=auction.id, number=opened.round, opened_at=access.now)
    begun.showing = {name: str(value) for name, value in vars(showing).items()}
    begun.amendments = auction.amendments
    access.session.add(begun)
    auction_log.append(access, access.now, **written.next_round(opened.round, deadline, showing))
    for supplier in sorted(left_out, key=_anonymously):
        supplier.last_round = closed.round
        whose = auction_log.pseudonym_of(access, supplier)
        auction_log.append(access, access.now, **written.exclusion(whose))
    for supplier in sorted((s for s in chosen if s.version), key=_anonymously):
        shown, freed = opened.shown_to(supplier.name), released.get(supplier.name, [])
        whose = auction_log.pseudonym_of(access, supplier)
        entry = written.shortlisting(whose, opened.round, shown, auction.seed or "", freed)
        auction_log.append(access, access.now, **entry)
        place = {"bidder_id": supplier.id, "round": opened.round}
        access.session.add(Shortlisting(**place, feedback=shown, released=freed))


def _checked(
    access: OrganiserAccess,
    typed: Mapping[str, str],
    shortlist: Collection[str] | None,
) -> tuple[datetime, Showing, list[Bidder]]:
    auction, findings = access.auction, Findings()
    require_tender(auction)
    require(auction, "open another round", "clearing", "review", now=access.now)
    if not can_open(access):
        is_sealed = auction.is_between_rounds
        why = "an award was approved" if is_sealed else "the last is being sealed. Try again soon"
        raise WrongStateError(f"You cannot open another round: {why}.")
    if typed.get("number", "") not in ("", str(auction.round + 1)):
        raise StaleVersionError(f"The next round is round {auction.round + 1}. Nothing was opened.")
    future = partial(_future, zone=auction.time_zone, now=access.now)
    deadline = fields.read(findings, "deadline", future, typed.get("deadline", ""))
    showing, still_in = _showing(typed, findings), {s.id: s for s in candidates(access)}
    wanted = list(still_in if shortlist is None else dict.fromkeys(shortlist))
    if unknown := [key for key in wanted if key not in still_in]:
        findings.problem("shortlist", f"{quote(unknown[0])} is no supplier who is still in.")
    if not wanted:
        findings.problem("shortlist", "choose at least one supplier.")
    findings.raise_problems()
    return deadline or access.now, showing, [still_in[key] for key in wanted]


def _gaps(before: Tender, after: TenderRounds) -> Iterator[str]:
    had, has = units_offered(before), units_offered(after.tender)
    if lost := [lot for lot in before.lot if has[lot] < had[lot]]:
        if bare := [quote(lot) for lot in lost if not has[lot]]:
            yield f"it leaves {counted(len(bare), 'lot')} with no offer: {listing(bare)}."
        if short := [quote(lot) for lot in lost if has[lot]]:
            yield f"it leaves {counted(len(short), 'lot')} with too few units: {listing(short)}."
    for limit in before.limits:
        names, is_firm = limit.bidders.names, limit.penalty is None
        if is_firm and limit.at_least and names and after.left_out.issuperset(names):
            whom = listing([quote(name) for name in names])
            yield f"it leaves out {whom}, to whom the fixed rule {quote(limit.rule)} gives a share."


def _anonymously(supplier: Bidder) -> tuple[int, str]:
    """An order for the log. That of their names would give those away."""
    return supplier.number or 0, supplier.id


def _future(text: str, zone: str, now: datetime) -> datetime:
    if (deadline := read_deadline(text, zone)) <= now:
        raise CellError("it must be in the future.")
    return deadline


def _showing(typed: Mapping[str, str], findings: Findings) -> Showing:
    feedback: Any = typed.get("feedback") or "none"
    if feedback not in get_args(Feedback):
        findings.problem("feedback", f"choose one of {', '.join(get_args(Feedback))}.")
    if feedback != "light":
        return Showing(feedback=feedback)
    green, amber = (
        fields.read(findings, name, _percent, typed.get(name) or str(getattr(Showing, name)))
        for name in ("green", "amber")
    )
    if green is not None and amber is not None and amber < green:
        findings.problem("amber", f"it may not be below green's {green}%.")
    return Showing(feedback=feedback, green=green or Decimal(0), amber=amber or Decimal(0))


def _percent(text: str) -> Decimal:
    if not (found := _PERCENT.fullmatch(text.strip())):
        raise CellError(f"{quote(text)} is not a percentage such as 2 or 7.5.")
    return Decimal(found[1].replace(",", "."))
