"""Checks for an objective or a matroid of your own. Ours pass the same ones.

Each raises AssertionError with a small witness. They sample, so passing is evidence and no proof.
"""

import math
from collections.abc import Callable, Iterator
from functools import cache
from itertools import chain, combinations, islice

import numpy as np

from weaksub.arrays import Indices, as_elements
from weaksub.matroids.base import Matroid
from weaksub.objectives.base import Objective
from weaksub.objectives.region import Region

__all__ = ["check_matroid", "check_objective"]

Set = frozenset[int]

WALKS, LONGEST, ASKED = 12, 24, 12  # random orders; their most steps; candidates at each step
EXHAUSTIVE = 10  # elements, up to which the axioms are checked on every set


def check_objective(
    objective: Objective,
    reference: Callable[[Set], float] | None = None,
    *,
    seed: int = 0,
    tolerance: float = 1e-6,
) -> None:
    """Compare values, gains, swaps and bounds with f computed afresh, or with a `reference`.

    `tolerance` is relative to how far the values that are compared lie from f(∅).
    """
    rng, n = np.random.default_rng(seed), objective.n
    f = cache(reference or objective)
    orders = [rng.permutation(n).tolist() for _ in range(WALKS)]
    empty = f(frozenset())
    rounding = 1e-12 * max(abs(f(frozenset(order[:1]))) for order in orders) + 1e-12 * abs(empty)

    def compare(found: float, S: list[int], what: str, less: float = 0) -> None:
        expected = f(frozenset(S))
        slack = tolerance * max(abs(expected - empty), abs(less and less - empty)) + rounding
        if not abs(found - (expected - less)) <= slack:
            raise AssertionError(f"{what} is {found}, but afresh it is {expected - less}")
        if expected > objective.most + slack:
            raise AssertionError(f"{S} is worth {expected}, above the `most` of {objective.most}")

    def check_bound(S: list[int], free: Indices, room: int) -> None:
        sets = ([*S, *more] for more in combinations(free.tolist(), room))
        value = f(frozenset(best := max(sets, key=lambda T: f(frozenset(T)))))
        limit = objective.bound(Region(S, free, room, lambda order: islice(order, room)))
        if not limit >= value - tolerance * abs(value - empty) - rounding:
            raise AssertionError(f"{best} is worth {value}, above the bound of {limit}")

    # The walks advance side by side: the smallest witness comes first, and shared memory shows.
    states = [objective.state() for _ in orders]
    for size in range(min(n, LONGEST) + 1):
        for walk, (state, order) in enumerate(zip(states, orders, strict=True)):
            S = order[:size]
            if S:
                state.add(S[-1])
            compare(state.value, S, f"the value after adding {S}")
            compare(objective.at(S).value, S, f"the value of at({S})")
            asked = rng.permutation(order[size:])[:ASKED].astype(np.intp)
            if not len(asked) or (size + walk) % 3 == walk % 2 + 1:  # add must not need gains
                continue
            gains = np.array(state.gains(asked), dtype=float)
            if gains.shape != asked.shape:
                raise AssertionError(f"at {S}, the gains of {asked} have the shape {gains.shape}")
            for u, gain in zip(asked.tolist(), gains.tolist(), strict=True):
                compare(gain, [*S, u], f"the gain of {u} at {S}", less=f(frozenset(S)))
            compare(state.value, S, f"the value at {S}, after asking for gains,")
            ceilings = state.ceilings(asked)
            if ceilings is not None and (low := ceilings < gains - tolerance * abs(gains)).any():
                raise AssertionError(f"at {S}, the gain of {asked[low][0]} passes its ceiling")
            if walk < 2 and size < 3:
                check_bound(S, np.sort(asked[:7]), min(3 * walk + 3 - size, len(asked)))

            allowed = np.zeros((size, n), dtype=bool)
            allowed[rng.permutation(size)[:2, None], asked[:3]] = True
            if S and (swaps := state.swap_values(S, allowed)) is not None:
                for i, u in np.argwhere(allowed).tolist():
                    swapped = [*S[:i], *S[i + 1 :], u]
                    compare(swaps[i, u], swapped, f"the value of {S} with {u} for {S[i]}")


