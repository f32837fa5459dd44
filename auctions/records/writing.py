"""The parts of a record, made from the types that a clearing uses."""

import secrets
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from typing import Any, cast

from auctions.records import ascending_format, tender_format
from auctions.records import format as fmt
from auctions.records.canonical import digest, timestamp
from auctions.records.proofs import ProofWriter
from auctions.records.signing import Signer
from mechanisms.model.bidbook import Bid, BidBook
from mechanisms.model.limits import Limit, Scope, details_of, named_bidders
from mechanisms.model.outcome import Outcome
from mechanisms.model.proof import Plan
from mechanisms.model.rules import Rules
from mechanisms.model.tender import Tender


def entry_after(last: fmt.Entry | None, at: datetime, **content: object) -> fmt.Entry:
    """The next entry of a log. Its time never runs backwards, even if the clock does. So a sheet
    or a bid that was overtaken on its way says when it `arrived`."""
    link = {
        "index": last["index"] + 1 if last else 0,
        "previous": digest("entry", last) if last else None,
        "at": max(timestamp(at), last["at"] if last else ""),
    }
    if content["kind"] in ("sheet", "bid") and link["at"] != timestamp(at):
        content["arrived"] = timestamp(at)
    return cast(fmt.Entry, link | content)


def opening(
    rules: Rules,
    book: BidBook,
    seed: str,
    hosting: fmt.Hosting | None,
    pseudonyms: Mapping[str, str] | None = None,
) -> dict[str, Any]:
    """What the first entry says. It takes only the lots and the unit from the book, and leaves out
    the richer rules that are not in use. Without `pseudonyms`, limits use the reserved ones."""
    stated = {
        name: f"{value.normalize():f}" if isinstance(value, Decimal) else value
        for name, value in rules.stated().items()
    }
    if rules.limits:
        reserved = {name: pseudonym(n) for name, n in reserved_numbers(rules).items()}
        stated["limits"] = [_limit(limit, book, pseudonyms or reserved) for limit in rules.limits]
    return {
        "kind": "opening",
        "rules": stated | {"decimals": book.unit.decimals},
        "lots": signed_lots(book, with_details=hosting is not None),
        "seed_hash": digest("seed", seed),
        "hosting": hosting,
    }


def signed_lots(book: BidBook | Tender, *, with_details: bool) -> list[fmt.Lot]:
    """The lots as a log holds them. A hosted auction's bidders go by their details too."""
    listed, caps = [], book.caps if isinstance(book, BidBook) else {}
    for lot in book.lots:
        reserve = book.unit.total([lot.reserve])
        signed = fmt.Lot(
            name=lot.name,
            description=lot.description.encode(errors="replace").decode(),
            supply=lot.supply,
            reserve=f"{max(reserve, lot.reserve):f}",  # A ceiling may be finer than the unit.
        )
        if lot.category in caps:
            signed["category"], signed["cap"] = lot.category, caps[lot.category]
        if with_details and lot.details:
            signed["details"] = [list(detail) for detail in lot.details]
        listed.append(signed)
    return listed


def reserved_numbers(rules: Rules) -> dict[str, int]:
    """A hosted auction's first pseudonyms are kept for the bidders whom its limits name."""
    return {name: number for number, name in enumerate(named_bidders(rules.limits), 1)}


def _limit(limit: Limit, book: BidBook, pseudonyms: Mapping[str, str]) -> dict[str, Any]:
    """Its own name could give a bidder's away. A record's lots have no columns to pick them by."""
    bidders = replace(limit.bidders, names=tuple(pseudonyms[name] for name in limit.bidders.names))
    lots = Scope(names=tuple(limit.lots.among(details_of(book.lots))))
    lots = lots if limit.lots.column else limit.lots
    return replace(limit, rule="", scenario="", bidders=bidders, lots=lots).to_dict()


def bid(lots: Iterable[str], amount: str, group: str) -> fmt.Bid:
    """A bid as a sheet holds it."""
    plain = fmt.Bid(lots=list(lots), amount=amount)
    return plain | {"group": group} if group else plain


def pseudonym(number: int) -> str:
    """What a record calls its bidder of this number, from 1."""
    return f"bidder-{number}"


def new_salt() -> str:
    """Keeps a sheet from being guessed from its hash."""
    return secrets.token_hex(32)


def submission(sheet: fmt.Sheet, version: int) -> dict[str, Any]:
    """What the entry for an accepted sheet says."""
    hashed = digest("sheet", sheet)
    return {"kind": "sheet", "bidder": sheet["bidder"], "version": version, "sheet_hash": hashed}


def commitment(lottery: fmt.Lottery, seed: str) -> dict[str, Any]:
    """What the entry for a fixed lottery says. The secret seed is its salt."""
    return {"kind": "lottery", "lottery_hash": digest("lottery", [lottery, seed])}


