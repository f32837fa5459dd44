"""From a seed to a ticket and to the luck that breaks ties, as anyone can repeat it."""

import hashlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from itertools import count

from mechanisms.model.bidbook import Bid
from mechanisms.model.errors import InputError


def ticket_from_seed(seed: str, tickets: int) -> int:
    """A uniform ticket below `tickets`, by rejection sampling on SHA-256.

    Attempt `n` hashes the UTF-8 text `lotwise-draw:{n}:{seed}` and keeps just enough leading bits
    to write `tickets − 1`. The first attempt that gives a number below `tickets` is the draw.
    """
    spare_bits = 256 - (tickets - 1).bit_length()
    texts = (f"lotwise-draw:{n}:{seed}".encode(errors="surrogateescape") for n in count())
    numbers = (int.from_bytes(hashlib.sha256(text).digest()) >> spare_bits for text in texts)
    return next(number for number in numbers if number < tickets)


def check_seed(seed: int | str | None) -> None:
    """An empty one is more likely a slip than a choice."""
    if seed == "":
        raise InputError.at("--seed", "the seed is empty. Give one, or leave the option out.")


def seed_from_bidders(bidders: Iterable[str]) -> str:
    """A seed that is the same for the same bidders, in any order and whatever they bid."""
    names = "\n".join(sorted(set(bidders))).encode(errors="surrogatepass")
    return hashlib.sha256(names).hexdigest()[:32]


def luck_from_seed(seed: str, pseudonyms: Mapping[str, str] | None = None) -> Callable[[Bid], int]:
    """For each bid, 64 bits that are its bidder's and then 64 of its own. More bids bring no luck.

    The first are from the SHA-256 of `lotwise-tie:{seed}:{bidder}`. For the others, that text goes
    on with a line for the group and one for each lot, in order of code points.
    """

    def luck(bid: Bid) -> int:
        bidder = f"lotwise-tie:{seed}:{pseudonyms[bid.bidder] if pseudonyms else bid.bidder}"
        texts = bidder, "\n".join([bidder, bid.group, *sorted(bid.lots)])
        hashes = (hashlib.sha256(text.encode(errors="surrogatepass")).digest() for text in texts)
        return int.from_bytes(b"".join(hashed[:8] for hashed in hashes))

    return luck


@dataclass(frozen=True)
class TenderLuck:
    """For a supplier and a lot, a number from 0 to 1: the first 64 bits of the SHA-256 of
    `lotwise-tie:{seed}:{supplier}`, a line break and the lot, over 2^64."""

    seed: str
    pseudonyms: Mapping[str, str] | None = None

    def __call__(self, supplier: str, lot: str) -> float:
        name = self.pseudonyms[supplier] if self.pseudonyms else supplier
        text = f"lotwise-tie:{self.seed}:{name}\n{lot}".encode(errors="surrogatepass")
        return int.from_bytes(hashlib.sha256(text).digest()[:8]) / 2**64
