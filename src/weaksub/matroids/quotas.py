"""Build a matroid from the quota settings that the problems and the scikit-learn selector share.

The settings are:

- `groups`: named groups of elements. An element that is in no group has no quota.
- `minimums`: how many elements must be chosen from a group. It is one number for all groups, or
  ``{name: number}``, in which case a group that is left out has no minimum.
- `capacities`: how many elements may be chosen from a group. It is one number for all groups,
  ``{name: number}``, or None. A group is *given* no capacity if the mapping leaves it out, or if
  the setting is None. Such a group has capacity 1, unless its minimum is 1 or more: then it has no
  limit. A caller must therefore pass None, not 1, when the user has not set `capacities`. Without
  minimums the two mean the same.
- `select`: how many elements may be chosen in all, or None for as many as the quotas allow.

With minimums, only the bases of the matroid are sure to meet them. The bases of a truncation, and
the first elements that an algorithm picks, are not. So to try several sizes, start at
`smallest_size`, and get each size's matroid from `limit_size`. A base for one size is independent
for the next, so a path through the sizes can grow by one element at a time.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product

from weaksub.arrays import as_count
from weaksub.matroids.balanced import NestedBalanced
from weaksub.matroids.base import Constraint, Matroid
from weaksub.matroids.group_tree import ROOT, CrossingSetsError, GroupTree
from weaksub.matroids.laminar import Laminar
from weaksub.matroids.partition import Partition
from weaksub.names import suggest
from weaksub.setting_names import setting

Capacities = int | Mapping[str, int] | None
Minimums = int | Mapping[str, int] | None
Members = Mapping[str, Sequence[int]]  # From each group's name to its elements.

DEFAULT_CAPACITY = 1


def quota_matroid(
    groups: Sequence[str | None], capacities: Capacities, select: int | None = None
) -> Matroid:
    """Return the matroid for disjoint groups, given each element's group, or None for no group."""
    capacity_by_group: dict[str | None, int] = {}
    for group in groups:
        if group is None:
            # The elements of no group form one more group, with room for all of them.
            capacity_by_group[group] = len(groups)
        else:
            capacity_by_group[group] = _capacity_of(group, capacities)
    return limit_size(Partition(groups, capacity_by_group), select)


def nested_quotas(
    names: Sequence[str],
    members: Members,
    capacities: Capacities,
    select: int | None = None,
    minimums: Minimums = 0,
) -> Matroid:
    """Return the matroid for groups that may lie inside one another, given each group's elements.

    `names` has a name for each element. Every base meets the minimums, and an element counts
    towards the minimum of each group around it. Pass None as `capacities` if the user gave none,
    so that groups with a minimum are not capped at 1.

    Raise a ValueError, which names a shared element, if two groups overlap and neither holds the
    other. Raise one with the numbers that conflict if no set can meet the minimums.
    """
    check_minimums(minimums, members)
    try:
        if any(_minimum_of(group, minimums) for group in members):
            return _with_minimums(len(names), members, capacities, select, minimums)
        if not _groups_overlap(members):
            return quota_matroid(innermost(len(names), members), capacities, select)
        sets = [(elements, _capacity_of(group, capacities)) for group, elements in members.items()]
        return limit_size(Laminar(len(names), sets), select)
    except CrossingSetsError as error:
        group_names = list(members)
        first, second = (group_names[position] for position in error.sets)
        raise ValueError(
            f"groups: '{names[error.shared]}' is in both '{first}' and '{second}', but neither "
            "group holds the other. Groups must be nested or disjoint: quotas that cross make no "
            "matroid"
        ) from None


def _with_minimums(
    n: int, members: Members, capacities: Capacities, select: int | None, minimums: Minimums
) -> Matroid:
    """Return the matroid on n elements for settings in which some group has a minimum."""
    tree = GroupTree.of_sets(n, list(members.values()))
    group_names = list(members)
    groups = [group_names[position] for position in tree.positions]
    return NestedBalanced(
        tree,
        labels=groups,
        minimums=[_minimum_of(group, minimums) for group in groups],
        capacities=[_limit_of(group, capacities, minimums) for group in groups],
        k=n if select is None else select,
        k_name="select",
    )


def limit_size(matroid: Matroid, select: int | None) -> Matroid:
    """Return `matroid` limited to sets of at most `select` elements, or unchanged for None.

    Unlike `Matroid.truncate`, this keeps the minimums: the new bases meet them too. Raise a
    ValueError if they add up to more than `select`.
    """
    if select is None:
        return matroid
    select = as_count(select, "select")
    if isinstance(matroid, NestedBalanced) and select < matroid.rank:
        return matroid._resized(select)
    return matroid.truncate(select)


def smallest_size(matroid: Matroid, required: Sequence[int] = ()) -> int:
    """Return the size of the smallest set that holds `required` and meets the matroid's minimums.

    For disjoint groups and nothing required, that is the sum of the minimums.
    """
    if isinstance(matroid, NestedBalanced):
        return matroid._loads_of(required)[ROOT]
    return len(required)


