"""Reviewing a result that something else made, from the bids and its winners and prices alone."""

import math
import os
from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from auctions.audit.recorded import gains
from auctions.audit.verdicts import Judged, is_doubt, plain
from auctions.audit.verifier.claims import Claim, Status
from auctions.clearing.clearing import clear
from auctions.clearing.explanation import counted, money
from auctions.compute import time_limits
from auctions.compute.time_limits import check_time_limit, countdown
from auctions.files.bids.limit_table import read_auction
from auctions.files.bids.reader import Source
from auctions.files.bids.winner_table import Award, read_awards
from auctions.files.findings import Findings, listing
from auctions.files.loading import File, Upload, load
from auctions.files.tables.amounts import DecimalMark
from auctions.files.tables.pricing import holds
from auctions.files.tenders.reader import read_tender
from auctions.records.format import RECORD
from mechanisms import registry
from mechanisms.model.bidbook import Bid, BidBook
from mechanisms.model.context import Context, Progress, silent
from mechanisms.model.errors import InputError, Problem
from mechanisms.model.money import Unit
from mechanisms.model.outcome import Outcome, Winner
from mechanisms.model.rules import Rules
from mechanisms.wording.quoting import quote

_BEST = "The allocation is the most valuable"
_UNBLOCKED = "No group of bidders offered more than the seller got, in amounts above the reserves"
_NO_TIME = 1e-9


@dataclass(frozen=True)
class Comparison:
    """One bidder's bundles and payment in the result, beside those under VCG."""

    bidder: str
    lots: tuple[tuple[str, ...], ...]
    bid: Decimal
    price: Decimal
    vcg_lots: tuple[tuple[str, ...], ...]
    vcg_price: Decimal


@dataclass(frozen=True, kw_only=True)
class Review(Judged):
    """What a review found. Welfare is the winning bids less their reserves.

    A sound result keeps to the bids and is known to be the best, or known not to be.
    `optimal` is false if the time limit left `best_welfare` or a VCG price unproved. `coalition`
    holds the bids of a group that offered more than the seller got, if one was found.
    """

    welfare: Decimal
    best_welfare: Decimal
    lp_bound: float
    revenue: Decimal
    vcg_revenue: Decimal
    optimal: bool
    prices: tuple[Comparison, ...]
    coalition: tuple[Bid, ...]
    warnings: tuple[str, ...]
    reading: tuple[str, ...] = ()
    """How the bids and the winners were read."""

    def to_dict(self) -> dict[str, Any]:
        """The object that `lotwise review --json` prints."""
        coalition = [{"bidder": b.bidder, "lots": b.lots, "bid": b.amount} for b in self.coalition]
        figures = plain(asdict(self) | {"coalition": coalition})
        return {"reading": figures["reading"], **super().to_dict(), **figures}


