"""The words in which a chosen set of features is reported to the user.

An *element* is one feature, and ``labels`` has the name of every element. An element's *gain* is
how much it improved the fit when it was added. A description looks like this::

    2 chosen: proven best
    training R² 0.459; held-out R² 0.441 ± 0.031 (baseline -0.004)
    bmi  gains  34.4%  in 5 of 5 folds  substitute bp loses 8.4%   coefficient +7.28
    s5   gains  11.6%  in 4 of 5 folds  substitute bp loses 6.3%   coefficient +56.1

The number after ± is a standard error, and the baseline is the score of a constant prediction.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from weaksub.constraints.prices import amount, spending
from weaksub.names import listing
from weaksub.selection.chosen_fit import ChosenFit
from weaksub.selection.cross_validation import HeldOutScore
from weaksub.selection.effort import cut_short
from weaksub.selection.substitutes import Substitute
from weaksub.selection.task import ALL_ROWS
from weaksub.selection.weights import observations
from weaksub.setting_names import setting

# A level with fewer rows than this is too rare for its own coefficient to be trusted.
MIN_ROWS_OF_LEVEL = 5

# A smaller share of a perfect fit would be printed as 0.0%.
SMALLEST_SHARE_SHOWN = 0.0005

# With more targets or levels than this, a line gives only the range of an element's coefficients.
MAX_COEFFICIENTS_LISTED = 6

MAX_QUOTAS_LISTED = 12

GAINS_NOTHING = "It gains nothing."
SEPARATION = "The fit separates some rows with certainty, so its coefficients are arbitrary"


def separation_warning() -> str:
    """Return the warning for a fit whose coefficients grow without limit."""
    return f"{SEPARATION}: set {setting('ridge')}."


def warnings_about(fit: ChosenFit, labels: Sequence[str]) -> list[str]:
    """Return a warning for each reason to distrust the chosen elements or their coefficients."""
    warnings = []
    if fit.fillers:
        fillers = listing(labels[element] for element in fit.fillers)
        warnings.append(
            f"Chosen only to fill the set, and gaining nothing: {fillers}. "
            f"Others would do as well, so lower {setting('select')}."
        )
    rare_levels = _rare_levels(fit, labels)
    if rare_levels:
        warnings.append(
            "Levels of very few rows were chosen, and may only fit those rows: "
            f"{listing(rare_levels)}. With {setting('levels', 'together')}, "
            "a text column is one feature."
        )
    if not fit.is_exact:
        warnings.append(
            cut_short("The last fit reached its limit of work before it converged") + "."
        )
    if fit.is_separated:
        warnings.append(separation_warning())
    task = fit.training.task
    if task.model.reconstructs and len(fit.chosen) == task.matroid.n:
        warnings.append(
            f"Every column was chosen, and none is left to reconstruct. Set {setting('select')}."
        )
    return warnings


def describe(
    fit: ChosenFit,
    labels: Sequence[str],
    column_names: Sequence[str],
    held_out: Sequence[HeldOutScore],
    fold_sets: Sequence[Sequence[int]],
    substitutes: Mapping[int, Substitute],
    certificate: str,
) -> list[str]:
    """Return the lines that describe a chosen set: a headline, its scores, and its elements.

    Parameters
    ----------
    fit : ChosenFit
        The chosen elements, with their gains and coefficients.
    labels : sequence of str
        The name of every element.
    column_names : sequence of str
        The name of every column of X. That of a level has the form "site=Bern".
    held_out : sequence of HeldOutScore
        The scores from cross-validation, if there are any.
    fold_sets : sequence of sequence of int
        The elements that each fold chose, if there are folds.
    substitutes : mapping of int to Substitute
        What could take the place of each chosen element.
    certificate : str
        How close the set is to the best possible one, such as "proven best".
    """
    lines = [
        _headline(fit, certificate),
        *_score_lines(fit, held_out),
        *_element_lines(fit, labels, column_names, fold_sets, substitutes),
    ]
    if fit.training.task.quotas:
        lines.append(f"Quotas: {listing(fit.training.task.quotas, MAX_QUOTAS_LISTED)}.")
    shrunk = [
        labels[element]
        for element in fit.chosen
        if fit.is_shrunk(element) and element not in fit.fillers
    ]
    if shrunk:
        lines.append(
            f"The levels of {listing(shrunk)} are shrunk towards their average. "
            "Gains and certificate are net of that."
        )
    return lines


def format_share(share: float) -> str:
    """Return a positive share of a perfect fit as a percentage that is never 0.0%."""
    return "<0.1%" if share < SMALLEST_SHARE_SHOWN else f"{share:.1%}"


def format_coefficient_range(low: float, high: float) -> str:
    """Return the range of an element's coefficients as text, or one number if its ends agree."""
    if math.isclose(low, high):
        return f"{low:+.3g}"
    return f"{_format_coefficient(low)} to {_format_coefficient(high)}"


def coefficients_by_level(
    fit: ChosenFit, element: int, label: str, column_names: Sequence[str]
) -> str:
    """Return a text column's coefficients with their levels, as in "Bern 0, Ulm +0.4".

    Of many levels, only the lowest and the highest are named. Return "" for an element that has no
    levels, and for a fit with a coefficient for each class or target.
    """
    columns = fit.training.objective.columns_of([element])
    if len(columns) == 1 or fit.predictor.has_several_outputs:
        return ""
    coefficients = fit.coefficients_of(element)
    fitted_columns = fit.predictor.columns[np.isin(fit.predictor.columns, columns)]
    texts = []
    for column, coefficient in zip(fitted_columns, coefficients, strict=True):
        level = column_names[column].removeprefix(f"{label}=")
        texts.append(f"{level} {_format_coefficient(coefficient)}")
    if len(texts) <= MAX_COEFFICIENTS_LISTED:
        return ", ".join(texts)
    return f"from {texts[coefficients.argmin()]} to {texts[coefficients.argmax()]}"


