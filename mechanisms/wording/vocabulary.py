"""The words that differ between a sale and a purchase. Sentences are built from them."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Vocabulary:
    """Each is named for what it is in a sale, and is in lower case.

    >>> [f"No lot is {words.oversold}." for words in (SALE, PURCHASE)]
    ['No lot is oversold.', 'No lot is bought too often.']
    """

    # Nouns
    reserve: str = "reserve"
    reserves: str = "reserves"
    supply: str = "supply"
    revenue: str = "revenue"
    value: str = "value"
    true_value: str = "true value"
    true_values: str = "true values"
    no_supply: str = "no supply"
    # What becomes of lots
    for_sale: str = "for sale"
    selling: str = "selling"
    sold: str = "sold"
    sold_out: str = "sold out"
    unsold: str = "unsold"
    oversold: str = "oversold"
    available: str = "available"
    # What bidders do
    bid: str = "bid"
    have: str = "have"
    pay: str = "pay"
    pays: str = "pays"
    they_pay: str = "pay"
    owe: str = "owe"
    outbid: str = "outbid"
    valued: str = "valued"
    valued_more: str = "more"
    # Which way is better for the organiser
    above: str = "above"
    below: str = "below"
    high: str = "high"
    least: str = "least"
    lowest: str = "least"
    best: str = "highest"
    # Phrases that turn round as a whole
    below_reserve: str = "below reserve"
    meets_its_reserve: str = "meets its reserve"
    met_the_reserve: str = "met the reserve"
    beyond_its_supply: str = "beyond its supply"
    offered_more: str = "offered more than the seller got, in amounts above the reserves"
    for_the_single_minded: str = "for single-minded bidders, with one win each"
    bid_honestly: str = "bid what each is really worth to you"
    shading: str = "bidding less than they would pay"
    how_far_to_shade: str = "how little will do"
    pay_as_bid: str = "pay as bid"
    their_bid: str = "their bid"
    their_externality: str = "what they cost the others"
    your_externality: str = "what your win cost the other bidders"
    their_worth: str = "they are worth to you"
    your_bid: str = "your bid"
    want: str = "want"
    get: str = "get"
    never_pay_more: str = "never pay more"
    from_reserve: str = "from"


SALE = Vocabulary()
PURCHASE = Vocabulary(
    reserve="ceiling",
    reserves="ceilings",
    supply="quantity",
    revenue="cost",
    value="surplus",
    true_value="true cost",
    true_values="true costs",
    no_supply="a quantity of 0",
    for_sale="to be bought",
    selling="buying",
    sold="bought",
    sold_out="fully bought",
    unsold="unfilled",
    oversold="bought too often",
    available="wanted",
    bid="asked",
    have="deliver",
    pay="be paid",
    pays="is paid",
    they_pay="are paid",
    owe="are owed",
    outbid="undercut",
    valued="offered",
    valued_more="for less",
    above="below",
    below="above",
    high="low",
    least="most",
    lowest="highest",
    best="lowest",
    below_reserve="above the ceiling",
    meets_its_reserve="keeps to its ceiling",
    met_the_reserve="was within the ceiling",
    beyond_its_supply="beyond the quantity",
    offered_more="offered a better deal than the buyer got, in savings below the ceilings",
    for_the_single_minded="about one fixed bundle's price; a supplier can gain by offering less",
    bid_honestly="ask what each really costs you",
    shading="asking more than they need",
    how_far_to_shade="how much they can ask",
    pay_as_bid="paid as bid",
    their_bid="what they asked",
    their_externality="what their rivals would have cost",
    your_externality="what the other bidders would have cost",
    their_worth="you ask for them",
    your_bid="your price",
    want="would deliver",
    get="deliver",
    never_pay_more="are never paid less",
    from_reserve="up to",
)


def words_for(procurement: bool) -> Vocabulary:
    """An auction's own words."""
    return PURCHASE if procurement else SALE