def check_matroid(matroid: Matroid, *, seed: int = 0) -> None:
    """Check the axioms, and then the rank, the contractions and the swaps against them."""
    rng = np.random.default_rng(seed)
    independent: Callable[[Set], bool] = cache(lambda S: bool(matroid.is_independent(S)))
    orders = [rng.permutation(matroid.n).tolist() for _ in range(WALKS)]
    if not independent(frozenset()):
        raise AssertionError("the empty set is not independent")
    bases = [_scan(independent, [], order) for order in orders]

    if matroid.n <= EXHAUSTIVE:
        _check_axioms(independent, [], list(range(matroid.n)))
    else:  # on small minors: some elements are fixed, a few are free, and the rest are left out
        for base, order in zip(bases, orders, strict=True):
            for size in sorted({0, len(base) // 2, max(len(base) - 3, 0)}):
                free = base[size : size + 3] + [u for u in order if u not in base][:4]
                _check_axioms(independent, base[:size], free)
    smallest, largest = min(bases, key=len), max(bases, key=len)
    _check_exchange(independent, frozenset(smallest), frozenset(largest))
    if matroid.rank != len(largest):
        raise AssertionError(f"the rank is {matroid.rank}, but {sorted(largest)} is a base")
    for base, order in zip(bases, orders, strict=True):
        _check_shortcuts(matroid, independent, base, order[::-1])


def _scan(independent: Callable[[Set], bool], S: list[int], order: list[int]) -> list[int]:
    taken: list[int] = []
    for u in order:
        taken += [u] * independent(frozenset([*S, *taken, u]))
    return taken


def _subsets(elements: list[int]) -> Iterator[tuple[int, ...]]:
    return chain.from_iterable(combinations(elements, k) for k in range(len(elements) + 1))


def _check_axioms(independent: Callable[[Set], bool], fixed: list[int], free: list[int]) -> None:
    family = list(filter(independent, (frozenset([*fixed, *S]) for S in _subsets(free))))
    for B in family:
        for A in (B - {u} for u in B if u in free):
            if not independent(A):
                raise AssertionError(f"{sorted(B)} is independent, but {sorted(A)} is not")
    for B in family:
        for A in family:
            if len(A) + 1 == len(B):
                _check_exchange(independent, A, B)


def _check_exchange(independent: Callable[[Set], bool], A: Set, B: Set) -> None:
    if len(A) < len(B) and not any(independent(A | {u}) for u in B - A):
        raise AssertionError(
            f"{sorted(A)} and the larger {sorted(B)} are independent, "
            "but no element of the second extends the first"
        )


def _check_shortcuts(
    matroid: Matroid, independent: Callable[[Set], bool], base: list[int], order: list[int]
) -> None:
    def compare(found: object, expected: list[int], what: str) -> None:
        if (found := as_elements(found, matroid.n)) != expected:  # type: ignore[arg-type]
            raise AssertionError(f"{what} {found}, but by is_independent {expected}")

    def fitting(S: list[int], but: list[int]) -> list[int]:
        return [u for u in range(matroid.n) if u not in but and independent(frozenset([*S, u]))]

    contraction = matroid.contraction()
    for size in range(len(base) + 1):
        S = base[:size]
        if S:
            contraction.add(S[-1])
        if size < 3 or (len(base) - size) % math.ceil(len(base) / 6) == 0:
            rest = [u for u in order if u not in S]
            compare(contraction.candidates(), fitting(S, S), f"at {S}, the candidates are")
            compare(contraction.extend(rest), _scan(independent, S, rest), f"at {S}, extend gives")
    for i, allowed in enumerate(matroid.swaps(base)[:3]):
        expected = fitting(base[:i] + base[i + 1 :], base)
        compare(allowed.nonzero()[0], expected, f"in {base}, swaps replaces {base[i]} by")
