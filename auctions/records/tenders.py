"""The parts of a tender's record. A function for a log entry gives what the entry says."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from typing import Any, cast

from auctions.records import format as fmt
from auctions.records import tender_format, writing
from auctions.records.canonical import digest, timestamp
from auctions.records.signing import Signer
from mechanisms.model.errors import InputError
from mechanisms.model.limits import Limit, Scope
from mechanisms.model.tender import LOWEST_COST, Discount, Offer, Package, Quote, Tender
from mechanisms.model.tender_result import Award, ScenarioResult
from mechanisms.model.tender_settings import Showing, TenderSettings
from mechanisms.wording.quoting import quote

Json = dict[str, Any]


def bid_of(offer: Offer) -> fmt.Bid:
    """An offer as a sheet holds it. Like any bid, it has `lots` and an `amount`."""
    held: Json
    if isinstance(offer, Quote):
        held = {"kind": "quote", "lots": [offer.lot], "amount": _text(offer.price)}
        held |= {} if offer.capacity is None else {"capacity": offer.capacity}
    elif isinstance(offer, Package):
        held = {"kind": "package", "lots": list(offer.lots), "amount": _text(offer.ask)}
    else:
        held = {"kind": "discount", "lots": list(offer.lots), "amount": _text(offer.percent)}
        held["at_least"] = offer.at_least
    return cast(fmt.Bid, held)


def offer_of(supplier: str, bid: fmt.Bid) -> Offer:
    """The offer whose `bid_of` this is."""
    held, lots, amount = cast(tender_format.Offer, bid), tuple(bid["lots"]), Decimal(bid["amount"])
    if held["kind"] == "quote":
        return Quote(supplier, lots[0], amount, held.get("capacity"))
    if held["kind"] == "package":
        return Package(supplier, lots, amount)
    return Discount(supplier, lots, held["at_least"], amount)


def pinned(tender: Tender) -> tuple[Limit, ...]:
    """Its limits, with names wherever they pick by a column that no record holds.

    Only so can a rule be fixed before bidding: the buyer could otherwise edit the column.
    """
    private = {heading.casefold() for lot in tender.lots for heading, _ in lot.private}
    private |= {"category" for lot in tender.lots if lot.category}

    def by_name(limit: Limit, scope: Scope, known: Any, what: str) -> Scope:
        if not (names := scope.among(known)):
            cause = f"no {what} has {quote(str(scope))}, so the rule cannot be fixed. Change it."
            raise InputError.at(f"rule {quote(limit.rule)}", cause)
        return Scope(names=tuple(names))

    return tuple(
        replace(
            limit,
            bidders=by_name(limit, limit.bidders, tender.supplier_details, "supplier")
            if limit.bidders.column
            else limit.bidders,
            lots=by_name(limit, limit.lots, tender.known_lots, "lot")
            if limit.lots.column.casefold() in private - {""}
            else limit.lots,
        )
        for limit in tender.limits
    )


def opening(
    tender: Tender,
    settings: TenderSettings,
    seed: str,
    hosting: fmt.Hosting | None,
    pseudonyms: Mapping[str, str],
) -> Json:
    """The tender's limits are the `pinned` ones, and all whom they name have `pseudonyms`."""
    labels = _Labels(tender, tender.limits, pseudonyms)
    limits = []
    for limit in tender.limits:
        rule = _rule(limit, labels.rule(limit.rule), pseudonyms) | {"fixed": True}
        limits.append(
            rule | {"scenario": labels.scenario(limit.scenario)} if limit.scenario else rule
        )
    rules = {"decimals": tender.unit.decimals, "may_raise": settings.may_raise, "limits": limits}
    return {
        "kind": "opening",
        "rules": {"mechanism": "tender", **rules},
        "lots": writing.signed_lots(tender, with_details=hosting is not None),
        "seed_hash": digest("seed", seed),
        "hosting": hosting,
    }


def next_round(number: int, deadline: datetime, showing: Showing) -> Json:
    """There follow at once, in any order, an `exclusion` for each bidder who is now left out, and
    a `shortlisting` for each with a sheet who goes on."""
    levels = {"green": _text(showing.green), "amber": _text(showing.amber)}
    shown = {"feedback": showing.feedback, **levels}
    return {"kind": "round", "number": number, "deadline": timestamp(deadline), "showing": shown}


def shortlisting(
    bidder: str,
    number: int,
    shown: Mapping[str, int | str],
    seed: str,
    released: Iterable[Iterable[str]] = (),
) -> Json:
    """`shown` is their rank or light by lot. `released` has the lots of each offer that they may
    raise or withdraw in this round, whatever the settings say."""
    hashed = digest("shown", [seed, number, bidder, sorted(shown.items())])
    entry: Json = {"kind": "shortlisting", "bidder": bidder, "shown_hash": hashed}
    return entry | {"released": freed} if (freed := sorted(map(sorted, released))) else entry


def exclusion(bidder: str) -> Json:
    """A supplier is left off the shortlist."""
    return {"kind": "exclusion", "bidder": bidder}


def decline(bidder: str, by_buyer: bool = False) -> Json:
    """A supplier turned their award down, or the buyer says that they did."""
    return {"kind": "decline", "bidder": bidder} | ({"by": "buyer"} if by_buyer else {})


