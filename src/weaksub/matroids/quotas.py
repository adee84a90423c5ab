"""Quotas for named groups, as the problems and the scikit-learn selector take them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product

from weaksub.arrays import as_count
from weaksub.matroids.base import Matroid
from weaksub.matroids.laminar import Crossing, Laminar
from weaksub.matroids.partition import Partition
from weaksub.names import suggest

Capacities = int | Mapping[str, int]
Members = Mapping[str, Sequence[int]]  # the elements of each group


def quota_matroid(
    groups: Sequence[str | None], capacities: Capacities, select: int | None = None
) -> Matroid:
    """At most a capacity from each group (1 if not given), any of the rest, `select` in all."""
    quotas = {g: len(groups) if g is None else _capacity(capacities, g) for g in groups}
    return _capped(Partition(groups, quotas), select)


def nested_quotas(
    names: Sequence[str], members: Members, capacities: Capacities, select: int | None = None
) -> Matroid:
    """The same for elements with these names, where a group may lie inside another."""
    groups = innermost(len(names), members)
    if sum(map(len, members.values())) == len(names) - groups.count(None):
        return quota_matroid(groups, capacities, select)
    try:
        sets = [(members[group], _capacity(capacities, group)) for group in members]
        return _capped(Laminar(len(names), sets), select)
    except Crossing as crossing:
        first, second = (list(members)[i] for i in crossing.sets)
        raise ValueError(
            f"groups: '{names[crossing.shared]}' is in both '{first}' and '{second}', but neither "
            "group holds the other. Groups must be nested or disjoint: quotas that cross make no "
            "matroid"
        ) from None


def innermost(n: int, members: Members) -> list[str | None]:
    """The smallest group around each element, or None for a free one."""
    groups: list[str | None] = [None] * n
    for group in sorted(members, key=lambda group: -len(members[group])):
        for element in members[group]:
            groups[element] = group
    return groups


def check_capacities(capacities: Capacities, groups: Iterable[str]) -> None:
    names = list(groups)
    for name in capacities if isinstance(capacities, Mapping) else ():
        if name not in names:
            raise ValueError(f"capacities: no group is named '{name}'; {suggest(name, names)}")


def _capacity(capacities: Capacities, group: str) -> int:
    given = capacities.get(group, 1) if isinstance(capacities, Mapping) else capacities
    return as_count(given, f"the capacity of {group!r}")


def _capped(matroid: Matroid, select: int | None) -> Matroid:
    return matroid if select is None else matroid.truncate(as_count(select, "select"))


def idle_settings(
    matroid: Matroid, members: Members, capacities: Capacities, select: int | None
) -> Iterator[str]:
    """Remarks on what was asked for and has no effect."""
    if select is not None and select > matroid.rank:
        limit = "the quotas allow" if matroid.rank < matroid.n else "there are"
        yield f"`select` is {select}, but {limit} only {matroid.rank}"
    if not members and capacities != 1:
        yield "`capacities` has no effect without `groups`"
    nested = sum(map(len, members.values())) > len(set().union(*members.values()))
    for inner, outer in product(members if nested else (), members):
        wanted, allowed = _capacity(capacities, inner), _capacity(capacities, outer)
        if wanted > max(allowed, 1) and set(members[inner]) <= set(members[outer]):
            yield f"'{inner}' may give {wanted}, but lies in '{outer}', which gives only {allowed}"
