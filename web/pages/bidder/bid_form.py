"""The one form on a bidder's page: a new bid or wish, and changes to the saved bids."""

import json
from dataclasses import dataclass, replace
from decimal import Decimal

from auctions.files.findings import Findings
from auctions.hosting.bidding import wishes
from auctions.hosting.bidding.checking import BidChecker
from auctions.hosting.bidding.sheets import Line
from auctions.hosting.bidding.wishes import Choice, Expansion, Wish
from auctions.hosting.setup import fields
from mechanisms.model.errors import InputError
from mechanisms.model.rules import LARGEST_BUNDLE
from web.http.forms import Form

_WISHES = ("any", "each", "extras")
_OF_A_WISH = {"choices": "lot", "base": "lot"}
_FIELDS = {
    "together": {"lots": "lot", "amount": "bid"},
    "any": _OF_A_WISH | {"at_least": "how_many", "at_most": "how_many", "amount": "budget"},
    "each": _OF_A_WISH | {"at_least": "fewest", "amount": "lot"},
    "extras": _OF_A_WISH | {"amount": "base_price"},
}
"""The fields of the form that hold those parts of a bid."""


@dataclass(frozen=True)
class Row:
    """One bid in the form: what was saved when the page was made, and what is typed now."""

    line: Line
    was: str
    amount: str
    removed: bool = False

    @property
    def key(self) -> str:
        lots, group = self.line
        return json.dumps({"lots": lots, "group": group} if group else lots, ensure_ascii=False)

    @property
    def changed(self) -> bool:
        return self.removed or self.amount != self.was


def kind(form: Form) -> str:
    """`together` for one bid, or the kind of wish."""
    return form["kind"] if form["kind"] in _WISHES else "together"


def action(form: Form) -> str:
    """`search` and `show` save nothing; `revise` saves the changed rows; the rest add bids too.

    Enter does not say in which field it was pressed, so where that matters it only shows.
    """
    if form["turn_lots"] or form["turn_bids"]:
        return "search"
    if form["action"] != "enter":
        return form["action"]
    if (form["search"], form["find"]) != (form["searched"], form["found"]):
        return "search"
    if edited_rows(form):
        return "show" if is_priced(form) else "revise"
    return "add" if kind(form) == "together" else "show"


def is_begun(form: Form) -> bool:
    """Whether any of a new bid is there to lose."""
    return any(form[name] for name in ("lot", "bid", "budget", "base_price", "group"))


def is_priced(form: Form) -> bool:
    """Whether a new bid has lots and an amount, and so is worth showing."""
    prices = [f"price of {lot}" for lot in form.all("lot")]
    needed = {"together": ["bid"], "extras": ["base_price"]}.get(kind(form), ["budget", *prices])
    return bool(prices) and any(form[name].strip() for name in needed)


def edited_rows(form: Form) -> list[Row]:
    """The saved bids that were changed, or ticked to be withdrawn."""
    rows, removed = [], set(form.all("remove"))
    for row in form.rows("bundle", "was", "amount"):
        try:
            key = json.loads(row["bundle"])
            key = key if isinstance(key, dict) else {"lots": key, "group": ""}
            line = Line(tuple(map(str, key["lots"])), str(key["group"]))
        except (ValueError, TypeError, KeyError, RecursionError):
            line = Line((row["bundle"],))
        rows.append(Row(line, row["was"], row["amount"], row["bundle"] in removed))
    return [row for row in rows if row.changed]


def changes(form: Form, checker: BidChecker, findings: Findings) -> dict[Line, Decimal | None]:
    """The good ones among the edits. Each problem's place is its bid's label."""
    rows = edited_rows(form)
    typed = ((r.line.label, r.line.lots, r.amount, r.line.group) for r in rows if not r.removed)
    return {**checker.offers(typed, findings), **{row.line: None for row in rows if row.removed}}


def new_bids(form: Form, checker: BidChecker) -> Expansion:
    """The bid to add, or all those of the wish. Each problem's place is its field."""
    try:
        if kind(form) == "together":
            return Expansion(dict([_one_bid(form, checker)]))
        return wishes.expand(_wish(form, checker), checker)
    except InputError as error:
        places = _FIELDS[kind(form)]
        placed = (replace(p, place=places.get(p.place, p.place)) for p in error.problems)
        raise InputError(*placed) from None


def _one_bid(form: Form, checker: BidChecker) -> tuple[Line, Decimal]:
    names = _spelt_out(_units(form, checker), checker)
    line, amount = checker.offer(names, form["bid"], form["group"])
    if not form["for_each_unit"]:
        return line, amount
    total = checker.book.unit.total([amount] * len(names))
    return checker.offer(names, f"{total:f}", form["group"])


def _wish(form: Form, checker: BidChecker) -> Wish:
    findings, reader = Findings(), fields.amount(checker.auction.paid_in)

    def amount(name: str) -> Decimal | None:
        return fields.read(findings, name, reader, form[name]) if form[name].strip() else None

    def count(name: str, blank: str) -> int:
        typed = form[name].strip() or blank
        return fields.read(findings, name, fields.whole_number(1, LARGEST_BUNDLE), typed) or 1

    units = _units(form, checker)
    choices = [Choice(lot, amount(f"price of {lot}"), n) for lot, n in units.items()]
    wish = Wish(choices, budget=amount("budget"), group=form["group"])
    priced = [choice for choice in choices if choice.price is not None]
    is_buying = checker.auction.rules.procurement
    if kind(form) == "any":
        most = count("how_many", "")
        wish = replace(wish, at_least=1 if form["or_fewer"] else most, at_most=most)
        if is_buying and priced and wish.budget is not None:
            findings.problem("budget", "give one price for any set, or one for each lot; not both.")
        elif is_buying:
            wish = replace(wish, amount=wish.budget)
    elif kind(form) == "each":
        wish = replace(wish, at_least=count("fewest", "1"))
        if choices and not priced and not findings.problems:
            findings.problem("lot", "give each ticked lot its price.")
    else:
        base = _spelt_out({c.lot: c.units for c in choices if c.price is None}, checker)
        wish = replace(wish, choices=priced, at_least=0, base=base, amount=amount("base_price"))
        if not (base and priced) and not findings.problems:
            findings.problem("lot", "tick the base and the extras, and price only the extras.")
    findings.raise_problems()
    return replace(wish, budget=None) if is_buying else wish


def _units(form: Form, checker: BidChecker) -> dict[str, int]:
    """How many of each ticked lot."""
    count = fields.whole_number(1, checker.auction.rules.max_units)
    typed = {lot: form[f"units of {lot}"].strip() or "1" for lot in form.all("lot")}
    return {lot: fields.read_one(f"units of {lot}", count, text) for lot, text in typed.items()}


def _spelt_out(units: dict[str, int], checker: BidChecker) -> list[str]:
    if sum(units.values()) > max(LARGEST_BUNDLE, len(units)):
        most = checker.auction.rules.max_bundle
        raise InputError.at("lot", f"the rules allow {most} lots in a bundle.")
    return [lot for lot, n in units.items() for _ in range(n)]
