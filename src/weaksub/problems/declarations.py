"""What a kind of problem tells the pipeline about itself, beyond how to prepare an instance.

A declaration names code, as ``"module:name"``, and does not import it. Editing a module that a
problem imports reruns all of that problem's algorithms. Editing a module that it only names reruns
just the jobs that use that module.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

ANY_COLUMNS = "*"  # See `AnswerTable.columns`.


@dataclass(frozen=True)
class Picture:
    """A figure that a problem draws itself. List it in the problem's ``pictures``.

    Parameters
    ----------
    suffix : str
        The figure is saved as ``figures/<experiment>_<suffix>.pdf`` and ``.png``. Two suffixes
        replace a figure that the pipeline would otherwise draw: ``""`` replaces the curves in
        ``figures/<experiment>``, and ``"sweep"`` replaces the figure of a sweep.
    module : str
        The name of a module with a function ``draw`` that returns a Matplotlib figure.
        `weaksub.plotting` lists the arguments that ``draw`` may ask for.
    caption : str
        What the report says under the figure.
    paper : str, default=""
        The number of the paper's figure that this one reproduces, if any.
    before_curves : bool, default=False
        Whether the report shows it ahead of the experiment's curves.
    tables : tuple of str, default=()
        Further tables of the experiment that ``draw`` reads, such as ``"evaluation"``. They are
        made first, and each path is passed under the table's name.
    only_if_swept : str, optional
        A setting. The figure is then drawn only for experiments that sweep it.

    Examples
    --------
    >>> from weaksub.problems import Picture
    >>> picture = Picture("map", "my_figures", "The chosen sensors among all sites.")
    >>> picture.figure_name("sensors")
    'sensors_map'
    """

    suffix: str
    module: str
    caption: str
    paper: str = ""
    before_curves: bool = False
    tables: tuple[str, ...] = ()
    only_if_swept: str | None = None

    def figure_name(self, experiment: str) -> str:
        """Return the name of this figure's files, without their folder and extension.

        Parameters
        ----------
        experiment : str
            The name of the experiment that draws it.

        Returns
        -------
        str
        """
        return f"{experiment}_{self.suffix}" if self.suffix else experiment


def budget_picture(is_evaluated: bool) -> Picture:
    """Return the figure of a sweep over `budget`, for a problem with or without an evaluation."""
    score = "score on held-out data, or its value if there is none," if is_evaluated else "value"
    return Picture(
        "budget",
        "weaksub.pipeline.plots.budget",
        f"What each further outlay buys: each algorithm's {score} against the budget. Lines are "
        "means over the seeds, and bands reach from the lowest run to the highest.",
        tables=("evaluation",) if is_evaluated else (),
        only_if_swept="budget",
    )


@dataclass(frozen=True)
class AnswerTable:
    """A table that a problem's answer adds to ``selection.csv`` and ``answer.txt``.

    Parameters
    ----------
    name : str
        The table is saved as ``results/<experiment>/<name>.csv``.
    columns : tuple of str
        Its own columns. The pipeline puts ``experiment`` before them and the swept settings after.
        The name ``"*"`` stands for whichever other columns the rows have, such as those of a
        user's file, which cannot be known in advance.
    caption : str, default=""
        A table with a caption also gets a page, which the report shows.

    Examples
    --------
    >>> from weaksub.problems import AnswerTable
    >>> AnswerTable("distances", ("label", "distance"), "How far each site is from a sensor.").name
    'distances'
    """

    name: str
    columns: tuple[str, ...]
    caption: str = ""


@dataclass(frozen=True)
class Declarations:
    """What the pipeline should do for a kind of problem. Assign it to ``declarations``.

    These are gathered in one record so that they take no name that a setting might have.

    Parameters
    ----------
    claims : str, optional
        ``"module:name"`` of the `Claims` to judge on every experiment. Without it, an experiment
        that has instances is judged on `weaksub.problems.claims.COMMON`, and others on nothing.
    resources : str, optional
        ``"module:function"``. The function takes the problem and returns its `Resources`. Without
        it, jobs ask a cluster for a generous amount that grows with the size of the input files.
    measure_settings : tuple of str, default=("objective",)
        The settings that change what the value measures. A sweep's figure gives each of their
        values a panel, since two measures have no common axis.
    instance_settings : tuple of str, default=("instance_seed",)
        The settings whose swept values are instances of one problem, over which results are
        averaged. An experiment's own ``instances`` key overrides this.
    algorithms : mapping of str to str, optional
        Algorithms that work on this problem only: a name for configs, and its
        ``"module:function"``.
    cross_validation : str, optional
        ``"module:function"``. For each run, the function takes the `Instance` and a function
        ``choose(objective, matroid)``, which repeats that run's algorithm and returns its
        `weaksub.Result`. It returns a `HeldOut`, whose measures go into ``evaluation.csv``.
    certified : bool, default=False
        Whether a few seconds of branch and bound are spent on each instance, to prove its best
        set optimal or to bound the gap.
    answer : str, optional
        ``"module:function"``. For each setting, the function takes the `Instance` and the
        `BestRun`, and returns an `Answer`. That becomes ``selection.csv``, ``answer.txt`` and the
        closing lines of the run.
    answer_tables : tuple of AnswerTable, default=()
        The further tables that the answer fills.
    network_only_prepares : bool, default=False
        Whether the problem's pretrained network, if it has one, is used by ``prepare`` alone. Its
        runs then need no PyTorch, and get the light environment under ``--sdm conda``.
    improve : str, optional
        ``"module:function"``: a last search, which is no run. The function takes the `Instance`
        and the `BestRun`. What it returns reaches `answer` as the run's ``improvement``.
    title : str, optional
        What a figure's heading calls the problem, with ``{name}`` for the value of a setting. By
        default the heading has the experiment's name.

    Examples
    --------
    >>> from weaksub.problems import Declarations, Problem
    >>> class Sensors(Problem):
    ...     declarations = Declarations(instance_settings=("day",), certified=True)
    ...     day: int = 0
    >>> Sensors.declarations.instance_settings
    ('day',)
    """

    claims: str | None = None
    resources: str | None = None
    measure_settings: tuple[str, ...] = ("objective",)
    instance_settings: tuple[str, ...] = ("instance_seed",)
    algorithms: Mapping[str, str] = field(default_factory=dict)
    cross_validation: str | None = None
    certified: bool = False
    answer: str | None = None
    answer_tables: tuple[AnswerTable, ...] = ()
    network_only_prepares: bool = False
    improve: str | None = None
    title: str = ""


def declarations_of(problem_class: type) -> Declarations:
    """Return what a subclass of `Problem` declares, or the defaults if it declares nothing."""
    # A problem that is older than this record may use the name for a setting or a method.
    declared = getattr(problem_class, "declarations", None)
    return declared if isinstance(declared, Declarations) else Declarations()