def required_conflict(matroid: Constraint, required: Sequence[int]) -> str | None:
    """Return the numbers that keep `required` from fitting a matroid with minimums, or else None.

    The text ends an error message about the required elements. An example is "they take 3 of the
    4 places, and the minimums need 2 more".
    """
    return matroid._conflict(required)


def innermost(n: int, members: Members) -> list[str | None]:
    """Return the smallest group around each of the n elements, or None if it is in no group."""
    group_of: list[str | None] = [None] * n
    largest_first = sorted(members, key=lambda group: -len(members[group]))
    for group in largest_first:
        for element in members[group]:
            group_of[element] = group  # This overwrites any larger group.
    return group_of


def check_capacities(capacities: Capacities, groups: Iterable[str]) -> None:
    """Raise a ValueError if `capacities` has an entry whose name is not one of the `groups`."""
    _check_group_names(capacities, groups, "capacities")


def check_minimums(minimums: Minimums, groups: Iterable[str]) -> None:
    """Raise a ValueError if `minimums` names a group that is not one of the `groups`.

    A minimum is a demand that may not be dropped, so a number with no groups is refused too.
    """
    group_names = list(groups)
    _check_group_names(minimums, group_names, "minimums")
    if minimums is None or isinstance(minimums, Mapping):
        return
    if as_count(minimums, "minimums") > 0 and not group_names:
        raise ValueError(
            f"minimums is {minimums}, but there are no {setting('groups')} to take them from"
        )


def _check_group_names(quotas: Capacities | Minimums, groups: Iterable[str], setting: str) -> None:
    """Raise a ValueError, which names the `setting`, if `quotas` has an entry for no group."""
    if not isinstance(quotas, Mapping):
        return
    group_names = list(groups)
    for name in quotas:
        if name not in group_names:
            hint = suggest(name, group_names)
            raise ValueError(f"{setting}: no group is named '{name}'; {hint}")


def describe_quotas(members: Members, capacities: Capacities, minimums: Minimums) -> list[str]:
    """Return the quota that is in force for each group, such as "blood at most 1"."""
    texts = []
    for group in members:
        least, most = _minimum_of(group, minimums), _limit_of(group, capacities, minimums)
        if most is None:
            texts.append(f"{group} at least {least}")
        elif least == 0:
            texts.append(f"{group} at most {most}")
        else:
            texts.append(
                f"{group} exactly {most}" if least == most else f"{group} {least} to {most}"
            )
    return texts


def idle_settings(
    matroid: Matroid,
    members: Members,
    capacities: Capacities,
    select: int | None,
    minimums: Minimums = 0,
) -> Iterator[str]:
    """Yield a remark for the user about each setting that cannot have its full effect.

    `matroid` is the one that was built from these settings.
    """
    if select is not None and select > matroid.rank:
        if matroid.rank < matroid.n:
            yield f"{setting('select')} is {select}, but the quotas allow only {matroid.rank}"
        else:
            yield f"{setting('select')} is {select}, but there are only {matroid.rank}"

    if not members and capacities not in (None, DEFAULT_CAPACITY):
        yield f"{setting('capacities')} has no effect without {setting('groups')}"

    if _groups_overlap(members):
        yield from _unreachable_capacities(members, capacities, minimums)


def _unreachable_capacities(
    members: Members, capacities: Capacities, minimums: Minimums
) -> Iterator[str]:
    """Yield a remark for each group whose capacity exceeds that of a group around it.

    A capacity that is no more than the default gets no remark, as the user may not have set it.
    """
    for inner, outer in product(members, members):
        inner_capacity = _limit_of(inner, capacities, minimums)
        outer_capacity = _limit_of(outer, capacities, minimums)
        if inner_capacity is None or outer_capacity is None:
            continue
        is_larger = inner_capacity > max(outer_capacity, DEFAULT_CAPACITY)
        if is_larger and set(members[inner]) <= set(members[outer]):
            yield (
                f"'{inner}' may give {inner_capacity}, but lies in '{outer}', "
                f"which gives only {outer_capacity}"
            )


def _groups_overlap(members: Members) -> bool:
    """Return whether some element is listed more than once in the groups."""
    listed = [element for elements in members.values() for element in elements]
    return len(listed) > len(set(listed))


def _capacity_of(group: str, capacities: Capacities) -> int:
    """Return the capacity of one group, checked to be a whole number of at least 0."""
    if capacities is None:
        return DEFAULT_CAPACITY
    description = f"the capacity of {group!r}"
    if isinstance(capacities, Mapping):
        return as_count(capacities.get(group, DEFAULT_CAPACITY), description)
    return as_count(capacities, description)


def _minimum_of(group: str, minimums: Minimums) -> int:
    """Return the minimum of one group, checked to be a whole number of at least 0."""
    if minimums is None:
        return 0
    description = f"the minimum of {group!r}"
    if isinstance(minimums, Mapping):
        return as_count(minimums.get(group, 0), description)
    return as_count(minimums, description)


def _limit_of(group: str, capacities: Capacities, minimums: Minimums) -> int | None:
    """Return the capacity of one group, or None if it has a minimum and is given no capacity."""
    is_given = group in capacities if isinstance(capacities, Mapping) else capacities is not None
    if not is_given and _minimum_of(group, minimums) > 0:
        return None
    return _capacity_of(group, capacities)
