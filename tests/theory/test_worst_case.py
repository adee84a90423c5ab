"""The proof of docs/worst-case.md, step by step, and a search for a counterexample to it."""

import math
import os
import subprocess
import sys
from collections import defaultdict
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

import cases
import references
from weaksub import maximize
from weaksub.csv_files import read_rows
from weaksub.matroids import Graphic, Oracle, Partition, Uniform
from weaksub.objectives import SetFunction
from weaksub.pipeline.jobs import audit_theory
from weaksub.pipeline.plots import theory as theory_plot
from weaksub.plotting import AlgorithmStyle
from weaksub.theory import audit, worst_case
from weaksub.theory.distribution import rrg_step
from weaksub.theory.instances import AuditProblem, instances
from weaksub.theory.worst_share import guaranteed_share, least_table
from weaksub.theory.worst_table import is_valid, worst_table

SEARCHES = int(os.environ.get("WEAKSUB_FUZZ", "30"))


def expected_values(objective, matroid):
    """Return F(a, o), by building the paper's OPT_a along every path of our RRG."""
    f = cache(objective)
    k = matroid.rank
    bases = set(references.bases(matroid.n, matroid.is_independent))
    step = rrg_step(objective, matroid)

    def exchange(S, left):
        M = step(S)
        for image in permutations(left):
            pairs = list(zip(M, image, strict=True))
            if all(S | (left - {dropped}) | {u} in bases for u, dropped in pairs):
                return pairs

    F = defaultdict(float)
    states = {(frozenset(), max(bases, key=f)): 1.0}
    for a in range(k + 1):
        following = defaultdict(float)
        for (S, left), p in states.items():
            for R in references.subsets(left):
                F[a, len(R)] += p * f(S | R) / math.comb(k - a, len(R))
            for u, dropped in exchange(S, left):
                following[S | {u}, left - {dropped}] += p / (k - a)
        states = following
    return dict(F)


def assert_each_step_of_the_proof(objective, matroid):
    found = audit(objective, matroid)
    F = expected_values(objective, matroid)
    k = matroid.rank
    rounding = 1e-9 * found.optimum
    assert F[0, k] == approx(found.optimum)
    assert F[k, 0] == approx(found.rrg_expected)
    least = least_table(found.gamma, k)
    for (a, o), value in F.items():
        assert value >= least[a, o] * found.optimum - rounding
        if a + o < k:
            assert F[a, o + 1] >= value - rounding
            assert F[a + 1, o] >= value - rounding
            assert F[a + 1, 0] >= F[a, 1] - rounding
        for j in range(1, k - a - o + 1):
            assert found.gamma * (F[a, o + j] - value) <= j * (F[a, o + 1] - value) + rounding


@pytest.mark.parametrize("kind", cases.MATROIDS)
def test_each_inequality_holds_under_every_kind_of_matroid(kind):
    assert_each_step_of_the_proof(cases.objective("least_squares")[0], cases.matroid(kind)[0])


def test_each_inequality_holds_for_every_family_of_objectives():
    for problem in instances(1, 6):
        assert_each_step_of_the_proof(problem.objective, problem.matroid)


def minimum(cost, inequalities, fixed):
    """Solve a linear program over named, non-negative variables. Each inequality is `sum ≤ 0`."""
    names = list(dict.fromkeys(name for terms in inequalities for _, name in terms))
    column = {name: i for i, name in enumerate(names)}
    matrix = np.zeros((len(inequalities), len(names)))
    for row, terms in zip(matrix, inequalities, strict=True):
        for coefficient, name in terms:
            row[column[name]] += coefficient
    bounds = [(fixed.get(name, 0), fixed.get(name)) for name in names]
    costs = [cost.get(name, 0) for name in names]
    solution = linprog(costs, A_ub=matrix, b_ub=np.zeros(len(matrix)), bounds=bounds)
    assert solution.success
    return solution.fun


@pytest.mark.parametrize("gamma", [0.05, 0.3, 0.5, 0.9, 1])
@pytest.mark.parametrize("k", [1, 2, 3, 7, 16])
def test_the_recursion_solves_the_first_program(gamma, k):
    inequalities = []
    for a in range(k):
        inequalities.append([(1, (a, 1)), (-1, (a + 1, 0))])
        for o in range(k - a):
            inequalities.append([(1, (a, o)), (-1, (a, o + 1))])
            inequalities.append([(1, (a, o)), (-1, (a + 1, o))])
            for j in range(2, k - a - o + 1):
                inequalities.append([(gamma, (a, o + j)), (j - gamma, (a, o)), (-j, (a, o + 1))])
    value = minimum({(k, 0): 1}, inequalities, {(0, 0): 0, (0, k): 1})
    assert guaranteed_share(gamma, k) == approx(value, abs=1e-9)


@pytest.mark.parametrize(
    ("gamma", "rank", "share"),
    [(1, 16, 0.5), (0.9, 4, 0.435549), (0.5, 16, 0.173898), (0.2, 8, 0.050734), (0.05, 2, 0.025)],
)
def test_known_shares(gamma, rank, share):
    assert worst_case(gamma, rank).share == approx(share, abs=1e-6)


