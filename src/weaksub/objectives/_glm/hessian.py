"""The Hessian H of a generalized linear model's loss, and its inverse where H is nearly singular.

Sample i has the features z_i, which are a column of the matrix Z, and the weight w_i. Its
"curvature" W_i is the Hessian of its loss in the linear predictor, which has one or more outputs.
An array of curvatures has the shape (outputs, outputs, samples). In the coefficients,

    H = Σ_i w_i W_i ⊗ z_i z_iᵀ + the ridge's penalties on the diagonal.

The coefficients are ordered by output, and within an output by column. To "whiten" columns is to
replace them by linear combinations whose Hessian is the identity.

With one output each W_i is a number, and H is a weighted Gram matrix. That allows shortcuts, which
depend only on this shape, whatever the family.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from weaksub.arrays import Floats, Indices
from weaksub.objectives._design.columns import DEPENDENT, NULL_SINGULAR_VALUE
from weaksub.objectives._glm.samples import Samples

SAMPLES_PER_BATCH = 4096  # A batch stays in the processor's cache while it is used.
PRODUCTS_PER_BATCH = 2**18  # The same, counted in entries of z zᵀ, for several outputs.
MIN_SAMPLES_PER_BATCH = 16

# These three apply to the eigenvalues of a Hessian whose diagonal is about 1.
ILL_CONDITIONED = 1e-10  # With an eigenvalue this small, H cannot be inverted directly.
MIN_ROUGH_EIGENVALUE = 1e-13  # Smaller ones are rounding error, and are raised to this.
MIN_WHITENED_EIGENVALUE = 1e-14  # The same, after the columns have been whitened.

# A column whose scale for one output is below this fraction of its scale for another has nothing
# but rounding error in the former.
MIN_OUTPUT_BALANCE = 1e-5

# A direction is clearly independent, or clearly dependent, if its length is this many times above,
# or below, the threshold of dependence.
CLEAR_FACTOR = 30

# Rough costs in operations, as an `Allowance` counts them.
WORK_PER_CURVATURE = 80
WORK_TO_INVERT = 4  # An m × m matrix takes this many times m³.
WORK_PER_CALL = 1.5e6

TINY = 1e-100  # It prevents a division by zero.


class _ScaledEigensystem(NamedTuple):
    """The eigensystem of H / (scale scaleᵀ). `scale` is √diag(H), as a column vector."""

    scale: Floats
    eigenvalues: Floats
    eigenvectors: Floats


class _Directions(NamedTuple):
    """Combinations of the columns, one in each column of `vectors`, that are orthogonal under H.

    Their `lengths` are in units of the threshold of dependence: one below 1 counts as zero.
    """

    vectors: Floats
    lengths: Floats


class Pairs(NamedTuple):
    """The unordered pairs of some indices, which name the distinct entries of a symmetric matrix.

    Pair k consists of `first[k]` and `second[k]`. The pair of a and b is pair `number[a, b]`.
    """

    first: Indices
    second: Indices
    number: Indices


@cache
def index_pairs(count: int) -> Pairs:
    """Return the pairs of the indices below `count`, including that of each index with itself."""
    first, second = np.triu_indices(count)
    number = np.empty((count, count), dtype=np.intp)
    number[first, second] = np.arange(len(first))
    number[second, first] = np.arange(len(first))
    return Pairs(first, second, number)


def hessian(Z: Floats, weighted_curvature: Floats) -> Floats:
    """Return H without the ridge, given the features Z and each sample's w_i W_i."""
    outputs = len(weighted_curvature)
    if outputs == 1:
        return _weighted_gram(Z, weighted_curvature[0, 0])

    size, sample_count = Z.shape
    by_pair = weighted_curvature.reshape(outputs * outputs, sample_count)
    total = np.zeros((outputs * outputs, size * size))
    batch_size = PRODUCTS_PER_BATCH // (size * size + 1) + MIN_SAMPLES_PER_BATCH
    for start in range(0, sample_count, batch_size):
        batch = slice(start, start + batch_size)
        z = Z[:, batch]
        outer_products = (z[:, None] * z).reshape(size * size, z.shape[1])
        total += by_pair[:, batch] @ outer_products.T

    # Reorder the axes from (output, output, column, column) to (output, column, output, column).
    by_output = total.reshape(outputs, outputs, size, size).transpose(0, 2, 1, 3)
    return by_output.reshape(outputs * size, outputs * size)


