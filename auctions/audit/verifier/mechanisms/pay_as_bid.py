"""The claim about prices under `pay-as-bid`."""

from auctions.audit.verifier.case import Case
from auctions.audit.verifier.claims import FalseClaimError, count


def prices(case: Case) -> str:
    """Each price is the bid."""
    for bid, price in case.winners:
        if price != bid.amount:
            raise FalseClaimError(
                f"The price for {case.book.describe(bid)} is {case.book.money(price)}."
            )
    return f"{count(len(case.winners), 'price')}, each exactly the bid."
