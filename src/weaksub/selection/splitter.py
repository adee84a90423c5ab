"""Dividing a table's rows into folds, and settling the size and the ridge for each fold.

The *size* is the number of features to choose, and the *ridge* is the penalty on the squared
coefficients. If either is "auto", cross-validation is nested: each fold tunes it on inner folds of
its own training rows, so the rows that give the held-out score play no part in choosing it.

A ``note`` is a function that passes a remark on to the user.
"""

import warnings
from dataclasses import dataclass

import numpy as np
from sklearn.model_selection import GroupKFold, KFold, StratifiedKFold, TimeSeriesSplit

from weaksub.arrays import Indices
from weaksub.notes import Note, discard_note
from weaksub.selection.effort import MAX_FOLD_PREDICTIONS, TUNING_WORK, cut_short
from weaksub.selection.folds import Fold, Split, usable_splits
from weaksub.selection.task import FeatureSelectionTask
from weaksub.selection.tuning import AUTO, Tuning, tune

# A table with fewer rows than this is not cross-validated, since the score would mean little.
MIN_ROWS = 10

# A shuffled fold holds out at least this many rows.
MIN_TEST_ROWS = 2

MIN_SAMPLED_ROWS = 1000


@dataclass(frozen=True)
class FoldPlan:
    """The settings for the selection on all the rows, and the folds that will score it."""

    tuning: Tuning
    folds: list[Fold]


@dataclass(frozen=True)
class RowSplitter:
    """A way to split a task's rows: shuffled, with groups kept together, or in order of time."""

    task: FeatureSelectionTask
    n_folds: int
    """The number of folds that the user asked for, which is 0 for no cross-validation."""
    keys: Indices | None
    """A number for each row's group or time, or None. Rows with the same key stay together."""
    keys_are_times: bool
    """Whether the keys are in order of time, so that each fold must train on the past only."""

    def plan(self, auto_size: bool, ridge: float | str, note: Note, progress: Note) -> FoldPlan:
        """Return the size and ridge for all the rows, and the folds with their own size and ridge.

        `auto_size` says whether the size is to be tuned, and `ridge` is a number or "auto".
        `progress` receives a few words before each tuning.
        """
        splits = self.split_all_rows(note)
        if self.n_folds > 0 and not splits:
            note("there are too few rows, groups or times to hold some out: no held-out score")

        # Given no splits, `tune` just returns the settings that the user fixed.
        needs_tuning = auto_size or ridge == AUTO
        if needs_tuning:
            progress("tuning on all the rows")
        tuning = tune(self.task, splits if needs_tuning else [], auto_size, ridge, note)
        if tuning.work * len(splits) > self.task.effort * TUNING_WORK:
            note(
                cut_short("the folds that tuned the fit also score it, which flatters it a little")
            )
            folds = [Fold(split.train, split.test, tuning.size, tuning.ridge) for split in splits]
            return FoldPlan(tuning, folds)

        folds = []
        for number, split in enumerate(splits, start=1):
            if needs_tuning:
                progress(f"tuning in fold {number} of {len(splits)}")
            inner_splits = self.split(split.train, discard_note) if needs_tuning else []
            inner = tune(self.task, inner_splits, auto_size, ridge, discard_note)
            folds.append(Fold(split.train, split.test, inner.size, inner.ridge))
        return FoldPlan(tuning, folds)

    def split_all_rows(self, note: Note) -> list[Split]:
        """Return the splits that give the held-out score, or none if the rows are too few."""
        all_rows = np.arange(len(self.task.y))
        return self.split(all_rows, note) if len(all_rows) >= MIN_ROWS else []

    def split(self, rows: Indices, note: Note) -> list[Split]:
        """Return the usable splits of these rows, which may be fewer than asked for, or none."""
        n_folds = min(self.n_folds, self._max_folds(rows))
        if n_folds < 2:
            return []
        if n_folds < self.n_folds:
            note(f"there are rows, groups or times for only {n_folds} folds")

        if self.keys is None:
            splits = self._split_shuffled(rows, n_folds)
        elif self.keys_are_times:
            splits = _split_by_time(rows, self.keys[rows], n_folds)
        else:
            splits = _split_by_group(rows, self.keys[rows], n_folds)
        return usable_splits(self.task, self._within_effort(splits, note), note)

    def _within_effort(self, splits: list[Split], note: Note) -> list[Split]:
        """Return the splits, with a sample of the training rows if those would take too long."""
        if not self.task.model.has_classes:
            return splits
        max_rows = self.task.effort * MAX_FOLD_PREDICTIONS / self.task.y.max(initial=1)
        if all(len(split.train) <= max(max_rows, MIN_SAMPLED_ROWS) for split in splits):
            return splits
        count = int(max(max_rows, MIN_SAMPLED_ROWS))
        note(cut_short(f"each fold trained on a sample of {count:,} rows"))
        rng = np.random.default_rng(0)
        return [Split(np.sort(rng.permutation(each.train)[:count]), each.test) for each in splits]

    def _max_folds(self, rows: Indices) -> int:
        """Return the largest number of folds into which these rows can be split."""
        if self.keys is None:
            return len(rows) // MIN_TEST_ROWS
        n_keys = len(np.unique(self.keys[rows]))
        if self.keys_are_times:  # The earliest time has no past to train on, so it is never tested.
            return n_keys - 1
        return n_keys

    def _split_shuffled(self, rows: Indices, n_folds: int) -> list[Split]:
        """Split the rows at random with a fixed seed, stratified if the model asks for that."""
        # scikit-learn cannot stratify unless some class has a row for every fold.
        stratified = (
            self.task.model.stratifies_folds and self.task.largest_class_size(rows) >= n_folds
        )
        splitter_class = StratifiedKFold if stratified else KFold
        splitter = splitter_class(n_folds, shuffle=True, random_state=0)
        # scikit-learn warns about a rare class. `usable_splits` tells the user if that matters.
        with warnings.catch_warnings(action="ignore"):
            positions = list(splitter.split(rows, self.task.y[rows]))
        return [Split(rows[train], rows[test]) for train, test in positions]


def _split_by_group(rows: Indices, groups: Indices, n_folds: int) -> list[Split]:
    """Split the rows so that all the rows of a group are held out by the same fold."""
    positions = GroupKFold(n_folds).split(rows, groups=groups)
    return [Split(rows[train], rows[test]) for train, test in positions]


def _split_by_time(rows: Indices, times: Indices, n_folds: int) -> list[Split]:
    """Split the rows so that each fold tests a span of time and trains on all the earlier rows."""
    distinct_times = np.unique(times)
    splits = []
    for past, future in TimeSeriesSplit(n_folds).split(distinct_times):
        is_train = np.isin(times, distinct_times[past])
        is_test = np.isin(times, distinct_times[future])
        splits.append(Split(rows[is_train], rows[is_test]))
    return splits
