"""Held-out scores on real tables. Each method picks k columns in each fold, for one final model."""

import warnings
from collections.abc import Callable, Iterator
from functools import partial
from importlib.metadata import distribution
from typing import Any

import abess
import numpy as np
import pandas as pd
from sklearn import datasets
from sklearn.feature_selection import SequentialFeatureSelector
from sklearn.linear_model import LinearRegression, LogisticRegression, PoissonRegressor, lasso_path
from sklearn.metrics import get_scorer
from sklearn.model_selection import KFold, StratifiedKFold, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler, scale

from benchmarks.measure import Row, duration, goal, timed
from weaksub.arrays import Floats
from weaksub.sklearn import MatroidSelector

SCORES = {"least_squares": "r2", "poisson": "neg_mean_poisson_deviance"}  # or else the log loss
ABESS = {
    "least_squares": abess.LinearRegression,
    "logistic": abess.LogisticRegression,
    "multinomial": abess.MultinomialRegression,
    "poisson": abess.PoissonRegression,
}
MOST_FOR_SEQUENTIAL = 100  # columns


def _islp(name: str) -> pd.DataFrame:
    return pd.read_csv(str(distribution("ISLP").locate_file(f"ISLP/data/{name}.csv")))


def _split(frame: pd.DataFrame, target: str, *unused: str) -> tuple[Any, Any]:
    frame = frame.dropna().drop(columns=list(unused))
    return pd.get_dummies(frame.drop(columns=target), drop_first=True), frame[target]


def _tables() -> Iterator[tuple[str, str, int, tuple[Any, Any]]]:
    yield "diabetes", "least_squares", 5, datasets.load_diabetes(return_X_y=True)
    yield "Hitters", "least_squares", 6, _split(_islp("Hitters"), "Salary")
    yield "College", "least_squares", 6, _split(_islp("College"), "Outstate")
    yield "breast cancer", "logistic", 8, datasets.load_breast_cancer(return_X_y=True)
    yield "OJ", "logistic", 4, _split(_islp("OJ"), "Purchase")
    yield "wine", "multinomial", 4, datasets.load_wine(return_X_y=True)
    yield "Khan", "multinomial", 5, (_islp("Khan_xtrain"), _islp("Khan_ytrain")["x"])
    bikes = _islp("Bikeshare").astype({"hr": str})
    yield "Bikeshare", "poisson", 8, _split(bikes, "bikers", "casual", "registered")


def rows() -> Iterator[Row]:
    warnings.simplefilter("ignore")
    for name, model, k, (X, y) in _tables():
        y = np.asarray(y) if model in SCORES else np.unique(y, return_inverse=True)[1]
        found = _compare(scale(np.asarray(X, dtype=float)), y, model, k)
        cells = {m: f"{abs(s.mean()):.4g} in {duration(t)}" for m, (s, t) in found.items()}
        peers = [method for method in found if method not in ("local_search", "greedy")]
        best = found[max(peers, key=lambda method: found[method][0].mean())][0]
        error = best.std(ddof=1) / np.sqrt(len(best))
        yield Row(
            f"{name}, {X.shape[0]:,}×{X.shape[1]:,}, {model}, k={k}",
            ", ".join(peers),
            cells["local_search"],
            ", ".join(cells[method] for method in peers),
            "",
            goal(
                f"within {error:.2g} of the best",
                found["local_search"][0].mean() >= best.mean() - error,
            ),
            f"{SCORES.get(model, 'log loss')}; our greedy {cells['greedy']}",
        )
    yield from _khan()


def _compare(X: Floats, y: Any, model: str, k: int) -> dict[str, tuple[Floats, float]]:
    """Each method's scores over five folds, and its mean time."""
    final = {
        "least_squares": LinearRegression(),
        "poisson": PoissonRegressor(alpha=0, solver="newton-cholesky"),
    }
    estimator, score = final.get(model, LogisticRegression()), SCORES.get(model, "neg_log_loss")

    def ours(algorithm: str) -> Callable[..., Any]:
        ridge = 0 if model in SCORES else 1  # that of the final model
        selector = MatroidSelector(select=k, model=model, ridge=ridge, algorithm=algorithm)
        return lambda X, y: selector.fit(X, y).order_

    sequential = SequentialFeatureSelector(estimator, n_features_to_select=k, scoring=score, cv=3)
    methods = {
        "local_search": ours("local_search"),
        "greedy": ours("greedy"),
        "lasso": lambda X, y: _lasso(X, y, model, k),
        "abess": lambda X, y: np.unique(
            ABESS[model](support_size=[k]).fit(X, y).coef_.nonzero()[0]
        ),
        "SequentialFeatureSelector": lambda X, y: sequential.fit(X, y).get_support(),
    }
    if X.shape[1] > MOST_FOR_SEQUENTIAL:
        del methods["SequentialFeatureSelector"]
    folds = (KFold if model in SCORES else StratifiedKFold)(5, shuffle=True, random_state=0)
    found = {}
    for name, method in methods.items():
        scores, times = [], []
        for train, test in folds.split(X, y):
            seconds, chosen = timed(partial(method, X[train], y[train]))
            estimator.fit(X[train][:, chosen], y[train])
            scores.append(get_scorer(score)(estimator, X[test][:, chosen], y[test]))
            times.append(seconds)
        found[name] = np.array(scores), float(np.mean(times))
    return found


def _lasso(X: Floats, y: Any, model: str, k: int) -> Any:
    """The first k on the least-squares path: of y, of its classes, or of the log of its counts."""
    Y = (
        np.eye(y.max() + 1)[y]
        if model == "multinomial"
        else np.log1p(y)
        if model == "poisson"
        else y
    )
    path = np.abs(lasso_path(X - X.mean(axis=0), Y - Y.mean(axis=0), eps=1e-4)[1])
    path = path.sum(axis=0) if path.ndim == 3 else path
    return np.argsort(-path[:, ((path > 0).sum(axis=0) >= k).argmax()])[:k]


def _khan() -> Iterator[Row]:
    X, y = _islp("Khan_xtrain").to_numpy(), _islp("Khan_ytrain")["x"].to_numpy()
    folds = StratifiedKFold(5, shuffle=True, random_state=0)
    for name, target in ("class 2 against the rest", y == 2), ("four classes", y.astype(str)):
        cells = []
        for ridge in "auto", 0:
            steps = MatroidSelector(select=5, ridge=ridge), StandardScaler(), LogisticRegression()
            seconds, scores = timed(
                partial(cross_val_score, make_pipeline(*steps), X, target, cv=folds)
            )
            cells.append(f"{scores.mean():.2f} in {duration(seconds / 5)}")
        yield Row(f"Khan, accuracy of 5 genes, {name}, ridge=auto", "no ridge", *cells, "")
