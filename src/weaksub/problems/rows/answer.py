"""What the pipeline reports about the best rows of a table.

`Rows.declarations` names `answer` for the pipeline. The set is the one that `swaps` has found.
The pipeline writes the lines to ``answer.txt``, and the rows to ``selection.csv``,
``chosen_rows.csv``, ``nearest.csv`` and ``row_map.csv``.
"""

import math
from collections.abc import Iterator

import numpy as np

from weaksub.problems.answers import Answer, BestRun, Row
from weaksub.problems.instance import Instance
from weaksub.problems.rows import record
from weaksub.problems.rows.original_cells import original_cells
from weaksub.problems.rows.reader import column_names, row_label
from weaksub.problems.rows.row_map import row_map
from weaksub.selection.rows.nearest import NOBODY
from weaksub.selection.rows.result import RowSelection, describe
from weaksub.selection.rows.task import RowTask


def answer(instance: Instance, best: BestRun) -> Answer:
    """Return the report about the rows that were chosen."""
    task = record.task_of(instance)
    file = record.file_of(instance)
    result: RowSelection = best.improvement

    cells = original_cells(file, result.selected)
    labels = [
        row_label(position, "" if file.id_column is None else row[file.id_column])
        for position, row in zip(result.selected, cells, strict=True)
    ]
    chosen = np.searchsorted(task.positions, result.selected).tolist()
    found_by = best.algorithm
    if set(chosen) != set(task.pool[best.selected].tolist()):
        found_by += ", then swaps"

    headline, *details = describe(result, task, labels)
    swept_values = [f"{setting} = {value}" for setting, value in best.setting.items()]
    run_name = ", ".join([found_by, *swept_values])

    names = _distinct_names(file.header, taken={"experiment", "step", *best.setting})
    chosen_rows = [
        {"step": step, **dict(zip(names, row, strict=True))}
        for step, row in enumerate(cells, start=1)
    ]
    nearest = []
    if task.is_sampled:
        details.append(
            "Of so long a table, only `weaksub rows --nearest` lists each row's nearest."
        )
    else:
        nearest = list(nearest_rows(instance, result))
    return Answer(
        lines=[f"The best set ({run_name}) has {headline}", *(f"  {line}" for line in details)],
        selection=_selection_rows(task, result, chosen, labels, found_by),
        tables={"chosen_rows": chosen_rows, "nearest": nearest, "row_map": row_map(task, chosen)},
    )


def nearest_rows(instance: Instance, result: RowSelection) -> Iterator[Row]:
    """Yield each row that was not dropped, with its nearest chosen row and that row's count."""
    task = record.task_of(instance)
    file = record.file_of(instance)
    positions = task.positions.tolist()
    labels = instance.labels
    if task.is_sampled:  # The instance knows the labels of its sample alone.
        labels = [row_label(position, "") for position in positions]
        if file.id_column is not None:
            cells = zip(positions, original_cells(file, positions), strict=True)
            labels = [row_label(position, row[file.id_column]) for position, row in cells]
    label_at = dict(zip(positions, labels, strict=True))
    count_at = dict(zip(result.selected, result.stands_for, strict=True))
    for position in positions:
        nearest = int(result.nearest[position])
        yield {
            "row": position + 1,
            "label": label_at[position],
            "nearest_row": None if nearest == NOBODY else nearest + 1,
            "nearest_label": label_at.get(nearest),
            "stands_for": count_at.get(nearest),
        }


def _selection_rows(
    task: RowTask, result: RowSelection, chosen: list[int], labels: list[str], found_by: str
) -> list[Row]:
    """Return the cells of ``selection.csv`` for each chosen row of the task.

    The first four take the place of those of the best run, whose set may have been improved.
    """
    gains = np.diff(result.values, prepend=0).tolist()
    costs = task.quotas.costs
    element_of_row = {row: element for element, row in enumerate(task.pool.tolist())}
    return [
        {
            "step": index + 1,
            "element": element_of_row.get(row),  # A row from outside the sample is no element.
            "label": labels[index],
            "value": result.values[index],
            "found_by": found_by,
            "gain": gains[index],
            "row": result.selected[index] + 1,
            "group": task.group_name(row),
            "stands_for": result.stands_for[index],
            "score_name": result.measure,
            "score": result.score,
            "random_score": result.random_score,
            "bound": result.bound if math.isfinite(result.bound) else None,
            "certificate": result.certificate,
            **({} if costs is None else {"cost": float(costs[row])}),
        }
        for index, row in enumerate(chosen)
    ]


def _distinct_names(header: list[str], taken: set[str]) -> list[str]:
    """Return a name for each column that no other has, such as "step (column 3)" for "step"."""
    taken = set(taken)
    names = []
    for number, name in enumerate(column_names(header), start=1):
        while name in taken:
            name += f" (column {number})"
        taken.add(name)
        names.append(name)
    return names
