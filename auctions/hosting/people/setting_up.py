"""A draft's terms, lots and bidders from one form, saved together or not at all."""

from collections.abc import Mapping
from dataclasses import dataclass

from auctions.files.findings import Findings
from auctions.files.tables.amounts import DecimalMark
from auctions.hosting.access.host import OrganiserAccess
from auctions.hosting.people import invitations
from auctions.hosting.setup import drafts, lots, pasting
from auctions.hosting.setup.jobs import job_of
from auctions.hosting.setup.templates import are_samples
from auctions.hosting.setup.terms import Terms, read_terms
from auctions.storage.tables import Auction
from mechanisms.model.bidbook import Lot


@dataclass(frozen=True)
class SetUp:
    """What was typed, and how its lots were read."""

    terms: Terms
    lots: list[Lot]
    people: list[tuple[str, str, str]]
    findings: Findings


def read(auction: Auction, typed: Mapping[str, str], decimal: DecimalMark | None) -> SetUp:
    """It needs no transaction, so a long list holds no lock."""
    terms, findings = read_terms({**typed, "job": auction.job}), Findings()
    listed = []
    if (pasted := typed.get("pasted", "")).strip():
        job = job_of(auction, terms.rules.procurement)
        listed = pasting.read_lots(pasted, job, terms.currency, decimal, findings, terms.rules)
    return SetUp(terms, listed, invitations.read_people(typed.get("bidders", "")), findings)


def save(access: OrganiserAccess, set_up: SetUp) -> None:
    """Pasted lots take the place of samples, but never of lots that the organiser has listed."""
    drafts.set_terms(access, set_up.terms)
    if set_up.lots:
        lots.add_lots(access, set_up.lots, replacing=are_samples(lots.lots_of(access)))
    if set_up.people:
        invitations.invite(access, set_up.people)
