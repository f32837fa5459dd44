"""Whether a table's headings agree with the auction's direction: a sale, or a procurement."""

import re
from collections.abc import Iterable

from auctions.files.findings import Findings
from auctions.files.tables.table import Table
from auctions.files.tables.vocabulary import (
    ASKING,
    BUYERS,
    Meaning,
    heading_key,
    heading_words,
    meaning_of,
    word_set,
)
from mechanisms.model.rules import Rules
from mechanisms.wording.cures import cures
from mechanisms.wording.quoting import quote, sentence

_ALSO_BUY = word_set("carrier carriers vendor vendors provider providers")
"""An airline buys slots, a network spectrum, and a street vendor a pitch."""
_OFFERED = word_set("bid bids offer value valuation")
_SIDES = re.compile("(bid|order|offer)?(side|type|direction)|role|buy(or)?sell|action")
_BUYING = word_set("buy buyer buying purchase")
_SELLING = word_set("sell seller selling ask supplier")
_WORTH = word_set("valuation wtp willingness")


def check_direction(
    bidder: str, lots: str, amount: str, rules: Rules, source: str, findings: Findings
) -> None:
    """Refuse these headings if they are of the other direction, where the worst bid would win."""
    who, price = set(heading_words(bidder)), set(heading_words(amount))
    if rules.procurement:
        if who & BUYERS or price & _WORTH:
            heading, name = (bidder, "supplier") if who & BUYERS else (amount, "ask")
            findings.problem(
                source,
                f"{quote(heading)} speaks of buyers, and this is a procurement, where the lowest "
                f'asks win. Run it as a sale, or head the column "{name}".',
            )
        return
    cure = sentence(cures().fix_asks_in_a_sale)
    is_freight = bool({"lane", "lanes"} & set(heading_words(lots)))
    if meaning_of(" ".join(who - {"id", "ref"})) is Meaning.SUPPLIER:
        offers = price & _OFFERED or (price == {"amount"} and "vendor" not in who)
        if who & _ALSO_BUY and offers and not is_freight and not price & ASKING:
            message = (
                f"{quote(bidder)} was taken for a buyer. If they are paid, it is a procurement."
            )
            findings.warn(source, message)
        else:
            cause = f"{quote(amount)} is a supplier's price, and in a sale the highest would win."
            findings.problem(source, f"{cause} {cure} and {quote(bidder)} the bidder.")
    elif price & ASKING and not (who & BUYERS and price & {"rate", "rates"}):
        findings.problem(source, f"{quote(amount)} is a supplier's price. {cure}.")


def check_sides(table: Table, columns: Iterable[int], rules: Rules, findings: Findings) -> None:
    """Refuse the rows that a column such as `Side` puts on the organiser's side of the market."""
    wrong, kind = (_BUYING, "procurement") if rules.procurement else (_SELLING, "sale")
    for column in columns:
        if _SIDES.fullmatch(heading_key(table.columns[column])):
            for row in table.rows:
                if (text := str(row.cell(column)).strip()).casefold() in wrong:
                    findings.problem(
                        table.place(row, column),
                        f"{quote(text)} is the organiser's side in a {kind}. An auction has "
                        "buyers or suppliers, so keep the rows of one side, and run it as theirs.",
                    )
