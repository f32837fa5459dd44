"""How large an input may be. Each limit is checked before the work that it protects."""

from mechanisms.model.errors import InputError

FILE_BYTES = 100_000_000
UNPACKED_BYTES = 250_000_000
ROWS = 2_000_000
COLUMNS = 20_000
SHEETS = 1_000
CELLS = 25_000_000
JSON_VALUES = 10_000_000
RECORD_BYTES = 250_000_000
RECORD_VALUES = 12_000_000
LOTS = 200_000
QUOTES = 500_000
OTHER_OFFERS = 50_000
LOTS_IN_OFFERS = 2_000_000
SUPPLIERS = 10_000
PRICE_DECIMALS = 6
NAME_LENGTH = 200
SUPPLY = 1_000_000_000
AMOUNT_DIGITS = 15
AMOUNT_DECIMALS = 20


def refuse_beyond(limit: int, count: int, what: str, source: str) -> None:
    """Stop at once if `count` of something is over its limit."""
    if count > limit:
        raise InputError.at(source, f"there are more than {limit:,} {what}, which is the limit.")
