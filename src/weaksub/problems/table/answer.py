"""What the pipeline reports about the best set of features that is known for a table.

`Table.declarations` names `answer` for the pipeline, which writes its lines to ``answer.txt`` and
its rows to ``selection.csv``, ``coefficients.csv``, ``frequency.csv``, ``sizes.csv`` and
``targets.csv``. A row is a dict from the names of columns to plain Python values, in which None is
an empty cell.

An *element* is one feature, and its *gain* is how much it raised the objective when it was added.
Its *frequency* is the fraction of the cross-validation's folds that chose it. A fit *explains* the
fraction by which its loss is lower than that of a constant prediction, as R² does.
"""

import numpy as np

from weaksub.arrays import Floats
from weaksub.problems.answers import Answer, BestRun, HeldOut, Row
from weaksub.problems.instance import Instance
from weaksub.problems.table.record import TableRecord, record_of
from weaksub.selection.answer import (
    GAINS_NOTHING,
    coefficients_by_level,
    describe,
    separation_warning,
    warnings_about,
)
from weaksub.selection.chosen_fit import ChosenFit
from weaksub.selection.cross_validation import CrossValidation, HeldOutScore
from weaksub.selection.effort import CURVE_WORK, search_was_cut
from weaksub.selection.models.base import explained_fraction
from weaksub.selection.substitutes import Substitute, find_substitutes
from weaksub.selection.target_scores import TargetScores, score_targets
from weaksub.selection.task import ALL_ROWS
from weaksub.selection.training import TrainingSet

INTERCEPT_LABEL = "(intercept)"

# The curves of fit against size have at most this many points, since each point costs new fits.
MAX_SIZES = 30

# A wide table with no target can have more coefficients than a spreadsheet has rows.
MAX_COEFFICIENTS = 1_000_000


def answer(instance: Instance, best: BestRun) -> Answer:
    """Refit the best set's features on the whole table, and return the report about them."""
    record = record_of(instance)
    fit = ChosenFit(TrainingSet(record.task, record.ridge), best.selected, best.values)
    held_out = best.held_out or HeldOut(sets=[], measures={})
    cross_validation = CrossValidation(record.task, record.folds)
    frequency = cross_validation.frequency(held_out.sets)

    scores = cross_validation.report(held_out.sets)
    substitutes = find_substitutes(fit, instance.matroid.build())
    lines = _lines(fit, best, instance.labels, record.column_names, scores, substitutes)
    target_scores = score_targets(fit, cross_validation)
    if target_scores is not None:
        worst = target_scores.describe(record.targets, record.task.model.reconstructs)
        lines += [f"  {line}" for line in worst]

    coefficient_rows = []
    n_coefficients = fit.predictor.coefficients.size
    if n_coefficients <= MAX_COEFFICIENTS:
        coefficient_rows = _coefficient_rows(fit, record)
    else:
        lines.append(f"  The {n_coefficients:,} coefficients are too many for coefficients.csv.")

    sizes = _spaced_sizes(fit, len(held_out.sets))
    size_rows = [
        *_training_curve(fit, sizes),
        *_held_out_curve(cross_validation, held_out.sets, sizes),
        *_tuning_curve(record),
    ]
    return Answer(
        lines=lines,
        selection=_selection_rows(
            fit, best, instance.labels, record, scores, frequency, substitutes
        ),
        tables={
            "coefficients": coefficient_rows,
            "frequency": _frequency_rows(fit.chosen, instance.labels, frequency),
            "sizes": [row | {"measure": record.task.model.explained_name} for row in size_rows],
            "targets": _target_rows(target_scores, record.targets),
        },
    )


def _lines(
    fit: ChosenFit,
    best: BestRun,
    labels: list[str],
    column_names: list[str],
    held_out: list[HeldOutScore],
    substitutes: dict[int, Substitute],
) -> list[str]:
    """Return the answer in words: a headline that names the run, and indented details."""
    fold_sets = best.held_out.sets if best.held_out else []
    headline, *details = describe(
        fit, labels, column_names, held_out, fold_sets, substitutes, best.certificate
    )
    if best.cut_short and best.certificate != "proven best":
        details.append(search_was_cut())
    details += warnings_about(fit, labels)
    found_by = best.algorithm
    if best.improved:
        found_by = f"found while certifying {best.algorithm}"
        if held_out:
            details.append(f"The held-out scores and the folds' choices are {best.algorithm}'s.")
    swept_values = [f"{setting} = {value}" for setting, value in best.setting.items()]
    run_name = ", ".join([found_by, *swept_values])
    return [f"The best set ({run_name}) has {headline}", *(f"  {line}" for line in details)]


def _selection_rows(
    fit: ChosenFit,
    best: BestRun,
    labels: list[str],
    record: TableRecord,
    held_out: list[HeldOutScore],
    frequency: Floats | None,
    substitutes: dict[int, Substitute],
) -> list[Row]:
    """Return a row for each chosen element, and a last row if the fit has a single intercept."""
    costs = fit.training.task.costs
    rows: list[Row] = []
    for element, gain in zip(fit.chosen, fit.gains, strict=True):
        notes = []
        if gain == 0:
            notes.append(GAINS_NOTHING)
        if fit.is_separated:
            notes.append(separation_warning())
        # An element with several levels or outputs has no one coefficient, but only their range.
        # In a reconstruction even that would mean nothing, as it spans the units of all columns.
        coefficients = fit.coefficients_of(element)
        substitute = substitutes.get(element)
        has_range = not fit.training.task.model.reconstructs
        by_level = coefficients_by_level(fit, element, labels[element], record.column_names)
        rows.append(
            {
                "group": record.groups[element],
                "coefficient": coefficients.item() if coefficients.size == 1 else None,
                "note": " ".join(notes),
                "gain": gain,
                "share": fit.share_of_perfect_fit(gain),
                "lowest_coefficient": float(coefficients.min()) if has_range else None,
                "highest_coefficient": float(coefficients.max()) if has_range else None,
                "frequency": None if frequency is None else float(frequency[element]),
                "ridge_used": fit.training.ridge,
                "bound": best.bound,
                "certificate": best.certificate,
                "coefficients_by_level": by_level,
                **_score_cells(held_out),
                "substitute": labels[substitute.element] if substitute else None,
                "substitute_loss": substitute.loss if substitute else None,
                **({} if costs is None else {"cost": float(costs[element])}),
            }
        )
    if fit.training.task.intercept and not fit.predictor.has_several_outputs:
        rows.append({"label": INTERCEPT_LABEL, "coefficient": float(fit.predictor.intercept)})
    return rows


