"""A policy for offers, run step by step on real outcomes."""

import numpy as np

from auctions.problems.instance import Instance
from mechanisms.model.errors import InputError
from mechanisms.wording.quoting import quote
from solvers.model.contract import Strategy
from solvers.model.probing import Probing
from solvers.model.problems import Offers


class Policy:
    """Ask for `next_offer()`, make it, and `record` how it turned out, until there is none left."""

    def __init__(
        self, instance: Instance, problem: Offers, strategy: Strategy, rng: np.random.Generator
    ) -> None:
        self._instance, self._offers, self._probing = instance, instance.offers(), Probing(problem)
        self._coming = iter(strategy(self._probing, rng))
        self._pending = next(self._coming, None)
        self.history: list[dict[str, object]] = []
        """The offers made so far, each with its `outcome` and the weight that it `gained`."""
        self.value = 0.0
        """The weight gained so far."""

    def next_offer(self) -> dict[str, object] | None:
        """The offer to make now. It stays the same until its outcome is recorded."""
        if self._pending is None:
            return None
        self._probing.check(self._pending)
        return offer_row(self._instance, self._offers[self._pending])

    def record(self, outcome: bool | str) -> None:
        """`True` or `"yes"`, `False` or `"no"`; or one of its `outcomes`, by name."""
        if self._pending is None:
            raise InputError.at("--outcome", "there is no offer left to have an outcome.")
        options = self._offers[self._pending]
        labels = outcomes(self._instance, options)
        word = ("yes" if outcome else "no") if isinstance(outcome, bool | np.bool_) else outcome
        known = {"yes": 0} if len(options) == 1 else {}
        known |= {label.casefold(): n for n, label in reversed(list(enumerate(labels)))}
        if (result := known.get(str(word).strip().casefold())) is None:
            choices = ", ".join(map(quote, labels))
            cause = f"{quote(word)} is not an outcome of offer {len(self.history) + 1}: {choices}."
            raise InputError.at("--outcome", cause)
        self._probing.record(self._pending, result)
        gained = self._probing.problem.results[self._pending][result].weight
        made = offer_row(self._instance, options)
        self.history.append(made | {"outcome": labels[result], "gained": float(gained)})
        self.value += gained
        self._pending = next(self._coming, None)

    def to_dict(self) -> dict[str, object]:
        """Where the run stands."""
        return {"history": self.history, "gained": self.value, "next_offer": self.next_offer()}


def outcomes(instance: Instance, options: list[int]) -> list[str]:
    """What an offer's results are called. In the last one it falls through."""
    given = [instance.options[option].outcome if instance.options else "" for option in options]
    if len(given) == 1:
        return [given[0] or "yes", "no"]
    uses = ["+".join(instance.options[option].uses) for option in options]
    plain = (
        uses
        if len(set(uses)) == len(uses)
        else [
            f"{used} for {instance.weights[option]:g}"
            for used, option in zip(uses, options, strict=True)
        ]
    )
    return [*(label or otherwise for label, otherwise in zip(given, plain, strict=True)), "no"]


def offer_row(instance: Instance, options: list[int]) -> dict[str, object]:
    """An offer: all that it might use, and its mean weight if it does not fall through."""
    chances = [instance.options[e].probability if instance.options else 1.0 for e in options]
    used = sorted({resource for option in options for resource in instance.uses(option)})
    weights = instance.weights[options]
    is_mixed = len(options) > 1 and sum(chances) > 0
    return instance.row(options[0]) | {
        "uses": [instance.named["resource"].names[resource] for resource in used],
        "weight": float(np.average(weights, weights=chances) if is_mixed else weights[0]),
        "probability": min(float(sum(chances)), 1.0),
        "outcomes": outcomes(instance, options),
    }
