"""The records that pass between the pipeline and a problem that cross-validates or answers.

`Declarations.cross_validation` and `Declarations.answer` name the functions that use them.
"""

from dataclasses import dataclass, field
from typing import Any

from weaksub.csv_files import Row as Row


@dataclass(frozen=True)
class HeldOut:
    """What one run's algorithm chose in each fold, and how those sets did on held-out data.

    Parameters
    ----------
    sets : list of list of int
        For each fold, its elements in the order chosen. It is empty if there are no folds.
    measures : dict of str to float
        The held-out scores, by the name that ``evaluation.csv`` gives them.

    Examples
    --------
    >>> from weaksub.problems import HeldOut
    >>> HeldOut(sets=[[0, 2], [0, 1]], measures={"test_r2": 0.4}).measures
    {'test_r2': 0.4}
    """

    sets: list[list[int]]
    measures: dict[str, float]


@dataclass(frozen=True)
class BestRun:
    """The best set that is known at one setting of an experiment, and the best run.

    The set is that of the run with the highest final value, unless `improved` is true.

    Parameters
    ----------
    algorithm : str
        The name of the run's algorithm, as in the config.
    selected : list of int
        The elements of the set, in the order chosen.
    values : list of float
        The objective's value after each of them.
    bound : float
        A proven upper bound on the value of every feasible set, or infinity if none is known.
    certificate : str
        The bound in words: "proven best", or the gap to it.
    setting : dict of str to str, optional
        The value of each swept setting, as the tables show it.
    held_out : HeldOut, optional
        This run's cross-validation, if the problem declares one.
    improved : bool, default=False
        Whether the search for a certificate met a better set than any run did. `selected` and
        `values` are then that set's, while `algorithm` and `held_out` are still the run's.
    improvement : object, optional
        What the function that the problem declares as ``improve`` has returned.
    cut_short : bool
        Whether the run reached a limit on its objective's work, such as a table's ``effort``.

    Examples
    --------
    >>> from weaksub.problems import BestRun
    >>> run = BestRun("greedy", [4, 1], [3.0, 5.0], bound=5.0, certificate="proven best")
    >>> run.values[-1] == run.bound
    True
    """

    algorithm: str
    selected: list[int]
    values: list[float]
    bound: float
    certificate: str
    setting: dict[str, str] = field(default_factory=dict)
    held_out: HeldOut | None = None
    improved: bool = False
    improvement: Any = None
    cut_short: bool = False


@dataclass(frozen=True)
class Answer:
    """What a problem has to say about its `BestRun`.

    Parameters
    ----------
    lines : list of str
        The answer in words, for ``answer.txt``, the terminal and the report.
    selection : list of dict, optional
        For each chosen element in order, the cells that ``selection.csv`` adds to that step of the
        trace. The first dict decides the columns. Any further dicts become rows without a step.
    tables : dict of str to list of dict, optional
        The rows of each `AnswerTable` that the problem declares, by the table's name.

    Examples
    --------
    >>> from weaksub.problems import Answer
    >>> answer = Answer(["Place sensors at sites 4 and 1."], [{"height": 2.0}, {"height": 3.5}])
    >>> answer.tables
    {}
    """

    lines: list[str]
    selection: list[Row] = field(default_factory=list)
    tables: dict[str, list[Row]] = field(default_factory=dict)