def receipt(
    signer: Signer, opening_hash: str, entries: Sequence[fmt.Entry], sheet: fmt.Sheet | None
) -> dict[str, Any]:
    """Some entries of a log, and perhaps the sheet behind one of them, signed."""
    content = {"opening_hash": opening_hash, "entries": list(entries), "sheet": sheet}
    is_new = tender_format.is_needed(entries, sheet)
    version = tender_format.VERSION if is_new else fmt.version_of(entries)
    version = ascending_format.VERSION if ascending_format.is_needed(entries) else version
    return signer.sign({"format": fmt.RECEIPT, "version": version, **content})


class RecordWriter:
    """Numbers the bids on the sheets that count, which are given under their bidders' names."""

    def __init__(self, sheets: Mapping[str, fmt.Sheet]) -> None:
        self.sheets = sheets
        self._keys = [
            (name, tuple(bid["lots"]), bid.get("group", ""))
            for name, sheet in sheets.items()
            for bid in sheet["bids"]
        ]
        self._numbers = {key: str(number) for number, key in enumerate(self._keys)}

    def lottery(self, plan: Plan) -> fmt.Lottery:
        """A plan as a record holds it."""
        holdings = {self._numbers[key]: list(map(list, held)) for key, held in plan.ranges.items()}
        lottery = fmt.Lottery(tickets=plan.tickets, holdings=holdings)
        if plan.served is not None:
            lottery["served"] = {self.sheets[b]["bidder"]: str(s) for b, s in plan.served.items()}
        return lottery

    def plan(self, lottery: fmt.Lottery) -> Plan:
        """The plan that `lottery` was given."""
        ranges = {
            self._keys[int(number)]: tuple((start, end) for start, end in held)
            for number, held in lottery["holdings"].items()
        }
        names = {sheet["bidder"]: name for name, sheet in self.sheets.items()}
        served = {names[b]: Fraction(share) for b, share in lottery.get("served", {}).items()}
        return Plan(lottery["tickets"], ranges, served if "served" in lottery else None)

    def drawn_lottery(self, outcome: Outcome) -> fmt.Lottery | None:
        """The lottery of an outcome that has one."""
        if outcome.lottery is None:
            return None
        ranges = {entry.key: entry.ranges for entry in outcome.lottery.entries}
        return self.lottery(
            Plan(outcome.lottery.tickets, ranges, outcome.proof.served if outcome.proof else None)
        )

    def record(
        self,
        signer: Signer,
        log: Sequence[fmt.Entry],
        outcome: Outcome,
        seed: str,
        public_value: str | None = None,
    ) -> dict[str, Any]:
        """The signed record."""
        drawn, proof = outcome.lottery, None
        is_repeatable = outcome.proof and outcome.proof.repeatable
        if outcome.proof:
            names = {name: sheet["bidder"] for name, sheet in self.sheets.items()}
            proof = ProofWriter(outcome.book, outcome.rules, self._keys, names).written(
                outcome.proof
            )
        is_announced = log[0]["kind"] == "opening" and "ties" in (log[0]["hosting"] or {})
        ties = {"ties": self._ties(outcome, seed)} if is_announced or outcome.ties else {}
        has_free_offer = outcome.book.procurement and not all(b.amount for b in outcome.book.bids)
        is_new = is_repeatable or ties or has_free_offer
        return signer.sign(
            {
                "format": fmt.RECORD,
                "version": max(2 if is_new else 1, fmt.version_of(log, proof)),
                "log": list(log),
                "sheets": list(self.sheets.values()),
                "lottery": self.drawn_lottery(outcome),
                "draw": drawn
                and fmt.Draw(seed=seed, public_value=public_value, ticket=drawn.drawn),
                "proof": proof,
                "result": self._result(outcome),
                **ties,
            }
        )

    def _ties(self, outcome: Outcome, seed: str) -> fmt.Ties:
        def numbers(bids: Iterable[Bid]) -> list[int]:
            return sorted(int(self._numbers[bid.key]) for bid in bids)

        found = sorted((numbers(tie.won), numbers(tie.lost)) for tie in outcome.ties)
        listed = [fmt.Tie(won=won, lost=lost) for won, lost in found]
        return fmt.Ties(seed=seed, by_rule=outcome.ties_by_rule, found=listed)

    def _result(self, outcome: Outcome) -> fmt.Result:
        # In the bids' order: the outcome's own is by name, and would give the names away.
        in_order = sorted(outcome.winners, key=lambda w: int(self._numbers[w.key]))
        winners = [
            fmt.Winner(
                bidder=self.sheets[winner.bidder]["bidder"],
                lots=list(winner.lots),
                bid=f"{winner.bid:f}",
                price=f"{winner.price:f}",
            )
            for winner in in_order
        ]
        for written, winner in zip(winners, in_order, strict=True):
            if winner.group:
                written["group"] = winner.group
        return fmt.Result(
            winners=winners,
            revenue=f"{outcome.revenue:f}",
            bid_total=f"{outcome.bid_total:f}",
            welfare=f"{outcome.welfare:f}",
            optimal=outcome.optimal,
        )