def _weighted_gram(Z: Floats, factors: Floats) -> Floats:
    """Return Σ_i factors[i] z_i z_iᵀ, for factors that are not negative."""
    total = np.zeros((len(Z), len(Z)))
    for start in range(0, Z.shape[1], SAMPLES_PER_BATCH):
        batch = slice(start, start + SAMPLES_PER_BATCH)
        scaled = Z[:, batch] * np.sqrt(factors[batch])
        total += scaled @ scaled.T  # BLAS does half the work for a matrix times its transpose.
    return total


def hessian_work(samples: Samples) -> float:
    """Return about how many operations it takes to form H for these samples, and to invert it."""
    outputs = samples.data.family.outputs
    columns, sample_count = samples.Z.shape
    size = outputs * columns
    per_sample = size * size + WORK_PER_CURVATURE * outputs * outputs
    return float(sample_count * per_sample + WORK_TO_INVERT * size**3 + WORK_PER_CALL)


def inverse_hessian_root(samples: Samples, curvature: Floats) -> Floats:
    """Return a matrix R for which RRᵀ is the inverse of H, given each sample's curvature W_i.

    Directions in which the columns are linearly dependent are left out, so R may have fewer
    columns than rows.
    """
    samples.data.allowance.spend(hessian_work(samples))
    outputs = len(curvature)
    weighted_curvature = curvature * samples.weights
    penalties = samples.data.penalties[samples.columns]

    # Usually H is well conditioned, and gives R directly.
    H = hessian(samples.Z, weighted_curvature)
    if outputs == 1:
        scale, eigenvalues, eigenvectors = _scaled_eigensystem(H, penalties)
        if eigenvalues.min(initial=1) > ILL_CONDITIONED:
            return eigenvectors / np.sqrt(eigenvalues) / scale
    else:
        root = _cholesky_root(H, penalties, outputs)
        if root is not None:
            return root

    # Otherwise whiten the columns first, with the trace of each curvature as a sample's factor.
    # For one output that is the curvature itself, and the whitener is the answer.
    whitener = _whitener(samples, np.maximum(weighted_curvature.trace(), 0))
    if outputs == 1:
        return whitener

    # For several outputs, invert the Hessian of the whitened columns, and transform back.
    whitened_hessian = hessian(whitener.T @ samples.Z, weighted_curvature)
    if penalties.any():
        whitened_hessian += np.kron(np.eye(outputs), whitener.T * penalties @ whitener)
    eigenvalues, eigenvectors = np.linalg.eigh(whitened_hessian)
    eigenvalues = np.maximum(eigenvalues, MIN_WHITENED_EIGENVALUE)
    size, rank = whitener.shape
    whitened_root = (eigenvectors / np.sqrt(eigenvalues)).reshape(outputs, rank, outputs * rank)
    return (whitener @ whitened_root).reshape(outputs * size, outputs * rank)


def condition_number(samples: Samples) -> float:
    """Return an estimate of the condition number of the weighted columns, at unit length.

    Linear dependencies that are exact up to rounding are ignored.
    """
    singular_values = _orthogonal_directions(samples, samples.weights).lengths * np.sqrt(DEPENDENT)
    return float(1 / singular_values[singular_values > NULL_SINGULAR_VALUE].min(initial=1))


