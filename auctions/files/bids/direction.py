"""Whether a table's headings agree with the auction's direction: a sale, or a procurement."""

from auctions.files.findings import Findings
from auctions.files.tables.vocabulary import (
    ASKING,
    BUYERS,
    Meaning,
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
