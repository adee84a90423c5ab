"""Slow, plain versions of what the library computes. Nothing here imports weaksub."""

from collections import Counter, defaultdict
from itertools import combinations

import networkx as nx
import numpy as np
from sklearn.linear_model import LinearRegression, LogisticRegression, PoissonRegressor, Ridge
from sklearn.metrics import log_loss


def least_squares(X, y, intercept=False):
    def rss(S):
        design = np.column_stack([np.full(len(y), float(intercept)), X[:, sorted(S)]])
        return ((y - design @ np.linalg.lstsq(design, y)[0]) ** 2).sum()

    return lambda S: rss([]) - rss(S)


def logistic(X, y, intercept=False):
    def loss(S):
        if not len(S):
            return log_loss(y, np.full(len(y), y.mean() if intercept else 0.5), normalize=False)
        model = LogisticRegression(
            C=np.inf, fit_intercept=intercept, solver="newton-cholesky", tol=1e-12
        ).fit(X[:, sorted(S)], y)
        return log_loss(y, model.predict_proba(X[:, sorted(S)]), normalize=False)

    return lambda S: loss([]) - loss(S)


def log_determinant(K):
    return lambda S: np.linalg.slogdet(np.eye(len(S)) + K[np.ix_(sorted(S), sorted(S))])[1]


def facility_location(K):
    return lambda S: K[:, sorted(S)].max(axis=1, initial=0).sum()


def within_sets(sets):
    return lambda S: all(len(set(S) & set(elements)) <= capacity for elements, capacity in sets)


def is_forest(edges):
    return lambda S: not S or nx.is_forest(nx.MultiGraph([tuple(edges[e]) for e in S]))


def within_quotas(groups, capacities):
    return lambda S: all(n <= capacities[g] for g, n in Counter(groups[u] for u in S).items())


def subsets(elements):
    elements = list(elements)
    return [frozenset(S) for k in range(len(elements) + 1) for S in combinations(elements, k)]


def bases(n, independent):
    sets = [S for S in subsets(range(n)) if independent(S)]
    return [S for S in sets if len(S) == len(sets[-1])]


def greedy(f, n, independent):
    S = []
    while fitting := [u for u in range(n) if u not in S and independent([*S, u])]:
        S.append(max(fitting, key=lambda u: f([*S, u])))
    return S


def best_residual_base(f, all_bases, S):
    """Line 3 of Algorithm 1, by trying every base."""
    residual = [B - S for B in all_bases if S.issubset(B)]
    return max(residual, key=lambda M: sum(f(S | {u}) - f(S) for u in M))


def rrg_distribution(f, n, independent):
    all_bases = bases(n, independent)
    outcomes = defaultdict(float)

    def walk(S, probability):
        if not (M := best_residual_base(f, all_bases, S)):
            outcomes[S] += probability
        for u in M:
            walk(S | {u}, probability / len(M))

    walk(frozenset(), 1.0)
    return dict(outcomes)


def gamma(f, n, allowed=lambda S: True):
    ratios = [1.0]
    for union in filter(allowed, subsets(range(n))):
        for A in subsets(union):
            if (jointly := f(union) - f(A)) > 1e-9:
                ratios.append(sum(f(A | {u}) - f(A) for u in union - A) / jointly)
    return min(ratios)


def beta(f, n):
    ratios = [1.0]
    for B in subsets(range(n)):
        for A in subsets(B):
            if (jointly := f(B) - f(A)) > 1e-9:
                ratios.append(sum(f(B) - f(B - {e}) for e in B - A) / jointly)
    return max(ratios)


def fit_by_scikit_learn(model, X, y, intercept, ridge, weights):
    """The penalized loss on the scale of f, the coefficients and the intercept."""
    empty = X.shape[1] == 0
    X = np.zeros((len(y), 1)) if empty else X
    common = {"fit_intercept": intercept}
    if model == "LeastSquares":
        peer = (Ridge(ridge, **common) if ridge else LinearRegression(**common)).fit(X, y, weights)
        loss = weights @ (y - peer.predict(X)) ** 2 + ridge / 2 * (peer.coef_**2).sum()
    elif model == "Poisson":
        peer = PoissonRegressor(alpha=ridge / weights.sum(), tol=1e-12, max_iter=10_000, **common)
        mean = peer.fit(X, y, weights).predict(X)
        loss = weights @ (mean - y * np.log(mean))
    else:
        strength = 1 / ridge if ridge else np.inf
        peer = LogisticRegression(C=strength, solver="newton-cg", tol=1e-10, **common)
        p = peer.fit(X, y, weights).predict_proba(X)
        loss = log_loss(y, p, normalize=False, sample_weight=weights)
    return loss + ridge / 2 * (peer.coef_**2).sum(), peer.coef_, peer.intercept_
