"""Look cheaply for evidence that a user's rule is no matroid, before a proof relies on it.

A budget on unequal costs, or a list of conflicting pairs, looks like a matroid and is none. A
search for the best set would then overlook sets, and prove a wrong optimum. Each trial here tests
three facts that hold in every matroid:

- Every subset of an independent set is independent.
- All *bases* have the same size. A base is an independent set that no element can join. A *scan*
  finds one: it goes through the elements in some order, and takes each that fits.
- A *circuit* is a dependent set that becomes independent when any one member is dropped. Whichever
  member that is, the same elements can join the rest.

A refusal names the sets that break an axiom. A pass is no guarantee, since few sets are tried.
"""

from collections.abc import Iterator
from weakref import WeakValueDictionary

import numpy as np
from numpy.random import Generator

from weaksub.matroids.base import Matroid, Truncation
from weaksub.matroids.oracle import Oracle

# A trial makes about five independence tests for each element. So the number of trials is
# SCANNED_ELEMENTS / n, kept within this range.
SCANNED_ELEMENTS = 4000
MIN_TRIALS = 4
MAX_TRIALS = 24

# The matroids that have passed, by their `id`, as a user's class need not be hashable.
_passed: WeakValueDictionary[int, Matroid] = WeakValueDictionary()


def spot_check(matroid: Matroid) -> None:
    """Raise a ValueError if a few trials show that a user's matroid breaks the axioms.

    The built-in matroids are not tried, and neither is one that has passed before. The trials have
    a fixed seed, so the verdict is always the same.
    """
    matroid = untruncated(matroid)  # A size limit could only hide a fault.
    if is_built_in(matroid) or id(matroid) in _passed:
        return

    rng = np.random.default_rng(0)
    first_base = _checked_scan(matroid, list(range(matroid.n)))
    for order in _orders(matroid.n, len(first_base), rng):
        base = _checked_scan(matroid, order)
        if len(base) != len(first_base):
            smaller, larger = sorted([base, first_base], key=len)
            raise _exchange_error(smaller, larger)
        _check_subsets(matroid, base)
        _check_a_circuit(matroid, base, rng)

    if matroid.rank != len(first_base):
        raise ValueError(f"the matroid's rank is {matroid.rank}, but {first_base} is a base")
    _passed[id(matroid)] = matroid


def untruncated(matroid: Matroid) -> Matroid:
    """Return the matroid without any size limits that `truncate` has put on it."""
    while type(matroid) is Truncation:
        matroid = matroid._original
    return matroid


def is_built_in(matroid: Matroid) -> bool:
    """Return whether the matroid is of one of this package's classes that run no user's code."""
    matroid_class = type(untruncated(matroid))
    return matroid_class is not Oracle and matroid_class.__module__.startswith("weaksub.matroids.")


def _orders(n: int, rank: int, rng: Generator) -> Iterator[list[int]]:
    """Yield an order of the n elements for each trial."""
    # Elements are often sorted by cost, and then the descending order gives an extreme base.
    yield list(range(n))[::-1]

    # A fault may need one particular element in the base. So one shuffled order is rotated, which
    # brings new elements to its front each time. Once all have been there, it is shuffled anew.
    trials = min(max(SCANNED_ELEMENTS // max(n, 1), MIN_TRIALS), MAX_TRIALS)
    front = n
    for _ in range(trials - 1):
        if front >= n:
            shuffled = rng.permutation(n).tolist()
            front = 0
        yield shuffled[front:] + shuffled[:front]
        front += max(rank - 1, 1)


def _checked_scan(matroid: Matroid, order: list[int]) -> list[int]:
    """Return the set that a scan of `order` takes, after checking that it is a base."""
    base = [int(element) for element in matroid.contraction().extend(order)]
    if not matroid.is_independent(frozenset(base)):
        raise ValueError(
            f"not a matroid: its contraction allows {sorted(base)}, but is_independent does not"
        )
    latecomers = _candidates(matroid, base)
    if latecomers:
        # The scan refused this element beside a part of the base, and now it fits beside all of it.
        element = min(latecomers)
        earlier_members = set(base).intersection(order[: order.index(element)])
        raise _subset_error([*base, element], [*earlier_members, element])
    return base


def _check_subsets(matroid: Matroid, base: list[int]) -> None:
    """Check that the base stays independent when any one member is dropped."""
    for member in base:
        subset = _without(base, member)
        if not matroid.is_independent(frozenset(subset)):
            raise _subset_error(base, subset)


def _check_a_circuit(matroid: Matroid, base: list[int], rng: Generator) -> None:
    """Find a circuit near the base, and check that two of its members can stand for each other.

    This catches a faulty rule even where a size limit gives all the bases one size.
    """
    # With one place left free, an element is blocked by something other than a size limit.
    members = base[:-1]
    blocked = set(range(matroid.n)) - set(members) - _candidates(matroid, members)
    if not blocked:
        return
    outsider = int(rng.choice(sorted(blocked)))

    # Drop each member that is not needed to block the outsider. What remains is a circuit.
    circuit = [*members, outsider]
    for member in members:
        if not matroid.is_independent(frozenset(_without(circuit, member))):
            circuit.remove(member)
    if circuit == [outsider]:  # The outsider is dependent on its own.
        return

    first = _without(circuit, outsider)
    second = _without(circuit, int(rng.choice(first)))
    if not matroid.is_independent(frozenset(first)):
        raise _subset_error(base, first)
    if not matroid.is_independent(frozenset(second)):  # Then it was no circuit after all.
        return
    fit_first = _candidates(matroid, first)
    fit_second = _candidates(matroid, second)
    if fit_first - fit_second:
        raise _exchange_error(second, [*first, min(fit_first - fit_second)])
    if fit_second - fit_first:
        raise _exchange_error(first, [*second, min(fit_second - fit_first)])


def _candidates(matroid: Matroid, independent: list[int]) -> set[int]:
    """Return the elements that can join an independent set."""
    return {int(element) for element in matroid.contract(independent).candidates()}


def _without(elements: list[int], dropped: int) -> list[int]:
    """Return a copy of the list without one element."""
    return [element for element in elements if element != dropped]


def _subset_error(independent: list[int], subset: list[int]) -> ValueError:
    """Return the error for an independent set that has a dependent subset."""
    return ValueError(
        f"not a matroid: {sorted(independent)} is independent, "
        f"but its subset {sorted(subset)} is not"
    )


def _exchange_error(smaller: list[int], larger: list[int]) -> ValueError:
    """Return the error for an independent set that no element of a larger one can join."""
    return ValueError(
        f"not a matroid: {sorted(smaller)} and the larger {sorted(larger)} are independent, but "
        "no element of the second extends the first. Budgets on unequal costs and lists of "
        "conflicts usually fail in this way, and no proof may take them for matroids. "
        "Use a Budget, or a subclass of Constraint, from weaksub.constraints"
    )
