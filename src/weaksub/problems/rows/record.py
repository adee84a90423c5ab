"""Store a choice of rows in an instance, and get it back.

An instance is saved to a file, which cannot hold a dataclass. So the task and the description of
the user's file are stored as recipes. A recipe names a class or a function and its arguments, and
its method `build` makes that call.

A task's *pool* is the rows among which the algorithms choose: all of them, or a sample.
"""

from collections.abc import Sequence

from weaksub.matroids.base import Constraint
from weaksub.objectives.base import Objective, State
from weaksub.problems.instance import Instance, Recipe
from weaksub.problems.rows.reader import TableFile
from weaksub.selection.rows.criteria import criterion_of
from weaksub.selection.rows.quotas import Quotas
from weaksub.selection.rows.task import RowTask


class _WithoutBound(Objective):
    """Wraps an objective and hides its method `bound`, so that nothing is proven.

    A bound on a sample says nothing of the other rows, so the pipeline must not report one. A slow
    bound is hidden too, because the job that writes the answer computes a quicker one.
    """

    def __init__(self, objective: Objective) -> None:
        self._objective = objective
        self.n = objective.n

    def state(self) -> State:
        """Return the state of the empty set."""
        return self._objective.state()

    def at(self, elements: Sequence[int] = ()) -> State:
        """Return the state of these elements."""
        return self._objective.at(elements)


def recipe_of(task: RowTask) -> Recipe:
    """Return the recipe that builds this task again."""
    quotas = Recipe.of(Quotas, **vars(task.quotas))
    return Recipe.of(RowTask, **(vars(task) | {"quotas": quotas}))


def objective_of(task: RowTask) -> Objective:
    """Return the objective over the task's pool. The instance's recipe calls this."""
    criterion = criterion_of(task)
    objective = criterion.objective(task.pool)
    if task.is_sampled or criterion.has_slow_bound:
        return _WithoutBound(objective)
    return objective


def matroid_of(task: RowTask) -> Constraint:
    """Return the matroid over the task's pool. The instance's recipe calls this."""
    return task.quotas.matroid(task.pool)


def as_extras(task_recipe: Recipe, file: TableFile) -> dict[str, Recipe]:
    """Return the ``extras`` of an instance, which `task_of` and `file_of` read."""
    return {"task": task_recipe, "file": Recipe.of(TableFile, **vars(file))}


def task_of(instance: Instance) -> RowTask:
    """Return the task of an instance of the problem ``rows``."""
    return instance.extras["task"].build()


def file_of(instance: Instance) -> TableFile:
    """Return the description of the file that an instance was read from."""
    return instance.extras["file"].build()
