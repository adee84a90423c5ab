"""Sparse linear regression on synthetic data (section 3.1 of the paper).

The elements are the columns of a random design matrix X, and a random matroid says which sets of
columns may be chosen. The response is y = Xβ + noise. The *support* of the true coefficients β,
which is the set of columns where β is not 0, is a random base of the matroid. There, each
coefficient is -1 or 1.

The value of a set S is ‖y‖² - ‖y - ŷ‖², where ŷ is the least-squares fit of y on the columns S. The
paper calls this the normalized log-likelihood.
"""

from typing import Literal, NamedTuple, Self

import numpy as np
from numpy.random import Generator
from pydantic import Field, model_validator

from weaksub.arrays import MAX_ENTRIES, check_size
from weaksub.matroids.graphic import Graphic
from weaksub.matroids.quotas import quota_matroid
from weaksub.matroids.uniform import Uniform
from weaksub.objectives.least_squares import LeastSquares
from weaksub.problems.base import Inputs, Problem, limited, own_setting
from weaksub.problems.declarations import Declarations
from weaksub.problems.instance import Instance, Recipe
from weaksub.problems.settings import Real, Whole
from weaksub.theory.synthetic import autoregressive, random_base, random_edges, random_parts

# A chosen set is scored on this many fresh rows. With very many features there are fewer, so that
# the test matrix stays within MAX_TEST_ENTRIES. There are never fewer than the training rows.
TEST_ROWS = 1000
MAX_TEST_ENTRIES = MAX_ENTRIES // 10


class _RandomStreams(NamedTuple):
    """An independent random generator for each part of the data.

    A sweep that changes how one part is drawn, such as the matroid, thus leaves the others alone.
    """

    design: Generator
    matroid: Generator
    coefficients: Generator
    noise: Generator
    test_data: Generator


def _random_streams(seed: int) -> _RandomStreams:
    """Return fresh generators for the instance that has this seed."""
    # Spawned generators are also independent of the one that an algorithm gets from the same seed.
    generators = np.random.default_rng(seed).spawn(len(_RandomStreams._fields))
    return _RandomStreams(*generators)


