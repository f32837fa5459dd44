"""A bidder's sheet as a file: the template to fill in, and the preview of an upload."""

from collections import Counter
from dataclasses import dataclass, replace

from auctions.files.bids.uploads import read_sheet
from auctions.files.export import Rows, as_csv, as_xlsx
from auctions.files.findings import Findings
from auctions.files.tables.amounts import DecimalMark
from auctions.hosting.access.host import BidderAccess
from auctions.hosting.bidding.checking import BidChecker
from auctions.hosting.bidding.sheets import Line, Offers, check_size, standing
from auctions.hosting.setup.lots import announced_lots
from mechanisms.model.bidbook import Lot, with_counts
from mechanisms.model.errors import InputError
from mechanisms.wording.quoting import quote


@dataclass(frozen=True)
class Preview:
    """What an upload would save, and all that is wrong with it."""

    offers: Offers
    findings: Findings


def template(access: BidderAccess, *, as_workbook: bool) -> bytes:
    """The bidder's present bids, then an unpriced row for each lot that they have not bid on."""
    offers, lots = standing(access).offers or {}, announced_lots(access)
    rows: Rows = [("lots", "amount", "group")]
    rows += [("+".join(with_counts(n.lots)), amount, n.group) for n, amount in offers.items()]
    rows += [(lot.name, "", "") for lot in lots if lot.supply and Line((lot.name,)) not in offers]
    rows = [row if access.auction.rules.or_groups else row[:2] for row in rows]
    if not as_workbook:
        return as_csv(rows)
    words = access.auction.rules.words
    listed: Rows = [("lot", words.supply, words.reserve, "description")]
    listed += [(lot.name, lot.supply, lot.reserve, lot.description) for lot in lots]
    return as_xlsx({"Bids": rows, "Lots": listed}, access.auction.decimals)


def preview(checker: BidChecker, data: bytes, name: str, decimal: DecimalMark | None) -> Preview:
    """Read an upload and save nothing."""
    findings, currency = Findings(), checker.auction.currency
    try:
        bids = read_sheet(
            data, name, _as_held(checker), currency, decimal, findings, checker.auction.rules
        )
    except InputError as error:
        return Preview({}, Findings([*findings.problems, *error.problems]))
    unit = checker.auction.paid_in.unit
    typed = []
    for bid in bids:
        if (amount := unit.total([bid.amount])) == bid.amount:
            typed.append((bid.place, bid.lots, f"{amount:f}", bid.group))
        else:
            findings.problem(
                bid.place, f"{quote(bid.amount)} is finer than {currency} can be paid in."
            )
    offers = checker.offers(typed, findings)
    if not offers and not findings.problems:
        findings.problem(name, "no row has an amount.")
    try:
        check_size(offers, checker.auction.rules, name)
    except InputError as error:
        findings.problems += error.problems
    return Preview(offers, findings)


def _as_held(checker: BidChecker) -> dict[str, Lot]:
    """The lots, each with room for any saved bid. The checker then says which bids may stay."""
    lots = dict(checker.lots)
    for line in checker.held:
        for name, units in Counter(line.lots).items():
            if units > lots[name].supply:
                lots[name] = replace(lots[name], supply=units)
    return lots
