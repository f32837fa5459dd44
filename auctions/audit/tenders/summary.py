"""What a tender's record says, for a buyer or a supplier to read. The claims say if it is true."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from auctions.audit.verifier.claims import FalseClaimError, NotCheckableError
from auctions.audit.verifier.tenders import rounds
from auctions.audit.verifier.tenders.case import OUT, TenderCase
from auctions.clearing.explanation import counted, money
from auctions.records import tender_format
from mechanisms.model.limits import Limit
from mechanisms.model.tender_result import Award


@dataclass(frozen=True, slots=True)
class RecordedRule:
    """It was `fixed` before the bidding, or else chosen afterwards."""

    name: str
    sentence: str
    fixed: bool


@dataclass(frozen=True, slots=True)
class QuotedLot:
    """A supplier's last `price` for a unit, the `lowest` that counted, and the units they `won`.
    `shown` is the rank or the light that they were given as each later round opened."""

    lot: str
    price: Decimal
    lowest: Decimal | None
    won: int
    shown: tuple[str, ...]


@dataclass(frozen=True)
class Standing:
    """How one supplier fared."""

    bidder: str
    finding: str
    quotes: tuple[QuotedLot, ...] = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class TenderSummary:
    """The last award. Its `lines` name suppliers by their pseudonyms."""

    hosted: bool
    rounds: int
    approvals: int
    scenario: str
    status: str
    cost: Decimal
    score: Decimal
    bound: Decimal | None
    rules: tuple[RecordedRule, ...]
    lines: tuple[Award, ...] = field(repr=False)
    standing: Standing | None = None

    @property
    def afterwards(self) -> str:
        """What was not signed before the bidding, given that something was not."""
        if not (later := len({rule.name for rule in self.rules if not rule.fixed})):
            return "Its scenario, or the rules of an earlier award, were chosen afterwards."
        rules = f"{counted(later, 'rule')} that {'was' if later == 1 else 'were'}"
        when = "chosen afterwards" if self.hosted else "not signed beforehand"
        return f"The award rests on {rules} {when}."

    @property
    def proof(self) -> str:
        """What it claims of its score."""
        score = f"It scores {money(self.score)}"
        if self.status == "optimal":
            return f"{score}, and is given as the best."
        stopped = " Its search was stopped." * (self.status == "stopped")
        if self.bound is None:
            return f"{score}, with no bound.{stopped}"
        gap = money(self.score - self.bound)
        return f"{score}, and is given as within {gap} of the best.{stopped}"


def summary(case: TenderCase, bidder: str | None, you: str | None) -> TenderSummary:
    """With the standing of one `bidder`, or else of the reader."""
    award, hosting = case.record["awards"][-1], case.opening["hosting"]
    currency, whose = hosting["currency"] if hosting else "", bidder or you
    lines = tuple(
        Award(
            line["bidder"],
            line["lot"],
            line["quantity"],
            Decimal(line["cost"]),
            Decimal(line.get("discount", 0)),
            tuple(line.get("package", ())),
        )
        for line in award["lines"]
    )
    return TenderSummary(
        hosted=hosting is not None,
        rounds=sum(entry["kind"] == "closing" for entry in case.log),
        approvals=len(case.record["awards"]),
        scenario=award["scenario"],
        status=award["status"],
        cost=Decimal(award["cost"]),
        score=Decimal(award["score"]),
        bound=None if award["bound"] is None else Decimal(award["bound"]),
        rules=tuple(
            RecordedRule(rule["rule"], _sentence(rule, currency), rule["fixed"])
            for rule in award["limits"]
        ),
        lines=lines,
        standing=_standing(case, whose, whose == you, lines) if whose else None,
    )


def _sentence(rule: tender_format.Rule, currency: str) -> str:
    lots = rule.get("lots", "")
    if rule.get("bidders") == [] or (lots["values"] if isinstance(lots, dict) else lots) == []:
        return "It picks no supplier with an offer, or no lot."
    column = {"lots": {lots["heading"]: lots["values"]}} if isinstance(lots, dict) else {}
    return Limit.from_dict({**rule, **column}).tender_sentence(currency)


def _standing(case: TenderCase, bidder: str, is_you: bool, lines: tuple[Award, ...]) -> Standing:
    own, won = [line for line in lines if line.supplier == bidder], Counter[str]()
    for line in own:
        won[line.lot] += line.quantity
    lowest, shown = dict[str, Decimal](), list[rounds.Shown]()
    for bid in (bid for sheet in case.counted for bid in sheet["bids"]):
        if bid.get("kind") == "quote" and bid.get("capacity") != 0:
            price = _price(case, bid["amount"])
            lowest[bid["lots"][0]] = min(price, lowest.get(bid["lots"][0], price))
    with suppress(FalseClaimError, NotCheckableError):
        shown = [rounds.shown_at(case, at).get(bidder, {}) for at in case.moments("round")]
    quotes = tuple(
        QuotedLot(
            lot,
            _price(case, bid["amount"]),
            lowest.get(lot),
            won[lot],
            tuple(_worded(each.get(lot, "nothing")) for each in shown) if any(shown) else (),
        )
        for sheet in case.last_sheets(bidder)
        for bid in sheet["bids"]
        if bid.get("kind") == "quote"
        for lot in bid["lots"]
    )
    who = "You" if is_you else bidder
    outs = [OUT[e["kind"]] for e in case.log if e["kind"] in OUT and e.get("bidder") == bidder]
    if own:
        units, cost = counted(won.total(), "unit"), money(sum((x.cost for x in own), Decimal(0)))
        finding = f"{who} won {units} of {counted(len(won), 'lot')}, for {cost}."
    elif outs:
        finding = f"{who} {outs[0].replace('was', 'were') if is_you else outs[0]}, and won nothing."
    else:
        cheapest = sum(quote.price == quote.lowest for quote in quotes)
        finding = f"{who} won nothing, and had the lowest quote on {cheapest:,} of "
        finding += f"{counted(len(quotes), 'lot')} quoted."
        finding += " Packages, discounts, ceilings and rules count too." * bool(cheapest)
    return Standing(bidder, finding, quotes)


def _price(case: TenderCase, text: str) -> Decimal:
    """With at least the currency's places."""
    rounded = case.amount(Fraction(text))
    return rounded if rounded == Decimal(text) else Decimal(text)


def _worded(shown: int | str) -> str:
    return f"rank {shown}" if isinstance(shown, int) else shown
