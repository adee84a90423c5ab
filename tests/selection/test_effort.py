"""A limit on work cuts a search short, says so, and never makes a proof false."""

import itertools

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import log_loss

from weaksub import maximize
from weaksub.cli.ask import ask
from weaksub.cli.columns import QUESTION
from weaksub.matroids import Uniform
from weaksub.objectives import LeastSquares, Logistic, Multinomial
from weaksub.selection import certificate
from weaksub.selection.effort import limited
from weaksub.sklearn import MatroidClassifier


def classes(rows, columns, class_count, informative, seed=0):
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(rows, columns))
    logits = X[:, :informative] @ rng.normal(size=(informative, class_count))
    return X, (logits + rng.gumbel(size=logits.shape)).argmax(axis=1)


def test_a_fit_without_the_hessian_is_scikit_learns():
    X, y = classes(1500, 12, 20, informative=4)
    objective = limited(Multinomial(X, y, intercept=True), 1e12)
    reference = LogisticRegression(C=np.inf, tol=1e-10, max_iter=5000).fit(X, y)
    loss = log_loss(y, reference.predict_proba(X), normalize=False)
    assert objective.most - objective(range(12)) == pytest.approx(loss, rel=1e-7)
    assert objective._allowance.cuts == 0


def test_with_no_work_allowed_a_search_still_finds_the_informative_columns():
    X, y = classes(600, 200, 8, informative=4)
    objective = limited(Multinomial(X, y, intercept=True), 0)
    assert sorted(maximize(objective, Uniform(200, 4), "local_search").selected) == [0, 1, 2, 3]
    assert objective._allowance.spent < 2e9


def test_an_estimator_says_that_it_was_cut_short():
    X, y = classes(300, 30, 4, informative=3)
    with pytest.warns(UserWarning, match="reached its limit of work.*a higher `effort`"):
        MatroidClassifier(select=3, ridge=1, effort=1e-4).fit(X, y)


@pytest.mark.parametrize("work", [1, 1e6, 1e7, 1e8, 1e9])
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", ["two classes", "five classes", "blocks"])
def test_no_cut_makes_a_bound_false(monkeypatch, work, seed, kind):
    X, y = classes(80, 8, 2 if kind == "two classes" else 5, informative=8, seed=seed)

    def make():
        if kind == "blocks":
            return LeastSquares(X, y, blocks=[0, 0, 1, 1, 2, 3, 4, 4])
        return (Logistic if kind == "two classes" else Multinomial)(X, y, intercept=True)

    n = make().n
    optimum = max(map(make(), itertools.combinations(range(n), 3)))
    monkeypatch.setattr(certificate, "STAGE_WORK", work)
    proof = certificate.certify(make(), Uniform(n, 3), [])
    assert proof.best_value <= optimum * (1 + 1e-9)
    assert optimum <= proof.bound * (1 + 1e-9)


def test_the_command_says_what_a_low_effort_does_to_the_held_out_score(tmp_path, capsys):
    X, y = classes(1400, 5, 3, informative=2)
    table = pd.DataFrame(X, columns=list("abcde")).assign(kind=np.array(list("xyz"))[y])
    table.to_csv(tmp_path / "table.csv", index=False)
    flags = ["--target", "kind", "--select", "auto", "--effort", "0.000001"]
    assert ask(QUESTION, [str(tmp_path / "table.csv"), *flags]) == 0
    said = " ".join("".join(capsys.readouterr()).split())
    assert "each fold trained on a sample of 1,000 rows" in said
    assert "the folds that tuned the fit also score it" in said
