"""Which of a role's bundles face the same rivals, so that one can stand for the others."""

from collections import Counter

from auctions.simulation.markets.single_minded import Role, SingleMinded


def unlike_bundles(market: SingleMinded, role: Role) -> list[int]:
    """The numbers of the role's bundles, but for those that mirror an earlier one."""
    wanted = [(each.name, frozenset(lots)) for each in market.cast for lots in each.bundles]
    first = [name for name, _ in wanted].index(role.name)
    kept: list[int] = []
    for n in range(len(role.bundles)):
        if not any(_mirrors(wanted, first + earlier, first + n) for earlier in kept):
            kept.append(n)
    return kept


def _mirrors(wanted: list[tuple[str, frozenset[str]]], one: int, other: int) -> bool:
    """Whether renaming lots can turn one bundle into the other, and leave every role as it is."""
    order = [one, *(n for n in range(len(wanted)) if n != one)]
    lots = {lot for _, bundle in wanted for lot in bundle}

    def overlaps(bundles: list[int]) -> Counter[tuple[bool, ...]]:
        return Counter(tuple(lot in wanted[n][1] for n in bundles) for lot in lots)

    def can_extend(images: list[int]) -> bool:
        if overlaps(images) != overlaps(order[: len(images)]):
            return False
        return len(images) == len(order) or any(
            can_extend([*images, n])
            for n, (role, _) in enumerate(wanted)
            if role == wanted[order[len(images)]][0] and n not in images
        )

    return can_extend([other])
