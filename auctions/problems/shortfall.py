"""What an answer leaves unfilled, and why, where the cause is plain."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from auctions.files.findings import listing
from auctions.problems.instance import NOT_GIVEN, Instance
from mechanisms.wording.quoting import quote
from solvers.model.hypergraph import Ints


class Shortfall:
    """The room that so many `copies` of each option leave."""

    def __init__(self, instance: Instance, copies: Ints) -> None:
        self._instance, self._copies = instance, copies
        self._option, self._resource, self._units = instance.usage
        self._wanted = instance.named["resource"].capacities
        self._filled = self._by_resource(self._units * copies[self._option])
        self._spare = copies < instance.column("copies")
        self._owner_is_full = np.zeros(len(copies), dtype=bool)
        if instance.owner is not None and not instance.is_wish_list:
            limits = instance.named["owner"].capacities
            is_full = np.bincount(instance.owner, copies, len(limits)) >= limits
            self._owner_is_full = is_full[instance.owner]

    def unfilled(self) -> list[dict[str, Any]]:
        """Each resource with room left: its `name`, `filled` of `wanted`, and a `cause` or None."""
        names, causes = self._instance.named["resource"].names, self._causes()
        short = np.flatnonzero(self._filled < self._wanted)
        first = np.argmax([holds[short] for holds in causes.values()], axis=0).tolist()
        said, filled, wanted = list(causes), self._filled.tolist(), self._wanted.tolist()
        return [
            {"name": names[n], "filled": filled[n], "wanted": wanted[n], "cause": said[cause]}
            for n, cause in zip(short.tolist(), first, strict=True)
        ]

    def binding(self) -> Iterator[str]:
        """Sentences on the columns that keep options out, and might have been meant as labels."""
        instance, headings = self._instance, self._instance.headings
        too_large = np.flatnonzero((self._units > self._wanted[self._resource]) & (self._units > 1))
        if too_large.size:
            use, count = too_large[0], len(np.unique(self._option[too_large]))
            name = instance.named["resource"].names[self._resource[use]]
            yield (
                f"{quote(headings.get('demand', 'demand'))} was taken as the demand, and {count:,} "
                f"option(s) can never fit: a demand of {self._units[use]:,} exceeds the capacity "
                f"of {self._wanted[self._resource[use]]:,} of {quote(name)}. Raise the capacity, "
                'or call the column "note".'
            )
        if capped := self._binding_colours():
            yield (
                f"The cap of 1 on {listing(capped)} binds: more options would fit without it. Each "
                f"{quote(headings.get('colour', 'colour'))} has that capacity unless it is given "
                'one. If it is only a label, call the column "note".'
            )

    def _binding_colours(self) -> list[str]:
        """Those with no capacity of their own, which alone keep some option out."""
        options, colours = self._instance.options, self._instance.named["colour"]
        if not colours.names:
            return []
        lacks_room = self._units > (self._wanted - self._filled)[self._resource]
        fits = np.bincount(self._option, lacks_room, len(options)) == 0
        blocked = np.flatnonzero(fits & self._spare & ~self._owner_is_full).tolist()
        used = {options[option].colour for option in np.flatnonzero(self._copies).tolist()}
        binding = used & {options[option].colour for option in blocked}
        unset = (colours.names[n] for n in np.flatnonzero(colours.given == NOT_GIVEN).tolist())
        return [quote(name) for name in unset if name in binding]

    def _causes(self) -> dict[str | None, NDArray[np.bool_]]:
        """Where each holds. The first that does is the one to tell."""
        instance, everywhere = self._instance, np.ones(len(self._wanted), dtype=bool)
        spare = self._spare[self._option]
        free = spare & ~self._owner_is_full[self._option]
        gains = (instance.weights >= 0)[self._option] | bool(instance.goal.fills)
        fits = self._units <= self._wanted[self._resource]
        causes: dict[str | None, NDArray[np.bool_]] = {
            "no option is open": self._by_resource(self._units) == 0,
            "there are too few options": self._by_resource(spare) == 0,
            "the options demand more than the capacity": self._by_resource(spare & fits) == 0,
        }
        if instance.owner is not None and instance.starts is None and not instance.is_wish_list:
            wanted, available = self._wanted.sum(), instance.named["owner"].capacities.sum()
            if wanted > available and not instance.has("demand"):
                causes[f"{wanted:,} are wanted in all, and {available:,} available"] = everywhere
        return causes | {
            "the owners who could fill in are at their limits": self._by_resource(free) == 0,
            "the options that still fit score below 0": self._by_resource(free & gains) == 0,
            None: everywhere,
        }

    def _by_resource(self, amounts: NDArray[Any]) -> Ints:
        return np.bincount(self._resource, amounts, len(self._wanted)).astype(np.int64)