def review(
    bids: BidBook | Source,
    winners: File,
    rules: Rules,
    *,
    lots: Source | None = None,
    limits: Source | None = None,
    decimal: DecimalMark | None = None,
    currency: str | None = None,
    time_limit: float = time_limits.CLEARING,
    progress: Progress = silent,
) -> Review:
    """Hold a table of winners against its bids. All the searches share `time_limit` seconds."""
    check_time_limit(time_limit)
    findings, seconds_left = Findings(), countdown(time_limit)
    try:
        book, rules = read_auction(bids, lots, limits, rules, decimal=decimal, currency=currency)
    except InputError as error:
        raise InputError(*_if_no_sale(bids), *error.problems) from None
    rules = rules.for_book(book)
    if reasons := registry.find("vcg").why_not(rules.in_use(book)):
        raise InputError.at("--limits", f"a review sets the result beside VCG's, and {reasons[0]}")
    if book.procurement or book.caps or any(bid.group for bid in book.bids):
        raise InputError.at("bids", "a review takes a sale, with no caps and no OR-groups.")
    awards = read_awards(winners, book, decimal, findings)
    if not holds(book.unit, charges := [award.price for award in awards]):
        book = replace(book, currency_unit=Unit.finest(charges))
    amounts = {(bid.bidder, bid.lots): book.unit.total([bid.amount]) for bid in book.bids}
    won = [
        Winner(
            award.bidder,
            award.lots,
            amounts.get((award.bidder, award.lots), book.unit.amount(0)),
            book.unit.total([award.price]),
        )
        for award in awards
    ]
    real = [winner for winner in won if (winner.bidder, winner.lots) in amounts]
    result = Outcome(mechanism="", book=book, rules=rules, winners=tuple(real), lp_bound=0)
    claims = _faults(result, [a for a in awards if (a.bidder, a.lots) not in amounts], won)

    charged = replace(result, winners=tuple(won))
    progress("Looking for a better offer", 0, 1)
    unblocked, coalition = _better_offer(charged, max(seconds_left() / 3, _NO_TIME))
    vcg = clear(
        book,
        replace(rules, mechanism="vcg"),
        time_limit=max(seconds_left(), _NO_TIME),
        progress=progress,
    )
    possible = all(claim.status == "passed" for claim in claims[:-2])
    is_best = possible and result.welfare >= vcg.welfare
    prices = _beside(won, vcg, is_best)
    value = _value(result, vcg, possible=possible)
    return Review(
        claims=(
            *claims,
            _bounded(value, vcg, book.unit.count(result.welfare)) if possible else value,
            _bounded(unblocked, vcg, _net_revenue(charged)),
        ),
        welfare=result.welfare,
        best_welfare=result.welfare if is_best else vcg.welfare,
        lp_bound=vcg.lp_bound,
        revenue=book.unit.total(award.price for award in awards),
        vcg_revenue=book.unit.total(c.vcg_price for c in prices),
        optimal=vcg.optimal,
        prices=prices,
        coalition=coalition,
        warnings=(*book.warnings, *findings.warnings, *vcg.warnings[len(book.warnings) :]),
        reading=(*book.reading, *findings.reading),
    )


def _faults(result: Outcome, unbid: Sequence[Award], won: Sequence[Winner]) -> list[Claim]:
    """All but the last two are about the allocation alone."""
    book, most = result.book, result.rules.max_wins
    sold = Counter(lot for winner in won for lot in winner.lots)
    wins = Counter(winner.bidder for winner in won)
    reserves = {w: book.unit.amount(book.reserve_units(w.lots)) for w in won}
    broken = result.rules.limits_on(book).broken([Bid(w.bidder, w.lots, w.bid) for w in won])
    checks = {
        ("bids", "Every winner bid on the bundle that they won"): [
            f"{_named(award)} was not bid on" for award in unbid
        ],
        ("supply", "No lot is oversold"): [
            f"lot {quote(lot.name)} is sold {sold[lot.name]:,} times; its supply is {lot.supply:,}"
            for lot in book.lots
            if sold[lot.name] > lot.supply
        ],
        ("wins", "No bidder wins too often"): [
            f"{quote(bidder)} wins {count:,} bids, with {most:,} allowed"
            for bidder, count in wins.items()
            if count > most
        ],
        ("limits", "Every limit is met"): [
            f"the winners break the limit {quote(limit.rule)}" for limit in broken
        ],
        ("prices", "No price is above its bid"): [
            f"{_named(w)} costs {money(w.price)}, and the bid was {money(w.bid)}"
            for w in result.winners
            if w.price > w.bid
        ],
        ("reserves", "No price is below its reserve"): [
            f"{_named(w)} costs {money(w.price)}, and its reserve is {money(reserves[w])}"
            for w in won
            if w.price < reserves[w]
        ],
    }
    checked = f"Checked for {counted(len(won), 'award')}."
    return [
        Claim(*claim, "failed", _sentence(faults)) if faults else Claim(*claim, "passed", checked)
        for claim, faults in checks.items()
        if claim[0] != "limits" or result.rules.limits
    ]


def _value(result: Outcome, vcg: Outcome, *, possible: bool) -> Claim:
    status: Status
    worth, best = money(result.welfare), money(vcg.welfare)
    if not possible:
        status, found = "not_checkable", f"It is not a valid allocation. One worth {best} exists."
    elif result.welfare < vcg.welfare:
        share = float(result.welfare) / float(vcg.welfare or 1)
        other = "the best" if vcg.optimal else "the best found in the time"
        status, found = "noted", f"It is worth {worth}: {share:.1%} of {other}, {best}."
    elif vcg.optimal:
        status, found = "passed", f"It is worth {worth}, and a search proved that none is better."
    else:
        status, found = "not_checkable", f"It is worth {worth}, and none better was found in time."
    bound = f"{vcg.lp_bound:,.{result.book.unit.decimals}f}"
    return Claim("optimum", _BEST, status, found + f" The LP bound is {bound}." * (not vcg.optimal))