def _cholesky_root(H: Floats, penalties: Floats, outputs: int) -> Floats | None:
    """Add the ridge to H in place. Return R for several outputs, or None if H is ill conditioned.

    Such an H is large, and its Cholesky factor takes a fraction of the time of its eigensystem.
    """
    diagonal = np.einsum("ii->i", H).reshape(outputs, -1)  # This is a writable view.
    diagonal += penalties
    scale = np.sqrt(np.abs(H.diagonal()))[:, None] + TINY
    if not _outputs_are_balanced(scale.reshape(outputs, -1)):
        return None
    try:
        factor = np.linalg.cholesky(H / scale / scale.T)
    except np.linalg.LinAlgError:
        return None
    root = np.linalg.inv(factor).T
    # This sum of the eigenvalues' reciprocals is at least the reciprocal of the smallest.
    if np.vdot(root, root) > 1 / ILL_CONDITIONED:
        return None
    return root / scale


def _outputs_are_balanced(scales: Floats) -> bool:
    """Return whether each column has scales of a similar size in all the outputs (the rows)."""
    return bool((scales.min(axis=0) > MIN_OUTPUT_BALANCE * scales.max(axis=0)).all())


def _scaled_eigensystem(H: Floats, penalties: Floats) -> _ScaledEigensystem:
    """Add the ridge's penalties to H in place, and return its eigensystem at a unit diagonal."""
    diagonal_stride = len(H) + 1
    H.flat[::diagonal_stride] += np.resize(penalties, len(H))  # They repeat for each output.
    scale = np.sqrt(np.abs(H.diagonal()))[:, None] + TINY
    eigenvalues, eigenvectors = np.linalg.eigh(H / scale / scale.T)
    return _ScaledEigensystem(scale, eigenvalues, eigenvectors)


def _whitener(samples: Samples, factors: Floats) -> Floats:
    """Return T with TᵀGT = I, for G = Σ_i factors[i] z_i z_iᵀ plus the ridge.

    T has a column for each direction that is not linearly dependent.
    """
    vectors, lengths = _orthogonal_directions(samples, factors)
    is_kept = lengths > CLEAR_FACTOR

    # The factors change with each Newton step, so a direction near the threshold could come and
    # go. Decide such a case by the sample weights alone, which stay the same.
    is_doubtful = ~is_kept & (lengths > 1 / CLEAR_FACTOR)
    if is_doubtful.any():
        is_independent = _orthogonal_directions(samples, samples.weights).lengths > 1
        is_kept |= is_doubtful & is_independent
    return vectors[:, is_kept] / lengths[is_kept]


def _orthogonal_directions(samples: Samples, factors: Floats) -> _Directions:
    """Return directions that are orthogonal under G = Σ_i factors[i] z_i z_iᵀ plus the ridge.

    They are ordered from the longest to the shortest.
    """
    # Forming G squares the condition number, so its small eigenvalues have no correct digits. But
    # it serves to whiten the columns roughly, and the Gram matrix of the result is accurate.
    penalties = samples.data.penalties[samples.columns]
    rough = _scaled_eigensystem(_weighted_gram(samples.Z, factors), penalties)
    rough_lengths = np.sqrt(np.maximum(rough.eigenvalues, MIN_ROUGH_EIGENVALUE))
    T = rough.eigenvectors / rough_lengths / rough.scale
    whitened_gram = _weighted_gram(T.T @ samples.Z, factors) + T.T * penalties @ T
    eigenvalues, eigenvectors = np.linalg.eigh(whitened_gram)

    # Together the two stages give an accurate root of G, that is, G = root rootᵀ.
    T_inverse_transposed = rough.scale * rough.eigenvectors * rough_lengths
    root = T_inverse_transposed @ eigenvectors * np.sqrt(np.maximum(eigenvalues, 0))

    # Measure each column in units of its threshold of dependence: a tiny fraction of its length,
    # together with the rounding error that its shift has left.
    shift_error = samples.data.squared_rounding[samples.columns, None] * factors.sum()
    thresholds = np.sqrt(DEPENDENT * rough.scale**2 + shift_error)
    vectors, lengths, _ = np.linalg.svd(root / thresholds)

    # A column that is zero in every sample that counts has next to no threshold. Its share of a
    # direction is rounding error, which the division would turn into a huge coefficient.
    vectors[rough.scale[:, 0] <= TINY] = 0
    return _Directions(vectors / thresholds, lengths)