def _format_coefficient(coefficient: float) -> str:
    """Return a coefficient with its sign, or a plain 0, which is what a reference level has."""
    return f"{coefficient:+.3g}" if coefficient else "0"


def _headline(fit: ChosenFit, certificate: str) -> str:
    """Return the line with the size of the set, the ridge if there is one, and the certificate."""
    headline = f"{len(fit.chosen)} chosen"
    task = fit.training.task
    if task.costs is not None and task.budget is not None:
        headline += f", {spending(task.costs, task.budget, fit.chosen)}"
    if fit.fillers:
        headline += f", {len(fit.fillers)} of them only to fill the set"
    if fit.training.ridge:
        headline += f", ridge {fit.training.ridge:g} (gains are net of it)"
    return f"{headline}: {certificate}"


def _score_lines(fit: ChosenFit, held_out: Sequence[HeldOutScore]) -> list[str]:
    """Return the training score beside its held-out match, and then a line of any other scores."""
    model = fit.training.task.model
    training = f"training {model.explained_name} {fit.training.explained(fit.chosen):z.3f}"
    texts = [_held_out_text(score) for score in held_out]
    lines = ["; ".join([training, *texts[:1]])]
    if len(texts) > 1:
        lines.append("; ".join(texts[1:]))
    return lines


def _held_out_text(score: HeldOutScore) -> str:
    """Return a held-out score with its standard error and its baseline."""
    text = f"held-out {score.name} {score.value:z.3f}"
    if score.standard_error is not None:
        text += f" ± {score.standard_error:.3f}"
    return f"{text} (baseline {score.baseline:z.3f})"


def _element_lines(
    fit: ChosenFit,
    labels: Sequence[str],
    column_names: Sequence[str],
    fold_sets: Sequence[Sequence[int]],
    substitutes: Mapping[int, Substitute],
) -> list[str]:
    """Return aligned lines with each element's gain, folds, substitute and coefficients."""
    label_width = max((len(labels[element]) for element in fit.chosen), default=0)
    costs = fit.training.task.costs
    prices = {} if costs is None else {element: amount(costs[element]) for element in fit.chosen}
    price_width = max(map(len, prices.values()), default=0)
    all_folds = f"in {len(fold_sets)} of {len(fold_sets)} folds"
    swaps = {
        element: f"substitute {labels[other]} {'loses' if loss >= 0 else 'adds'} {abs(loss):.1%}"
        for element, (other, loss) in substitutes.items()
    }
    lines = []
    for element, gain in zip(fit.chosen, fit.gains, strict=True):
        label = f"{labels[element]:{label_width}}"
        if prices:
            label += f"  costs {prices[element]:>{price_width}}"
        if element in fit.fillers:  # Its coefficient and its frequency would suggest some merit.
            lines.append(f"{label}  gains nothing, and only fills the set")
            continue

        gain_text = "gains nothing"
        if gain:
            gain_text = f"gains {format_share(fit.share_of_perfect_fit(gain)):>6}"
        line = f"{label}  {gain_text:13} "
        if element in fit.training.task.required:
            line += f"{'required':{len(all_folds) if fold_sets else 0}}  "
        elif fold_sets:
            count = sum(element in chosen for chosen in fold_sets)
            line += f"{f'in {count} of {len(fold_sets)} folds':{len(all_folds)}}  "
        if swaps:
            line += f"{swaps.get(element, ''):{max(map(len, swaps.values()))}}  "
        by_level = coefficients_by_level(fit, element, labels[element], column_names)
        line += f"coefficients {by_level}" if by_level else _coefficients_text(fit, element)
        lines.append(line.rstrip())
    return lines


def _coefficients_text(fit: ChosenFit, element: int) -> str:
    """Return an element's coefficient, its coefficients for a few targets, or else their range."""
    task = fit.training.task
    if task.model.reconstructs:  # It has one for each column, in as many different units.
        return ""
    coefficients = fit.coefficients_of(element)
    has_one_for_each_target = task.y.ndim == 2 and coefficients.shape[1] == 1
    if has_one_for_each_target and coefficients.size <= MAX_COEFFICIENTS_LISTED:
        return "coefficients " + ", ".join(f"{value:+.3g}" for value in coefficients.flat)
    noun = "coefficient" if coefficients.size == 1 else "coefficients"
    return f"{noun} {format_coefficient_range(coefficients.min(), coefficients.max())}"


def _rare_levels(fit: ChosenFit, labels: Sequence[str]) -> list[str]:
    """Return the label and the number of rows of each rare level that was chosen by itself."""
    task = fit.training.task
    if task.blocks is not None:  # Levels are chosen only together, as whole text columns.
        return []
    levels = {int(level) for levels in task.text_columns for level in levels}
    counts = observations(task.weights_of(ALL_ROWS))
    rare = []
    for element in fit.chosen:
        if element in levels and element not in fit.fillers:
            n_rows = int(counts[task.X[:, element] == 1].sum())
            if n_rows < MIN_ROWS_OF_LEVEL:
                rare.append(f"{labels[element]} ({n_rows} {'row' if n_rows == 1 else 'rows'})")
    return rare
