"""From a seed to a ticket, in a way that anyone can repeat in any language."""

import hashlib
from itertools import count


def ticket_from_seed(seed: str, tickets: int) -> int:
    """A uniform ticket below `tickets`, by rejection sampling on SHA-256.

    Attempt `n` hashes the UTF-8 text `lotwise-draw:{n}:{seed}` and keeps just enough leading bits
    to write `tickets − 1`. The first attempt that gives a number below `tickets` is the draw.
    """
    spare_bits = 256 - (tickets - 1).bit_length()
    texts = (f"lotwise-draw:{n}:{seed}".encode(errors="surrogateescape") for n in count())
    numbers = (int.from_bytes(hashlib.sha256(text).digest()) >> spare_bits for text in texts)
    return next(number for number in numbers if number < tickets)
