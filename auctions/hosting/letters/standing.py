"""A tender's last approval as its buyer follows it up: who has what, and who has answered."""

from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal

from auctions.clearing.explanation import Money, money
from auctions.clearing.tenders import comparing, wording
from auctions.clearing.tenders.workbook import scenario_sheets
from auctions.files.export import Rows, as_xlsx
from auctions.hosting.access.host import OrganiserAccess
from auctions.hosting.access.stages import require
from auctions.hosting.letters.letters import Kind, Letter, Reply, letters_of
from auctions.hosting.scenarios.approvals import Approved, approvals, rows_of
from auctions.hosting.setup.tenders import empty_tender
from mechanisms.model.tender_result import Uncovered


@dataclass(frozen=True)
class Rule:
    """One of the approved scenario's, which was `fixed` before bidding or chosen afterwards."""

    name: str
    sentence: str
    fixed: bool


@dataclass(frozen=True)
class SupplierAward:
    """What the approval gave one supplier, even if they have since declined it."""

    bidder_id: str
    name: str
    kind: Kind
    lots: tuple[str, ...]
    units: int
    cost: Decimal
    why_lost: str
    """For the buyer alone."""
    reply: Reply | None
    order: str | None


@dataclass(frozen=True)
class StandingAward:
    """It `is_final` unless a winner has declined since, or the tender was cancelled."""

    number: int
    approved_at: datetime
    round: int
    is_final: bool
    scenario: str
    rules: tuple[Rule, ...]
    cost: Decimal
    savings: Decimal | None
    proof: str
    uncovered: tuple[Uncovered, ...]
    suppliers: tuple[SupplierAward, ...]


def has_award(access: OrganiserAccess) -> bool:
    """Whether one was ever approved."""
    return bool(rows_of(access))


def award_of(access: OrganiserAccess, money: Money = money) -> StandingAward:
    """The winners come first, by their cost."""
    auction, last = access.auction, _last(access)
    result, nothing = last.result, auction.paid_in.unit.amount(0)
    shares = {share.supplier: share for share in comparing.shares(result)}
    losers = {loser.supplier: wording.why_lost(loser, money) for loser in result.losers}

    def part(letter: Letter) -> SupplierAward:
        share = shares.get(name := letter.addressee.name)
        return SupplierAward(
            letter.bidder_id,
            name,
            letter.kind,
            *((share.lots, share.units, share.cost) if share else ((), 0, nothing)),
            why_lost="" if share else losers.get(name, letter.reason and f"Told: {letter.reason}"),
            reply=letter.reply,
            order=letter.invoice.number if letter.invoice else None,
        )

    return StandingAward(
        number=last.number,
        approved_at=last.at,
        round=last.round,
        is_final=auction.state == "cleared",
        scenario=result.name,
        rules=tuple(
            Rule(limit.rule, limit.tender_sentence(auction.currency), fixed)
            for fixed, limits in ((True, last.fixed), (False, last.later))
            for limit in limits
        ),
        cost=result.cost or nothing,
        savings=result.savings,
        proof=wording.proof(result, money),
        uncovered=result.uncovered,
        suppliers=tuple(sorted(map(part, letters_of(access)), key=lambda part: -part.cost)),
    )


def workbook(access: OrganiserAccess) -> bytes:
    """The approved scenario's sheets, and one with each supplier's letter and answer."""
    last, award = _last(access), award_of(access)
    limits = tuple(replace(m, scenario=award.scenario) for m in (*last.fixed, *last.later))
    notes = [
        f"Approval {award.number}, after round {award.round}, on {award.approved_at:%Y-%m-%d}."
    ]
    notes += ["It no longer stands in full: see the Answers sheet."] * (not award.is_final)
    notes += [
        f"{rule.name}: {'fixed before bidding' if rule.fixed else 'chosen afterwards'}."
        for rule in award.rules
    ]
    tender = replace(empty_tender(access), limits=limits)
    sheets = scenario_sheets(tender, [last.result], dict.fromkeys(notes))
    answers: Rows = [("supplier", "letter", "order", "answer", "on", "recorded by", "reason")]
    for supplier in award.suppliers:
        said: tuple[str, ...] = ()
        if reply := supplier.reply:
            by = "the buyer" if reply.by_buyer else "the supplier"
            said = reply.answer, str(reply.on), by, reply.reason
        answers.append((supplier.name, supplier.kind, supplier.order, *said))
    return as_xlsx(sheets | {"Answers": answers}, tender.unit.decimals)


def _last(access: OrganiserAccess) -> Approved:
    if not has_award(access):
        require(access.auction, "see the award", "cleared", now=access.now)
    return approvals(access)[-1]
