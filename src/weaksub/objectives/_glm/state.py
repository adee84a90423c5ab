"""The state of a likelihood objective at a set S of elements, which are columns or blocks of them.

The value f(S) is the loss with no columns less the loss of the fit of S. The gain of a candidate u
is f(S + u) - f(S), and computing it exactly takes a whole Newton fit. To need few fits, the state
remembers them, starts each from a similar one, and offers cheap estimates and upper bounds that
tell the algorithms which candidates deserve one.

Where its allowance of work does not pay for those, it falls back on the estimates of `frugal`.
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from weaksub.arrays import Floats, Indices, Mask, is_sparse
from weaksub.objectives._glm import batch, frugal, newton
from weaksub.objectives._glm.clipping import clipping_applies
from weaksub.objectives._glm.duality import (
    clipped_loss_bounds,
    gain_upper_bounds,
    sparse_gain_upper_bounds,
)
from weaksub.objectives._glm.hessian import WORK_PER_CALL, hessian_work
from weaksub.objectives._glm.newton import NewtonResult
from weaksub.objectives._glm.quadratic import (
    CandidateTerms,
    QuadraticExpansion,
    estimate_gains,
    estimate_swap_gains,
)
from weaksub.objectives._glm.samples import Dataset, Samples
from weaksub.objectives.base import State

MAX_CACHED_FITS = 20_000  # The cache is emptied when it reaches this size.
MAX_CACHED_ESTIMATES = 2**20  # So is the cache of estimates, which counts one for each candidate.

# Up to this many fits, of up to this many merged samples, cost about as little as estimates.
MAX_CHEAP_FITS = 32
MAX_CHEAP_SAMPLES = 256

# The expansion's estimates are made only if the allowance would pay for them this many times.
PASSES_TO_AFFORD = 4
WORK_PER_CELL = 50  # To fetch and square an entry of X.
WORK_PER_TERM = 3e4  # What NumPy itself spends on one candidate, with several outputs.

MIN_FITS_TOGETHER = 2  # Fewer fits are faster one at a time.
MIN_CANDIDATES_TO_RACE = 8
MIN_CANDIDATES_FOR_BOUNDS = 3  # For fewer, bounds cost more than the fits that they can save.


class LikelihoodState(State):
    """A likelihood objective at the set S. Its samples, fit and expansion are made on first use.

    Parameters
    ----------
    data : Dataset
        The objective's data.
    columns_of : callable
        Returns the columns of some elements.
    weight_unit : float
        The user's sample weights were divided by this, so values are multiplied by it.
    chosen : list of int
        The members of S.
    warm_start : NewtonResult
        A fit of a similar set, from whose coefficients the fit of S starts.
    fit_cache : dict
        The fit of each set that has been fitted. The states of one run share it.
    """

    def __init__(
        self,
        data: Dataset,
        columns_of: Callable[[Sequence[int] | Indices], Indices],
        weight_unit: float,
        chosen: list[int],
        warm_start: NewtonResult,
        fit_cache: dict[frozenset[int], NewtonResult],
    ) -> None:
        self.data = data
        self.columns_of = columns_of
        self.weight_unit = weight_unit
        self.chosen = chosen
        self.warm_start = warm_start
        self.fit_cache = fit_cache
        # The estimated gains for each set and list of candidates. A run's states share these too.
        self.estimate_cache: dict[tuple[frozenset[int], bytes], Floats] = {}
        self._samples: Samples | None = None
        self._fit: NewtonResult | None = None
        self._expansion: QuadraticExpansion | None = None
        self._blocks_and_residuals: tuple[frugal.ClassBlocks, Floats] | None = None

    @property
    def samples(self) -> Samples:
        """The data, restricted to the columns of S."""
        if self._samples is None:
            self._samples = self.data.samples(self.columns_of(self.chosen))
        return self._samples

    @property
    def fit(self) -> NewtonResult:
        """The fit of S."""
        if self._fit is None:
            elements = frozenset(self.chosen)
            self._fit = self.fit_cache.get(elements)
            if self._fit is None:
                self._fit = self._fit_and_cache(elements, self.samples, self.warm_start)
        return self._fit

    @property
    def expansion(self) -> QuadraticExpansion:
        """The second-order expansion of the loss at the fit of S."""
        if self._expansion is None:
            # A cached fit may have its columns in another order.
            samples = self.samples
            coefficients = self.fit.coefficients_for(samples.columns)
            self._expansion = QuadraticExpansion(samples, coefficients)
        return self._expansion

    @property
    def value(self) -> float:
        """The rise in the log-likelihood f(S)."""
        return self._value_of(self.fit)

    def _value_of(self, fit: NewtonResult) -> float:
        """Return the objective's value for the set that has the given fit."""
        return self.weight_unit * max(self.data.null_loss - fit.loss, 0)

    def _fit_and_cache(
        self, elements: frozenset[int], samples: Samples, warm_start: NewtonResult
    ) -> NewtonResult:
        """Fit the samples of a set of elements, cache the result under that set, and return it."""
        fit = frugal.fit(samples, warm_start.coefficients_for(samples.columns))
        self._cache(elements, fit)
        return fit

    def _cache(self, elements: frozenset[int], fit: NewtonResult) -> None:
        """Remember the fit of a set of elements."""
        if len(self.fit_cache) >= MAX_CACHED_FITS:
            self.fit_cache.clear()
        self.fit_cache[elements] = fit

    def _fit_with(self, entering: int, leaving: Sequence[int] = ()) -> NewtonResult:
        """Return the fit of S with the element `entering`, and without the members `leaving`."""
        current_fit = self.fit
        elements = frozenset([*self.chosen, entering]).difference(leaving)
        if elements in self.fit_cache:
            return self.fit_cache[elements]
        samples = self.samples.with_columns_swapped(
            self.columns_of(leaving), self.columns_of([entering])
        )
        return self._fit_and_cache(elements, samples, current_fit)

    def add(self, element: int) -> None:
        """Put an element into S. The new fit is put off until it is needed."""
        if self._fit is not None:
            self.warm_start = self._fit
        if self._samples is not None:
            self._samples = self._samples.with_columns_swapped(
                leaving=self.columns_of([]), entering=self.columns_of([element])
            )
        self.chosen.append(element)
        self._expansion = None
        self._blocks_and_residuals = None
        # A perfect fit stays perfect, so it need not be made again.
        self._fit = self.warm_start if self.warm_start.loss == 0 else None

    def at(self, elements: Sequence[int]) -> "LikelihoodState":
        """Return a state at another set, which shares the cache and starts from the latest fit."""
        warm_start = self.warm_start if self._fit is None else self._fit
        if warm_start.loss == 0:
            # The coefficients of a perfect fit are diverging, and make a bad start. Use the fit
            # with no columns or, if the cache has lost that, zeros. Their loss is a placeholder,
            # which only has to differ from the 0 of a perfect fit.
            zeros = NewtonResult(
                warm_start.columns,
                0 * warm_start.coefficients,
                loss=1,
                lower_bound=0,
                converged=True,
            )
            warm_start = self.fit_cache.get(frozenset(), zeros)
        state = LikelihoodState(
            self.data, self.columns_of, self.weight_unit, list(elements), warm_start, self.fit_cache
        )
        state.estimate_cache = self.estimate_cache
        return state

    def gains(self, candidates: Indices) -> Floats:
        """Return each candidate's exact gain, by a fit. A gain within a fit's error counts as 0."""
        loss = self.fit.loss
        if loss == 0:
            return np.zeros(len(candidates))
        gains = np.zeros(len(candidates))
        for position, element in enumerate(candidates.tolist()):
            least_work = (len(candidates) - position) * newton.evaluation_work(self.samples)
            if self.data.allowance.forbids(frugal.STEPS_ALWAYS_ALLOWED * least_work):
                gains[position:] = self._frugal_estimates(candidates[position:])
                break
            gains[position] = loss - self._fit_with(element).loss
        error = newton.LOSS_ERROR + newton.RELATIVE_LOSS_ERROR * loss
        return self.weight_unit * np.where(gains > error, gains, 0)

    def _frugal_estimates(self, candidates: Indices) -> Floats:
        """Return the loss that each candidate would roughly save, for very little work."""
        if self._blocks_and_residuals is None:
            eta = self.fit.coefficients_for(self.samples.columns) @ self.samples.Z
            _, residuals = self.data.family.evaluate(eta, self.samples.y)
            self._blocks_and_residuals = frugal.ClassBlocks(self.samples, eta), residuals
        blocks, residuals = self._blocks_and_residuals
        columns = self.columns_of(candidates)
        gains = blocks.estimate_gains(residuals, columns)
        if len(columns) == len(candidates):
            return gains
        sizes = [len(self.columns_of([element])) for element in candidates]
        return np.bincount(np.repeat(np.arange(len(sizes)), sizes), gains, len(sizes)).astype(float)

    def _work_of_terms(self, candidates: Indices) -> float:
        """Return about how many operations the expansion's terms for these candidates take."""
        outputs = self.data.family.outputs
        size = outputs * len(self.samples.columns)
        new_counts = np.full(len(candidates), float(outputs))
        if not self._are_single_columns(candidates):
            new_counts *= [len(self.columns_of([element])) for element in candidates]
        sums = len(self.samples.weights) * new_counts * (size + new_counts + WORK_PER_CELL)
        algebra = new_counts * (size + 2 * new_counts) ** 2
        overhead = WORK_PER_TERM * min(outputs - 1, 1) * len(candidates)
        return float(np.sum(sums + algebra) + overhead + 2 * hessian_work(self.samples))

    def _cannot_afford_terms(self, candidates: Indices) -> bool:
        allowance = self.data.allowance
        return allowance.is_limited and allowance.forbids(
            PASSES_TO_AFFORD * self._work_of_terms(candidates)
        )

    def swap_values(self, chosen: list[int], allowed: Mask) -> Floats:
        """Return f(S - chosen[i] + u), by a fit, at each allowed entry (i, u), and 0 elsewhere."""
        values = np.zeros(allowed.shape)
        swaps = np.argwhere(allowed).tolist()
        self._fit_together([[*chosen[:i], *chosen[i + 1 :], u] for i, u in swaps])
        for position, element in swaps:
            if self.data.allowance.forbids():
                break
            fit = self._fit_with(element, leaving=[chosen[position]])
            values[position, element] = self._value_of(fit)
        return values

    def _fit_together(self, sets: list[list[int]]) -> None:
        """Put the fits of these sets into the cache, as far as batches can make them faster."""
        if self.data.is_binary or self.fit.loss == 0:
            return
        work = frugal.HESSIANS_PER_FIT * hessian_work(self.samples) * len(sets)
        if self.data.allowance.is_limited and (
            hessian_work(self.samples) >= frugal.DEAR_HESSIAN
            or not self.data.allowance.has_left(work)
        ):
            return
        sets = [elements for elements in sets if frozenset(elements) not in self.fit_cache]
        for positions, columns in self._batches_of_fits(sets):
            if len(positions) >= MIN_FITS_TOGETHER:
                self._spend_on_batch(len(positions))
                for row, fit in batch.fit_together(columns, self.expansion).items():
                    self._cache(frozenset(sets[positions[row]]), fit)

    def _spend_on_batch(self, fit_count: int) -> None:
        """Count the work of a batch of fits, in which the cost of a call is shared."""
        work = hessian_work(self.samples) - WORK_PER_CALL
        self.data.allowance.spend(frugal.HESSIANS_PER_FIT * (fit_count * work + WORK_PER_CALL))

    def _batches_of_fits(self, sets: list[list[int]]) -> Iterator[tuple[Indices, Indices]]:
        """Yield batches of the sets, as their positions in `sets` and a row of columns for each.

        The sets of a batch have equally many columns. Sets too large for a batch are left out.
        """
        columns = [self.data.fit_columns(self.columns_of(elements)) for elements in sets]
        counts = np.array([len(row) for row in columns])
        for count in np.unique(counts).tolist():
            size = batch.batch_size(self.data, count)
            if size == 0:
                continue
            same_count = np.flatnonzero(counts == count)
            for start in range(0, len(same_count), size):
                positions = same_count[start : start + size]
                yield positions, np.array([columns[i] for i in positions])

    def _fits_are_cheap(self, fit_count: int) -> bool:
        """Return whether so many exact fits would cost about as little as estimating them."""
        return (
            self.data.is_binary
            and len(self.samples.weights) <= MAX_CHEAP_SAMPLES
            and fit_count <= MAX_CHEAP_FITS
        )

    def estimates(self, candidates: Indices) -> Floats:
        """Return each candidate's gain according to the expansion, or exactly if that is cheap."""
        if self._fits_are_cheap(len(candidates)):
            return self.gains(candidates)
        if self.fit.loss == 0:
            return np.zeros(len(candidates))
        if self._cannot_afford_terms(candidates):
            return self.weight_unit * self._frugal_estimates(candidates)
        # Merged rows come in an order that depends on the path to S. It decides how near ties fall,
        # so their estimates are always made anew.
        question = (frozenset(self.chosen), candidates.tobytes())
        if question not in self.estimate_cache or self.data.is_binary:
            gains = np.zeros(len(candidates))
            for positions, terms in self._terms_in_batches(candidates):
                gains[positions] = estimate_gains(terms)
            if len(self.estimate_cache) * len(candidates) >= MAX_CACHED_ESTIMATES:
                self.estimate_cache.clear()
            self.estimate_cache[question] = gains
        return self.weight_unit * self.estimate_cache[question]

    def swap_estimates(self, chosen: list[int], allowed: Mask) -> Floats | None:
        """Return the expansion's estimate of `swap_values`, or None if exact values are cheap."""
        if self._fits_are_cheap(int(allowed.sum())):
            return None
        entering = np.flatnonzero(allowed.any(axis=0))
        if self._cannot_afford_terms(entering):
            return self._frugal_swap_estimates(chosen, entering, allowed.shape)
        removals = [self.expansion.removal(self.columns_of([member])) for member in chosen]
        gains = np.zeros(allowed.shape)
        for positions, terms in self._terms_in_batches(entering):
            group = entering[positions]
            gains[:, group] = [estimate_swap_gains(terms, removal) for removal in removals]
        return self.value + self.weight_unit * gains

    def _frugal_swap_estimates(
        self, chosen: list[int], entering: Indices, shape: tuple[int, ...]
    ) -> Floats:
        """Return each swap's value as the newcomer's estimated gain less the member's loss."""
        gains = np.zeros(shape)
        if len(entering) == 0:
            return gains
        gains[:, entering] = self._frugal_estimates(entering)
        assert self._blocks_and_residuals is not None
        blocks, _ = self._blocks_and_residuals
        losses = blocks.estimate_losses(self.fit.coefficients_for(self.samples.columns))
        for position, member in enumerate(chosen):
            gains[position] -= losses[
                np.isin(self.samples.columns, self.columns_of([member]))
            ].sum()
        return self.value + self.weight_unit * gains

    def ceilings(self, candidates: Indices) -> Floats | None:
        """Return a proven upper bound on each candidate's gain, or None if bounds would not pay.

        They do not pay for merged binary samples, whose fits are fast, nor after a perfect fit.
        """
        if self.data.is_binary or self.fit.loss == 0 or len(candidates) < MIN_CANDIDATES_FOR_BOUNDS:
            return None
        if self._cannot_afford_terms(candidates):
            return None
        bounds = np.full(len(candidates), np.inf)
        contenders = np.arange(len(candidates))  # The positions that get the tighter bound.

        # Single sparse columns have a cheaper bound. It is good enough for a candidate that it
        # puts at or below half of the best estimated gain.
        if is_sparse(self.data.X.values) and self._are_single_columns(candidates):
            bounds = sparse_gain_upper_bounds(self.expansion, self.columns_of(candidates))
            best_estimate = self.estimates(candidates).max()
            contenders = np.flatnonzero(self.weight_unit * bounds > best_estimate / 2)

        estimates = np.zeros(len(candidates))
        for positions, terms in self._terms_in_batches(candidates[contenders]):
            group = contenders[positions]
            bounds[group] = np.minimum(bounds[group], gain_upper_bounds(self.expansion, terms))
            estimates[group] = estimate_gains(terms)
        self._tighten_by_racing(candidates, bounds, estimates)

        # The bounds assume an exact fit of S, so allow for its slack. No candidate can save more
        # than the whole loss, and that makes every bound finite.
        return self.weight_unit * np.minimum(bounds + newton.SLACK, self.fit.loss)

    def _tighten_by_racing(self, candidates: Indices, bounds: Floats, estimates: Floats) -> None:
        """Lower the loose `bounds` of candidates that might win, by Newton steps in batches."""
        # Where one step proves a bound, that is at most twice the estimate, and so is tight enough.
        is_loose = bounds > 2 * estimates
        might_win = bounds > min(estimates.max(), self.fit.loss) / 2
        racers = np.flatnonzero(is_loose & might_win)
        if len(racers) < MIN_CANDIDATES_TO_RACE:
            return

        best_loss = self._fit_with(int(candidates[estimates.argmax()])).loss
        if clipping_applies(self.data):
            for positions, terms in self._terms_in_batches(candidates[racers]):
                group = racers[positions]
                lower_bounds = clipped_loss_bounds(self.expansion, terms)
                bounds[group] = np.minimum(bounds[group], self.fit.loss - lower_bounds)
            racers = racers[bounds[racers] > self.fit.loss - best_loss]

        # The likeliest winners go first, since the loss that they reach stops the others sooner.
        racers = racers[np.argsort(-estimates[racers])]
        sets = [[*self.chosen, u] for u in candidates[racers].tolist()]
        for positions, columns in self._batches_of_fits(sets):
            if not self.data.allowance.has_left(len(positions) * hessian_work(self.samples)):
                return
            self._spend_on_batch(len(positions) // 2)  # Most racers drop out early.
            lower_bounds, best_loss = batch.race(columns, self.expansion, best_loss)
            group = racers[positions]
            bounds[group] = np.minimum(bounds[group], self.fit.loss - lower_bounds)

    def _are_single_columns(self, elements: Indices) -> bool:
        """Return whether each of the elements has exactly one column."""
        return len(self.columns_of(elements)) == len(elements)

    def _terms_in_batches(self, elements: Indices) -> Iterator[tuple[Indices, CandidateTerms]]:
        """Yield batches of the elements, as their positions in `elements` and their terms.

        The elements of a batch have equally many columns.
        """
        self.data.allowance.spend(self._work_of_terms(elements))
        if self._are_single_columns(elements):
            block_sizes = np.ones(len(elements), dtype=int)
        else:
            block_sizes = np.array([len(self.columns_of([u])) for u in elements])
        for block_size in set(block_sizes.tolist()):
            same_size = np.flatnonzero(block_sizes == block_size)
            batch_size = self.expansion.batch_size(block_size)
            for start in range(0, len(same_size), batch_size):
                positions = same_size[start : start + batch_size]
                columns = self.columns_of(elements[positions]).reshape(-1, block_size)
                yield positions, self.expansion.terms(columns)