class Regression(Problem):
    """The choice of columns for a linear model of synthetic data, under a random matroid.

    The parameters are the fields below, each of which has a description.

    Examples
    --------
    >>> from weaksub.problems import Inputs
    >>> from weaksub.problems.regression import Regression
    >>> problem = Regression(matroid="graphic", samples=30, features=8)
    >>> instance = problem.prepare(Inputs(files=[], note=print))
    >>> instance.objective.arguments["X"].shape
    (30, 8)
    >>> problem.evaluate(instance, instance.extras["support"])["support_f1"]
    1.0
    """

    steps = "features chosen"
    caption = (
        "Each algorithm chooses features for a linear model of simulated data, one at a time, "
        "under a random rule for which may be chosen together. The normalized log-likelihood is "
        "the fall in squared error that the chosen features bring. The black line marks the value "
        "of the true coefficients, which made the data."
    )
    declarations = Declarations(
        title="Sparse regression under a {matroid} matroid",
        claims="weaksub.problems.regression.claims:CLAIMS",
        resources="weaksub.problems.regression.resources:estimate",
        instance_settings=("instance_seed",),
    )

    matroid: Literal["graphic", "partition", "uniform"] = Field(
        default="partition",
        description="With `graphic`, the columns are the edges of a random graph, and a chosen set "
        "holds no cycle. With `partition`, they fall into random parts that each have a capacity. "
        "With `uniform`, any `select` of them may be chosen. The data are those of `partition`.",
    )
    samples: Whole = Field(default=100, ge=2, description="The design matrix X has this many rows.")
    features: Whole = Field(
        default=200, ge=1, description="X has this many columns, which are the elements."
    )
    alpha: Real = Field(
        default=0.5,
        gt=-1,
        lt=1,
        description="Each row of X is a first-order autoregression, in which neighbouring columns "
        "have this correlation.",
    )
    ar_variance: Real = Field(
        default=10.0, gt=0, description="The autoregression's innovations have this variance."
    )
    noise: Real = Field(
        default=1.0, ge=0, description="The noise in y has this standard deviation."
    )
    vertices: Whole | None = Field(
        default=None,
        ge=2,
        description="The graphic matroid's random graph has this many vertices. By default it has "
        "as many as `samples`.",
    )
    parts: Whole = Field(
        default=10, ge=1, le=1_000_000, description="The partition matroid has this many parts."
    )
    capacity_share: Real = Field(
        default=0.25,
        gt=0,
        le=1,
        description="A part's capacity is binomial, with one trial for each of its columns and "
        "this probability of success.",
    )
    instance_seed: Whole = Field(
        default=0,
        ge=0,
        description="This seed draws X, the matroid, the true coefficients and the noise.",
    )
    select: Whole | None = Field(
        default=None,
        ge=1,
        description="At most this many columns are chosen. The data stay as they are.",
    )

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        """Refuse settings that would give the design matrix too many entries, or no size."""
        if self.matroid == "uniform" and self.select is None:
            raise ValueError("`matroid: uniform` needs `select`, the number of columns to choose")
        check_size(self.samples, self.features)
        return self

    def paper_figure(self) -> str:
        """Return the number of the paper's figure for this kind of matroid."""
        return {"graphic": "1a", "partition": "1b", "uniform": ""}[self.matroid]

    def prepare(self, inputs: Inputs) -> Instance:
        """Draw X, the matroid, β and y, and return them as an instance. No file is read.

        The instance's extras are the ``support`` of β, and the ``signs`` that β has there.
        """
        streams = _random_streams(self.instance_seed)
        X = autoregressive(
            self.samples, self.features, self.alpha, self.ar_variance, streams.design
        )
        matroid = self._draw_matroid(streams.matroid)
        support = random_base(matroid.build(), streams.coefficients)
        signs = streams.coefficients.choice([-1.0, 1.0], len(support))

        signal = X[:, support] @ signs
        noise = self.noise * streams.noise.standard_normal(self.samples)
        y = signal + noise
        # The true coefficients leave the noise as their residual, so they score ‖y‖² - ‖noise‖².
        ground_truth = float(y @ y - noise @ noise)

        if self.matroid == "uniform":
            matroid = Recipe.of(Uniform, n=self.features, k=self.features)
        return Instance(
            objective=Recipe.of(LeastSquares, X=X, y=y),
            matroid=limited(matroid, own_setting(self, Regression, "select"), inputs.note),
            labels=[f"x{column}" for column in range(self.features)],
            measure="normalized log-likelihood",
            ground_truth=ground_truth,
            extras={"support": support, "signs": signs},
        )

    def evaluate(self, instance: Instance, selected: list[int]) -> dict[str, float]:
        """Return how well the selected columns recover the true support, and predict fresh data.

        ``support_f1`` is the F1 score of the selected columns against the support. ``test_r2`` is
        the R², on fresh rows, of the model that was fitted to the instance's rows.
        """
        support = instance.extras["support"]
        recovered = set(selected) & set(support)
        support_f1 = 2 * len(recovered) / (len(selected) + len(support))

        # Draw test rows from the same model. The generator starts afresh, so every run gets the
        # same rows.
        rng = _random_streams(self.instance_seed).test_data
        affordable_rows = min(TEST_ROWS, MAX_TEST_ENTRIES // self.features)
        rows = max(affordable_rows, self.samples)
        X_test = autoregressive(rows, self.features, self.alpha, self.ar_variance, rng)
        signal = X_test[:, support] @ instance.extras["signs"]
        y_test = signal + self.noise * rng.standard_normal(rows)

        coefficients, _intercept = instance.objective.build().coefficients(selected)
        residuals = y_test - X_test[:, selected] @ coefficients
        test_r2 = 1 - (residuals**2).mean() / y_test.var()
        return {"support_f1": support_f1, "test_r2": test_r2}

    def _draw_matroid(self, rng: Generator) -> Recipe:
        """Return the recipe for the random matroid of which the true support is a base."""
        if self.matroid == "graphic":
            vertices = self.vertices or self.samples
            return Recipe.of(Graphic, edges=random_edges(vertices, self.features, rng))

        part_of_column, capacities = random_parts(
            self.features, self.parts, self.capacity_share, rng
        )
        return Recipe.of(
            quota_matroid,
            groups=[str(part) for part in part_of_column],
            capacities={str(part): int(capacity) for part, capacity in enumerate(capacities)},
        )