def _score_cells(held_out: list[HeldOutScore]) -> Row:
    """Return the cells that give the whole set's main held-out score, which are empty if none."""
    if not held_out:
        return dict.fromkeys(("score_name", "score", "standard_error", "baseline"))
    score = held_out[0]
    return {
        "score_name": f"held-out {score.name}",
        "score": score.value,
        "standard_error": score.standard_error,
        "baseline": score.baseline,
    }


def _coefficient_rows(fit: ChosenFit, record: TableRecord) -> list[Row]:
    """Return a row for each coefficient and intercept, with the class or target that it is for."""
    predictor = fit.predictor
    outputs: list[Row] = [{"class": None, "predicts": None}]
    if record.targets:
        names = record.column_names if record.task.model.reconstructs else record.targets
        outputs = [{"class": None, "predicts": name} for name in names]
    elif predictor.has_several_outputs:
        names = [record.classes[int(code)] for code in fit.training.seen.values]
        outputs = [{"class": name, "predicts": None} for name in names]

    # For each label, gather a list that has one coefficient for each entry of `outputs`.
    labels = [record.column_names[column] for column in predictor.columns]
    coefficients_by_label = np.atleast_2d(predictor.coefficients).T.tolist()
    if record.task.intercept:
        labels.append(INTERCEPT_LABEL)
        coefficients_by_label.append(np.atleast_1d(predictor.intercept).tolist())

    return [
        {"label": label, **output, "coefficient": coefficient}
        for label, coefficients in zip(labels, coefficients_by_label, strict=True)
        for output, coefficient in zip(outputs, coefficients, strict=True)
    ]


def _target_rows(scores: TargetScores | None, names: list[str]) -> list[Row]:
    """Return a row for each of several targets with its R², the worst first."""
    if scores is None:
        return []
    return [
        {
            "label": names[target],
            "chosen": bool(scores.is_chosen[target]),
            "training_r2": _r2_cell(scores.training, target),
            "held_out_r2": _r2_cell(scores.held_out, target),
        }
        for target in scores.worst_first()
    ]


def _r2_cell(scores: Floats | None, target: int) -> float | None:
    """Return a target's R², or None if it has none."""
    if scores is None or np.isnan(scores[target]):
        return None
    return float(scores[target])


def _frequency_rows(chosen: list[int], labels: list[str], frequency: Floats | None) -> list[Row]:
    """Return a row for each element that a fold or the best run chose, the most frequent first."""
    if frequency is None:
        return []
    by_falling_frequency = np.argsort(-frequency, kind="stable").tolist()
    return [
        {
            "label": labels[element],
            "frequency": float(frequency[element]),
            "chosen": element in chosen,
        }
        for element in by_falling_frequency
        if frequency[element] > 0 or element in chosen
    ]


def _training_curve(fit: ChosenFit, sizes: list[int]) -> list[Row]:
    """Return, for each size k, how much the first k chosen elements explain in training."""
    return [
        {"rows": "training", "size": size, "explained": fit.training.explained(fit.chosen[:size])}
        for size in sizes
    ]


def _held_out_curve(
    cross_validation: CrossValidation, fold_sets: list[list[int]], sizes: list[int]
) -> list[Row]:
    """Return, for each size k, how much each fold's first k elements explain when held out."""
    if not fold_sets:
        return []
    sets_by_size = []
    for size in sizes:
        # After `select: auto`, each fold has a size of its own. The last point is the score of the
        # whole procedure, so it uses each fold's whole set, whatever its size.
        sets = fold_sets if size == sizes[-1] else [chosen[:size] for chosen in fold_sets]
        sets_by_size.append(sets)
    return [
        {"rows": "held out", "size": size, "explained": explained}
        for size, explained in zip(sizes, cross_validation.explained(sets_by_size), strict=True)
    ]


def _tuning_curve(record: TableRecord) -> list[Row]:
    """Return how much each size explained in the cross-validation that chose the size, if any."""
    trials = [trial for trial in record.trials if trial.ridge == record.ridge]
    if len(trials) < 2:
        return []
    task = record.task
    null_mean_loss = task.null_deviance(ALL_ROWS) / float(task.weights_of(ALL_ROWS).sum())
    return [
        {
            "rows": "tuning",
            "size": trial.size,
            "explained": explained_fraction(trial.mean_loss, null_mean_loss),
        }
        for trial in trials
    ]


def _spaced_sizes(fit: ChosenFit, fold_count: int) -> list[int]:
    """Return the sizes of the curves: all, or as many evenly spaced ones as the work allows."""
    largest = len(fit.chosen)
    work_per_size = max(fit.work, 1) * (fold_count + 1) / 2  # The mean size is half the largest.
    count = int(min(largest, MAX_SIZES, fit.training.task.effort * CURVE_WORK / work_per_size))
    if count < 2:
        return [largest]
    return np.linspace(1, largest, count).round().astype(int).tolist()