def award(
    opened: Mapping[str, Any],
    tender: Tender,
    fixed: Sequence[Limit],
    later: Sequence[Limit],
    result: ScenarioResult,
    pseudonyms: Mapping[str, str],
) -> Json:
    """A scenario's award, in the tender that it was solved for.

    `opened` is the first entry, and `fixed` are all the limits that it was made from, of every
    scenario. `later` are this scenario's other limits. Only those with a sheet need `pseudonyms`.
    """
    if result.cost is None or result.score is None:
        raise InputError.at(f"scenario {quote(result.name)}", "it has no award to record.")
    signed = list(zip(fixed, opened["rules"]["limits"], strict=True))
    own = [(limit, rule) for limit, rule in signed if limit.scenario in ("", result.name)]
    labels = _Labels(tender, [*fixed, *later], pseudonyms)
    named = (rule["scenario"] for _, rule in own if "scenario" in rule)
    limits = [rule for _, rule in own]
    for limit in later:
        rule = _rule(limit, labels.rule(limit.rule), pseudonyms) | {"fixed": False}
        if limit.bidders.column:
            chosen = limit.bidders.among(tender.known_suppliers)
            rule["bidders"] = _in_order(pseudonyms[name] for name in chosen)
        if limit.lots.column:
            rule["lots"] = limit.lots.among(tender.known_lots)
        limits.append(rule)
    places = {lot: place for place, lot in enumerate(tender.lot)}

    def in_order(lines: Iterable[Json]) -> list[Json]:
        """Not by the suppliers' names, which that would give away."""
        return sorted(lines, key=lambda line: (places[line["lot"]], _number(line["bidder"])))

    return {
        "scenario": next(named, labels.scenario(result.name)),
        "limits": limits,
        "kept": in_order(
            {"bidder": pseudonyms[name], "lot": lot, "quantity": units}
            for (name, lot), units in tender.kept.items()
            if units
        ),
        "lines": in_order(_line(won, pseudonyms[won.supplier]) for won in result.awards),
        "status": result.status,
        "cost": _text(result.cost),
        "score": _text(result.score),
        "bound": None if result.bound is None else _text(result.bound),
    }


def approval(approved: Mapping[str, Any], seed: str) -> Json:
    """For an `award`. The secret seed is its salt, so any supplier may see the entry."""
    return {"kind": "approval", "award_hash": digest("award", [approved, seed])}


def closing_sheets(log: Iterable[Mapping[str, Any]]) -> list[int]:
    """The indexes of the entries whose sheets the record holds: those that stood at a closing."""
    standing: dict[str, int] = {}
    found: set[int] = set()
    for entry in log:
        if entry["kind"] == "sheet":
            standing[entry["bidder"]] = entry["index"]
        elif entry["kind"] == "disqualification":
            standing.pop(entry["bidder"], None)
        elif entry["kind"] == "closing":
            found.update(standing.values())
    return sorted(found)


def record(
    signer: Signer,
    log: Sequence[fmt.Entry],
    sheets: Sequence[fmt.Sheet],
    awards: Sequence[Mapping[str, Any]],
    seed: str,
) -> Json:
    """The signed record, of a log that ends with an approval. It takes the `closing_sheets`, and
    an `award` for each approval."""
    content = {"log": list(log), "sheets": list(sheets), "awards": list(awards), "seed": seed}
    return signer.sign({"format": fmt.RECORD, "version": tender_format.VERSION, **content})


def awards_in(stored: bytes) -> list[Json]:
    """Those of an earlier record, which the next one repeats."""
    return list(json.loads(stored)["awards"])


class _Labels:
    """The buyer's names for rules and scenarios, but for any that might hold a supplier's name,
    or tell of a private column."""

    def __init__(self, tender: Tender, limits: Sequence[Limit], others: Iterable[str]) -> None:
        names = {*tender.suppliers, *tender.supplier_details, *others}
        self._words = {word for name in names for word in _words(name)}
        columns = [*(lot.private for lot in tender.lots), *tender.supplier_details.values()]
        private = {text.casefold() for row in columns for pair in row for text in pair}
        self._parts = {part for part in self._words | private if len(part) > 2}
        picking = [limit for limit in limits if limit.bidders.names]
        self._picking = {name for limit in picking for name in (limit.rule, limit.scenario)}
        self._rules = list(dict.fromkeys(limit.rule for limit in limits))
        self._scenarios = list(dict.fromkeys(limit.scenario for limit in limits if limit.scenario))

    def rule(self, name: str) -> str:
        return self._label(name, "Rule", self._rules)

    def scenario(self, name: str) -> str:
        is_ours = name == LOWEST_COST
        return name if is_ours else self._label(name, "Scenario", [*self._scenarios, name])

    def _label(self, name: str, noun: str, names: list[str]) -> str:
        words = _words(name)
        is_within = any(part in name.casefold() for part in self._parts)
        if name and name not in self._picking and not is_within and self._words.isdisjoint(words):
            return name.encode(errors="replace").decode()
        return f"{noun} {names.index(name) + 1} (name withheld)"


def _words(text: str) -> list[str]:
    return re.findall(r"\w+", text.casefold())


def _rule(limit: Limit, label: str, pseudonyms: Mapping[str, str]) -> Json:
    rule = replace(limit, rule=label, scenario="").to_dict()
    if limit.bidders.names:
        rule["bidders"] = _in_order(pseudonyms[n] for n in limit.bidders.names if n in pseudonyms)
    if limit.lots.column:
        rule["lots"] = {"heading": limit.lots.column, "values": list(limit.lots.names)}
    return rule


def _line(won: Award, bidder: str) -> Json:
    line = {"bidder": bidder, "lot": won.lot, "quantity": won.quantity, "cost": _text(won.cost)}
    line |= {"discount": _text(won.discount)} if won.discount else {}
    return line | {"package": list(won.package)} if won.package else line


def _in_order(bidders: Iterable[str]) -> list[str]:
    return sorted(bidders, key=_number)


def _number(bidder: str) -> int:
    return int(bidder.removeprefix("bidder-"))


def _text(number: Decimal) -> str:
    return f"{number if number else abs(number):f}"