def _bounded(claim: Claim, vcg: Outcome, reached: int) -> Claim:
    """An open claim is off by no more than the room between what was reached and the bound."""
    if not is_doubt(claim):
        return claim
    unit = vcg.book.unit
    bound = math.floor(Fraction(math.nextafter(vcg.lp_bound, math.inf)) * 10**unit.decimals)
    most = unit.count(vcg.welfare) if vcg.optimal else bound
    return replace(claim, off_by=unit.amount(max(most - reached, 0)))


def _net_revenue(result: Outcome) -> int:
    return sum(result.book.net_units(winner.lots, winner.price) for winner in result.winners)


def _better_offer(result: Outcome, seconds: float) -> tuple[Claim, tuple[Bid, ...]]:
    from mechanisms.exact.coalitions import strongest_coalition  # These load the solvers.
    from mechanisms.model.market import Market

    book, market = result.book, Market.of(result.book, result.rules)
    context = Context(draw=lambda _: 0, seconds_left=countdown(seconds))
    group = strongest_coalition(market, gains(result.winners, book), context)
    got = _net_revenue(result)
    if group.offer <= got or not group.edges:
        if group.proved:
            return Claim("coalition", _UNBLOCKED, "passed", "A search proved that none did."), ()
        return Claim("coalition", _UNBLOCKED, "not_checkable", "None was found in the time."), ()
    bids = tuple(replace(market.bids[edge], amount=market.amount(edge)) for edge in group.edges)
    *others, last = (quote(name) for name in dict.fromkeys(bid.bidder for bid in bids))
    names = f"{', '.join(others)} and {last}" if 0 < len(others) < 5 else listing([*others, last])
    net = " above reserves" * any(lot.reserve for lot in book.lots)
    found = (
        f"{names} offered {money(book.unit.amount(group.offer))}{net}, and the seller got "
        f"{money(book.unit.amount(got))}."
    )
    if {bid.bidder for bid in bids} & {winner.bidder for winner in result.winners}:
        found += " A winner's bid counts less what they gain from the present result."
    return Claim("coalition", _UNBLOCKED, "noted", found), bids


def _beside(won: Sequence[Winner], vcg: Outcome, is_best: bool) -> tuple[Comparison, ...]:
    """Where the result is as good as VCG's, its own winners are priced, however ties fell."""
    unit, kept = vcg.book.unit, gains(vcg.winners, vcg.book)
    theirs, ours = defaultdict[str, list[Winner]](list), defaultdict[str, list[Winner]](list)
    for group, winners in ((theirs, won), (ours, won if is_best else vcg.winners)):
        for winner in winners:
            group[winner.bidder].append(winner)
    return tuple(
        Comparison(
            bidder=name,
            lots=tuple(winner.lots for winner in theirs[name]),
            bid=unit.total(winner.bid for winner in theirs[name]),
            price=unit.total(winner.price for winner in theirs[name]),
            vcg_lots=tuple(winner.lots for winner in ours[name]),
            vcg_price=unit.amount(max(sum(unit.count(w.bid) for w in ours[name]) - kept[name], 0)),
        )
        for name in vcg.book.bidders
        if theirs[name] or ours[name]
    )


def _named(award: Award | Winner) -> str:
    return f"{quote(' + '.join(award.lots))} for {quote(award.bidder)}"


def _sentence(faults: Sequence[str]) -> str:
    more = f"; and {len(faults) - 5:,} more" if faults[5:] else ""
    text = "; ".join(faults[:5]) + more
    return f"{text[0].upper()}{text[1:]}."


def _if_no_sale(bids: BidBook | Source) -> list[Problem]:
    """What to say first of bids that cannot be read as a sale's."""
    if not isinstance(bids, str | os.PathLike | Upload):
        return []
    with suppress(InputError):
        if f'"{RECORD}"'.encode() in load(bids).data:
            return [Problem("bids", "this is a signed record. Check it with `lotwise audit`.")]
        if read_tender(bids).offers:
            cause = (
                "this reads as a tender, and a review takes only a sale. To check a tender, audit "
                "the record that `lotwise award --record` writes."
            )
            return [Problem("bids", cause)]
    return []