def test_the_share_falls_with_the_rank_and_stays_above_the_papers_bound():
    for gamma in np.linspace(0.02, 1, 15):
        shares = [guaranteed_share(gamma, rank) for rank in range(1, 41)]
        assert shares[:2] == approx([1, gamma / 2])
        assert np.diff(shares).max() < 1e-14
        assert shares[-1] > (1 + 1 / gamma) ** -2


@pytest.mark.parametrize("gamma", [1e-6, 0.05, 0.4, 0.5, 0.9, 1])
@pytest.mark.parametrize("rank", [2, 3, 4, 5])
def test_the_audit_gives_back_gamma_and_the_share(gamma, rank):
    worst = worst_case(gamma, rank)
    found = audit(worst.objective, worst.matroid)
    assert (found.gamma, found.optimum) == approx((gamma, 1), rel=1e-9, abs=0)
    shares = [found.rrg_expected, found.bound_worst_case, worst.lower_bound]
    assert shares == approx([worst.share] * 3, rel=1e-9, abs=0)
    assert found.distribution == {frozenset(range(rank)): approx(1)}


@pytest.mark.parametrize(
    ("gamma", "rank"), [(0.3, 1), (1e-300, 9), (1e-9, 12), (Fraction(2, 3), 17), (1, 20), (0.5, 32)]
)
def test_rrg_gets_just_the_share(gamma, rank):
    worst = worst_case(gamma, rank)
    assert worst.objective(range(rank, 2 * rank)) == worst.objective(range(2 * rank)) == 1
    assert worst.share == approx(worst.lower_bound, rel=1e-9, abs=0)
    for seed in range(3):
        assert maximize(worst.objective, worst.matroid, "rrg", seed).value == worst.share


@pytest.mark.parametrize("gamma", [0.003, 0.1, 0.6, 0.99])
def test_an_instance_too_large_to_audit_has_its_gamma(gamma):
    k = 18
    F = worst_table(least_table(gamma, k))
    ratios = []
    for a, o, i, j in np.ndindex(k + 1, k + 1, k + 1, k + 1):
        if a + o + i + j <= k and F[a + i, o + j] > F[a, o] * (1 + 1e-12):
            single_gains = i * (F[a + 1, o] - F[a, o]) + j * (F[a, o + 1] - F[a, o])
            ratios.append(single_gains / (F[a + i, o + j] - F[a, o]))
    assert min(ratios) == approx(gamma, rel=1e-7)


@pytest.mark.parametrize("gamma", [0, -0.5, 1.001, math.nan, math.inf, "0.5", None, True])
def test_a_bad_gamma_is_refused(gamma):
    with pytest.raises(ValueError, match="gamma must be"):
        worst_case(gamma, 3)


@pytest.mark.parametrize("rank", [0, -1, 2.5, "3", None, 2001, 10**9])
def test_a_bad_rank_is_refused(rank):
    with pytest.raises(ValueError, match="rank must be"):
        worst_case(0.5, rank)


@pytest.mark.parametrize("gamma", [0.05, 0.5, 0.9])
@pytest.mark.parametrize("k", [2, 5, 11])
def test_the_instance_is_as_bad_as_that_of_the_second_program(gamma, k):
    inequalities = [[(1, (a, 1)), (-1, (a + 1, 0))] for a in range(k)]
    for a, o, i, j in np.ndindex(k, k, k + 1, k + 1):
        if i + j == 1 and a + o < k:
            inequalities.append([(1, (a, o)), (-1, (a + i, o + j))])
        elif i + j > 1 and a + o + i + j <= k:
            singles = [(-i, (a + 1, o)), (-j, (a, o + 1)), (i + j - gamma, (a, o))]
            inequalities.append([(gamma, (a + i, o + j)), *singles])
    value = minimum({(k, 0): 1}, inequalities, {(0, 0): 0, (0, k): 1})
    assert worst_case(gamma, k).share == approx(value, abs=1e-8)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("gamma", [1e-6, 0.001, 0.2, 0.5, 0.9, 1])
def test_the_instance_passes_its_check_at_small_and_large_ranks(gamma):
    for rank in *range(1, 41), 1000:
        worst = worst_case(gamma, rank)
        assert worst.objective(range(rank)) == approx(worst.lower_bound, rel=1e-9, abs=0)


def test_the_check_can_fail(monkeypatch):
    least = least_table(0.5, 12)
    assert is_valid(worst_table(least), 0.5)
    assert not is_valid(worst_table(least), 0.51)
    monkeypatch.setattr("weaksub.theory.worst_instance.worst_table", lambda least: least)
    with pytest.warns(RuntimeWarning, match="failed its check"):
        worst_case(0.5, 12)


def random_matroid(rng):
    """Return a matroid of rank 2 to 4, in which an optimum can often be avoided altogether."""
    rank = int(rng.integers(2, 5))
    n = 2 * rank + int(rng.integers(-1, 2))
    vectors = rng.integers(-1, 2, size=(n, rank))
    kinds = [
        Uniform(n, rank),
        Partition(np.arange(n) % rank),
        Partition(np.arange(n) % 2, 2).truncate(rank),
        Graphic([rng.choice(rank + 1, 2, replace=False) for _ in range(n)]),
        Oracle(n, lambda S: not S or np.linalg.matrix_rank(vectors[list(S)]) == len(S)),
    ]
    matroid = kinds[rng.integers(len(kinds))]
    return matroid if matroid.rank >= 2 else random_matroid(rng)


