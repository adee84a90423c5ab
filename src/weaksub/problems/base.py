"""The base class of every kind of problem, and the inputs that the pipeline hands to a problem.

A *problem* is a class, such as `Video`, whose fields are the settings that an experiment gives in
the config. Its method ``prepare`` turns those settings and any input files into an *instance*: one
objective and one matroid, on which the algorithms then run.

Input files come from one of two places. A *public source* is a data set in the pipeline's catalog,
which the pipeline downloads. If the download fails, the pipeline may substitute generated data, a
*stand-in*. The user's *own files* are paths in the settings.
"""

import inspect
from abc import abstractmethod
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

from weaksub.matroids.quotas import limit_size
from weaksub.notes import Note, discard_note
from weaksub.problems.declarations import Declarations, Picture
from weaksub.problems.instance import Instance, Recipe
from weaksub.problems.settings import Location, Settings, paths_in


@dataclass(frozen=True)
class Inputs:
    """What `Problem.prepare` receives: the files to read, and two ways to tell the user something.

    The pipeline makes this record. Make one yourself to prepare an instance outside the pipeline.

    Parameters
    ----------
    files : list of Path
        The files of `Problem.public_source`, in the catalog's order. If there is no public source,
        the files of `Problem.own_files`, in that method's order.
    note : callable
        Call it with a sentence that the user should read, such as what a reader assumed or left
        out. The pipeline prints the notes when it ends, and keeps them in ``provenance.json``.
    stand_in : bool, default=False
        Whether ``files`` are a substitute for a public source that could not be downloaded.
    weights : str, optional
        The path of the file that holds the pretrained network named by `Problem.network`.
    progress : callable, optional
        Call it with a few words on how far a long preparation has come, such as ``"90 s read"``.
        The pipeline shows them in the terminal. By default they are discarded.

    Examples
    --------
    >>> from pathlib import Path
    >>> from weaksub.problems import Inputs
    >>> notes = []
    >>> inputs = Inputs(files=[Path("sites.csv")], note=notes.append)
    >>> inputs.note("3 empty rows were skipped")
    >>> notes
    ['3 empty rows were skipped']
    """

    files: list[Path]
    note: Note
    stand_in: bool = False
    weights: str | None = None
    progress: Note = discard_note


