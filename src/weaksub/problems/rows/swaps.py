"""The search that follows the runs on a table's rows. `Rows.declarations` names it."""

import numpy as np

from weaksub.problems.answers import BestRun
from weaksub.problems.instance import Instance
from weaksub.problems.rows import record
from weaksub.selection.rows.criteria import criterion_of
from weaksub.selection.rows.preparation import DEFAULT_SEED
from weaksub.selection.rows.procedure import finish
from weaksub.selection.rows.result import RowSelection


def improve(instance: Instance, best: BestRun) -> RowSelection:
    """Go on from the best run's set as `select_rows` does from greedy's.

    That is by swaps, by passes over the rows that a sample left out, and by an attempt at a proof.
    """
    criterion = criterion_of(record.task_of(instance))
    return finish(criterion, best.selected, best.bound, np.random.default_rng(DEFAULT_SEED))
