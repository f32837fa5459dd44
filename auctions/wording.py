"""Lotwise's sentences are written for a sale. This turns them round for a procurement."""

import re
from collections.abc import Callable

_FOR_A_BUYER = {
    "above reserves": "below ceilings",
    "above the bid": "below the bid",
    "below reserve": "above the ceiling",
    "below the reserve": "above the ceiling",
    "beyond its supply": "beyond the quantity",
    "bid what each is really worth to you": "ask what each really costs you",
    "bidding less than they would pay": "asking more than they need",
    "each pays the least": "each is paid the most",
    "each winner pays their bid": "each winner is paid what they asked",
    "for sale": "to be bought",
    "glad to have": "glad to deliver",
    "how little will do": "how much they can ask",
    "less reserves": "below ceilings",
    "meets its reserve": "keeps to its ceiling",
    "met the reserve": "was within the ceiling",
    "no supply": "a quantity of 0",
    "nobody pays": "nobody is paid",
    "offered more than the seller got": "offered a better deal than the buyer got",
    "owe": "are owed",
    "oversold": "bought too often",
    "pay as bid": "paid as bid",
    "pays": "is paid",
    "pays what they cost the others": "is paid what their rivals would have cost",
    "reserve": "ceiling",
    "reserves": "ceilings",
    "revenue": "cost",
    "seller": "buyer",
    "selling": "buying",
    "should pay": "should be paid",
    "sold": "bought",
    "sold out": "fully bought",
    "supply": "quantity",
    "the least prices": "the highest prices",
    "true value": "true cost",
    "true values": "true costs",
    "unsold": "unfilled",
    "value of the winning bids": "savings of the winning bids",
    "what the winners pay": "what the winners are paid",
    "you pay": "you are paid",
}
_PHRASES = "|".join(sorted(_FOR_A_BUYER, key=len, reverse=True))
_QUOTED_OR_PHRASE = re.compile(rf'"[^"]*"|(?<![\w-])(?:{_PHRASES})(?![\w-])', re.IGNORECASE)


def for_a_buyer(text: str) -> str:
    """Whatever stands in double quotes is someone's own text, and is left alone.

    >>> for_a_buyer('Unsold: "Nature reserve" is below the reserve.')
    'Unfilled: "Nature reserve" is above the ceiling.'
    """

    def turned(found: re.Match[str]) -> str:
        new = _FOR_A_BUYER.get(found[0].lower(), found[0])
        return new[0].upper() + new[1:] if found[0][0].isupper() else new

    return _QUOTED_OR_PHRASE.sub(turned, text)


def wording(procurement: bool) -> Callable[[str], str]:
    """The function that puts a sentence into an auction's own terms."""
    return for_a_buyer if procurement else str