class Problem(Settings, validate_default=True):
    """The base class of a kind of problem, which turns an experiment's settings into an instance.

    A subclass lists its settings as annotated fields, which pydantic checks, and defines
    `prepare`. A config then names it as ``problem: "module:Class"``. The subclass may also assign
    the class attributes below, without annotations, and override the other methods.

    The pipeline imports the subclass whenever it reads the config, so import slow libraries inside
    the methods that use them.

    Attributes
    ----------
    steps : str, default="elements chosen"
        The label of the horizontal axis in the figure of value against step.
    caption : str, default="The value after each step."
        What the report says under that figure.
    pictures : tuple of Picture, default=()
        The figures that the problem draws itself.
    declarations : Declarations, optional
        What else the pipeline should do for this problem: the claims to judge, the resources to
        ask of a cluster, cross-validation and so on. If a subclass assigns none, the defaults of
        `Declarations` apply.
    tie_queries : int, default=5_000_000
        Where several elements tie for greedy's next choice, a claim about greedy is judged on its
        mean over ways to break the tie. This is roughly how many value queries those further runs
        of greedy may use. Lower it if queries are slow. With 0, no further run is made.

    Raises
    ------
    pydantic.ValidationError
        If a setting is unknown, missing or invalid.

    Examples
    --------
    >>> import numpy as np
    >>> from weaksub import maximize
    >>> from weaksub.matroids import Uniform
    >>> from weaksub.objectives import LogDeterminant
    >>> from weaksub.problems import Inputs, Instance, Problem, Recipe
    >>> class Sensors(Problem):
    ...     steps = "sensors placed"
    ...     sites: int = 5
    ...     select: int = 2
    ...
    ...     def prepare(self, inputs):
    ...         variances = np.arange(1.0, self.sites + 1)
    ...         return Instance(
    ...             objective=Recipe.of(LogDeterminant, K=np.diag(variances)),
    ...             matroid=Recipe.of(Uniform, n=self.sites, k=self.select),
    ...             labels=[f"site {i}" for i in range(self.sites)],
    ...             measure="log determinant",
    ...         )
    >>> instance = Sensors(sites=4).prepare(Inputs(files=[], note=print))
    >>> result = maximize(instance.objective.build(), instance.matroid.build(), "greedy")
    >>> [instance.labels[element] for element in result.selected]
    ['site 3', 'site 2']
    """

    # Each name in this class is one that a user's setting cannot have, so the list must not grow.
    # Anything new that a problem tells the pipeline belongs in `Declarations`.
    steps: ClassVar[str] = "elements chosen"
    caption: ClassVar[str] = "The value after each step."
    pictures: ClassVar[tuple[Picture, ...]] = ()
    tie_queries: ClassVar[int] = 5_000_000
    # This one has no value, so that a problem written before it existed may have a setting of the
    # same name. Read it with `weaksub.problems.declarations.declarations_of`.
    declarations: ClassVar[Declarations]

    @abstractmethod
    def prepare(self, inputs: Inputs) -> Instance:
        """Return the instance that these settings and input files describe.

        The pipeline calls this once for each combination of settings, and saves the instance for
        all the runs.

        Parameters
        ----------
        inputs : Inputs
            The files to read, and functions that take messages for the user.

        Returns
        -------
        Instance
            The objective and the matroid, as recipes, with a label for each element.

        Raises
        ------
        ValueError
            If the inputs cannot be used. The user is shown the message.
        """

    def evaluate(self, instance: Instance, selected: list[int]) -> dict[str, float]:
        """Return scores of a run's final set other than the objective, such as a test accuracy.

        An experiment whose problem overrides this method gets the table ``evaluation.csv``.

        Parameters
        ----------
        instance : Instance
            The instance that `prepare` returned.
        selected : list of int
            The elements that the run chose, or one of ``instance.baselines``.

        Returns
        -------
        dict of str to float
            Each score under its name. By default there are none.
        """
        return {}

    def public_source(self) -> str | None:
        """Return the name of the public data set whose files `prepare` reads.

        Returns
        -------
        str or None
            An entry of the pipeline's catalog of sources, such as ``"memset"``. By default None:
            nothing is downloaded.
        """
        return None

    def own_files(self) -> list[str]:
        """Return the paths of the user's files that `prepare` reads.

        They arrive in ``inputs.files``, after those of any public source. Editing one of them
        reruns the experiment.

        Returns
        -------
        list of str
            By default, every `pathlib.Path` in the settings, also inside lists and mappings.
        """
        return paths_in(self.model_dump())

    def network(self) -> str | None:
        """Return the name of the pretrained network that `prepare` needs.

        The pipeline downloads the network, and passes the file's path as ``inputs.weights``.

        Returns
        -------
        str or None
            A model of the timm library, such as ``"resnet50.a1_in1k"``. By default None.
        """
        return None

    def dataset(self) -> str:
        """Return the name under which tables and figures show this experiment's data.

        Returns
        -------
        str
            By default the name of the public source, or else the names of the user's files, or
            else ``"synthetic"``.
        """
        public_source = self.public_source()
        if public_source:
            return public_source
        file_names = " + ".join(Path(file).name for file in self.own_files())
        return file_names or "synthetic"

    def paper_figure(self) -> str:
        """Return the number of the paper's figure that this experiment's curves reproduce.

        Returns
        -------
        str
            A number such as ``"1a"``, which the report shows and sorts by. By default ``""``: the
            experiment reproduces no figure.
        """
        return ""


class OneFileProblem(Problem):
    """A problem that reads a single file, which is either a public source or a file of the user's.

    The setting ``source`` decides: if it equals the class attribute ``public``, it names that
    public source. Any other value is a path.
    """

    public: ClassVar[str]
    source: Location

    def public_source(self) -> str | None:
        """Return the name of the public source if ``source`` names it, and otherwise None."""
        return self.public if self.source == self.public else None

    def own_files(self) -> list[str]:
        """Return ``source`` as the only path, or no path if it names the public source."""
        return [] if self.public_source() else [self.source]


def own_setting(problem: Problem, owner: type[Problem], name: str) -> Any:
    """Return a setting of the built-in class `owner`, or None if a subclass redefines it.

    Such a subclass may be older than the setting, and mean something else by it.
    """
    subclasses = type(problem).__mro__[: type(problem).__mro__.index(owner)]
    if any(name in inspect.get_annotations(subclass) for subclass in subclasses):
        return None
    return getattr(problem, name)


def limited(matroid: Recipe, select: int | None, note: Note) -> Recipe:
    """Return the recipe of the matroid with at most `select` elements, if that is a number."""
    if select is None:
        return matroid
    rank = matroid.build().rank
    if select > rank:
        note(f"`select` is {select:,}, but the matroid allows only {rank:,} elements")
    return Recipe.of(limit_size, matroid=matroid, select=select)