def worst_share_over_all_objectives(matroid, gamma, rng):
    """Fix an optimum and RRG's choices at random, and return the least share under any objective.

    The program has a variable for each independent set. It uses the definitions and not the proof.
    """
    bases = list(references.bases(matroid.n, matroid.is_independent))
    independent = {S for base in bases for S in references.subsets(base)}
    optimum = bases[rng.integers(len(bases))]
    inequalities = []
    for T in sorted(independent, key=sorted):
        for size in range(1, len(T) + 1):
            for B in combinations(sorted(T), size):
                A = T - set(B)
                if size == 1:
                    inequalities.append([(1, A), (-1, T)])
                else:
                    inequalities.append(
                        [(gamma, T), (size - gamma, A), *((-1, A | {u}) for u in B)]
                    )

    # RRG's completions mostly avoid the optimum, and with little noise they stay consistent.
    preference = rng.random(matroid.n) - [u in optimum for u in range(matroid.n)]
    noise = rng.choice([0, 0.3, 2])
    probabilities = {frozenset(): 1.0}
    for _ in range(matroid.rank):
        following = defaultdict(float)
        for S, p in probabilities.items():
            completions = [base - S for base in bases if base > S]
            scores = preference + noise * rng.random(matroid.n)
            M = completions[np.argmax([scores[list(other)].sum() for other in completions])]
            for other in completions:
                inequalities.append([(1, S | {u}) for u in other] + [(-1, S | {u}) for u in M])
            for u in M:
                following[S | {u}] += p / len(M)
        probabilities = following
    return minimum(probabilities, inequalities, {frozenset(): 0, optimum: 1})


def search(number):
    """Return the least share that one search finds, as a multiple of the computed worst case."""
    rng = np.random.default_rng(number)
    matroid = random_matroid(rng)
    gamma = rng.uniform(0.05, 1)
    share = worst_share_over_all_objectives(matroid, gamma, rng)
    return share / guaranteed_share(gamma, matroid.rank)


def test_a_search_over_all_objectives_reaches_the_worst_case_and_never_passes_it():
    assert min(map(search, range(SEARCHES))) == approx(1, abs=1e-6)


def run_job(folder, monkeypatch, objective, matroid):
    problems = [AuditProblem("own", "partition", 0, objective, matroid)]
    monkeypatch.setattr("weaksub.theory.instances.instances", lambda each, n: problems)
    audit_theory.main(folder / "theory.csv", folder / "worst.csv", instances=1, elements=4)
    return read_rows(folder / "theory.csv")[0], read_rows(folder / "worst.csv")


def test_the_tables_and_the_figure_show_the_worst_case(tmp_path, monkeypatch):
    worst = worst_case(0.4, 4)
    row, ranges = run_job(tmp_path, monkeypatch, worst.objective, worst.matroid)
    assert float(row["bound_worst_case"]) == approx(worst.share)
    assert float(row["rrg_over_worst_case"]) == approx(1)
    least = [row["least_rrg_over_worst_case"] for row in ranges]
    assert least == ["", "", "", row["rrg_over_worst_case"], "", ""]

    styles = {name: AlgorithmStyle(name, False, color="blue") for name in ("rrg", "greedy")}
    left, right = theory_plot.draw(str(tmp_path / "theory.csv"), styles).axes
    curves = {line.get_label(): line.get_data() for line in left.lines}
    assert np.interp(0.4, *curves["RRG's computed worst case at rank 4"]) == approx(worst.share)
    assert not any("Thiery" in label for label in curves)
    assert any("Thiery" in line.get_label() for line in right.lines)


def test_nothing_is_guaranteed_at_a_gamma_of_zero(tmp_path, monkeypatch):
    row, _ = run_job(tmp_path, monkeypatch, SetFunction(4, lambda S: len(S) // 2), Uniform(4, 2))
    assert (float(row["bound_worst_case"]), row["rrg_over_worst_case"]) == (0, "")


def test_a_share_under_the_worst_case_fails_the_job(tmp_path, monkeypatch):
    # This algorithm gets 0.6 of the optimum: more than both published bounds, but a rank of 1
    # guarantees all of it.
    monkeypatch.setattr("weaksub.theory.guarantees.rrg_step", lambda f, matroid: lambda S: [0])
    objective = SetFunction(2, lambda S: sum([0.6, 1][u] for u in S))
    with pytest.raises(ValueError, match="under its computed worst case"):
        run_job(tmp_path, monkeypatch, objective, Uniform(2, 1))
    assert not list(tmp_path.iterdir())


def test_the_hard_family_loads_no_solver():
    program = "import sys; from weaksub.theory import hard_instance; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert "weaksub.theory.hard" in loaded
    assert "scipy.optimize" not in loaded
