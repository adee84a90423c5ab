"""The nucleotides that tell true splice sites from decoys (section 3.3 of the paper).

A *splice site* is a place where a gene's transcript is cut: a *donor* site at the start of an
intron, or an *acceptor* site at its end. A *decoy* looks like a splice site but is none. The data
are short sequences around true sites and decoys, all of one length. They come from the public data
set MEMset, or from the user's files.

An element is one letter at one position, such as "3T", and is a binary feature of a sequence. A set
may hold at most one letter for each position. Its value is the log-likelihood that a logistic
regression on those features gains over a regression on no feature.
"""

from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from weaksub.arrays import Mask, check_size
from weaksub.matroids.partition import Partition
from weaksub.objectives.likelihood import Logistic
from weaksub.problems.base import Inputs, Problem, limited, own_setting
from weaksub.problems.declarations import Declarations
from weaksub.problems.instance import Instance, Recipe
from weaksub.problems.settings import Location, Whole
from weaksub.problems.splice.reader import Sequences, read_sites

PUBLIC_SOURCE = "memset"
# MEMset names its files by the end of the intron at which the site lies: 5' or 3'.
INTRON_END = {"donor": 5, "acceptor": 3}
LETTERS = "ACTG"  # The order in which the paper encodes them.


def _as_file_pair(files: Any) -> Any:
    """Return a setting as the list [true, decoy], from such a list or a mapping with those keys."""
    if isinstance(files, dict) and len(files) == 2:
        # YAML reads the key `true` as the boolean True, so keys are compared as lower-case text.
        file_by_role = {str(key).lower(): file for key, file in files.items()}
        if file_by_role.keys() == {"true", "decoy"}:
            return [file_by_role["true"], file_by_role["decoy"]]
    if not (isinstance(files, list) and len(files) == 2):
        raise ValueError(f"expected a pair of files, [true, decoy], not {files!r}")
    return files


def _as_source(source: Any) -> Any:
    """Return the setting ``source`` as the name of the public source, or as a pair of files."""
    if source == PUBLIC_SOURCE:
        return source
    return _as_file_pair(source)


class _Files(NamedTuple):
    """The input files, sorted by their use.

    ``training`` is a file of true sites and a file of decoys. ``test`` is another such pair, or
    MEMset's single test file that holds both, or empty.
    """

    training: list[Path]
    test: list[Path]


class Splice(Problem):
    """The choice of one nucleotide for each position, to tell true splice sites from decoys.

    The parameters are the fields below, each of which has a description.

    Examples
    --------
    >>> from weaksub.problems.splice import Splice
    >>> Splice(site="acceptor").public_source()
    'memset'
    >>> Splice(source=["data/true.fa", "data/decoy.fa"]).dataset()
    'true.fa + decoy.fa'
    """

    steps = "nucleotides chosen"
    caption = (
        "Each algorithm chooses one DNA letter for each position, for a logistic model that tells "
        "true splice sites from decoys. The normalized log-likelihood says how much better that "
        "model fits than one with no letters."
    )
    tie_queries = 20_000  # Fewer than by default, since each query fits a logistic regression.
    declarations = Declarations(
        title="Detecting {site} splice sites",
        claims="weaksub.problems.splice.claims:CLAIMS",
        resources="weaksub.problems.splice.resources:estimate",
    )

    source: Annotated[list[Location] | Literal["memset"], BeforeValidator(_as_source)] = Field(
        default="memset",
        description="The training sequences come from the public data set `memset`, or from two "
        "files of your own, given as `[true, decoy]`.",
    )
    test: Annotated[list[Location], BeforeValidator(_as_file_pair)] | None = Field(
        default=None,
        description="With your own `source`, `evaluation.csv` scores each set on these two further "
        "files, given as `[true, decoy]`.",
    )
    site: Literal["donor", "acceptor"] = Field(
        default="donor", description="MEMset's files for this kind of splice site are used."
    )
    intercept: bool = Field(
        default=False,
        description="If true, the logistic model has an intercept. The paper's model has none.",
    )
    keep_every: Whole = Field(
        default=1,
        ge=1,
        description="With the value n, only every n-th sequence of each file is used for training.",
    )
    offset: Whole = Field(
        default=0,
        ge=0,
        description="The first sequence that `keep_every` keeps has this position, counted from 0. "
        "Different offsets give disjoint parts of the data.",
    )
    select: Whole | None = Field(
        default=None,
        ge=1,
        description="At most this many letters are chosen. The data stay as they are.",
    )

    @model_validator(mode="after")
    def _check_settings_agree(self) -> Self:
        """Refuse settings that are valid alone but contradict each other."""
        if self.offset >= self.keep_every:
            raise ValueError(f"offset must be under keep_every, which is {self.keep_every}")
        if self.test and self.source == PUBLIC_SOURCE:
            raise ValueError(
                f"`test` is for your own `source`; {PUBLIC_SOURCE} has its own test files"
            )
        return self

    def public_source(self) -> str | None:
        """Return the name of MEMset in the catalog, or None if the user gave files."""
        return None if self.own_files() else PUBLIC_SOURCE

    def own_files(self) -> list[str]:
        """Return the user's two training files and then any test files, or no files for MEMset."""
        if not isinstance(self.source, list):
            return []
        test_files = self.test or []
        return self.source + test_files

    def dataset(self) -> str:
        """Return the name of MEMset, or the names of the user's training files."""
        return self.public_source() or " + ".join(Path(file).name for file in self.source)

    def paper_figure(self) -> str:
        """Return the number of the paper's figure for this kind of splice site."""
        return "6a" if self.site == "donor" else "6b"

    def prepare(self, inputs: Inputs) -> Instance:
        """Read the sequences, and return the logistic regression on their letters as an instance.

        If there are test files, the instance's extras hold their ``sequences``, and as ``y``
        whether each is a true site.
        """
        files = self._sort_files(inputs.files)
        kept = slice(self.offset, None, self.keep_every)
        training = read_sites(files.training, inputs.note, kept)
        sequence_count, length = training.sequences.shape
        element_count = len(LETTERS) * length
        check_size(sequence_count, element_count)

        extras = {}
        if files.test:
            test = read_sites(files.test, inputs.note)
            test_length = test.sequences.shape[1]
            if test_length != length:
                raise ValueError(
                    f"the sequences have {length} letters, but {test_length} in {files.test[0]}"
                )
            extras = {"sequences": test.sequences, "y": test.is_true}
        elif self.public_source():
            inputs.note("MEMset's test files could not be had, so evaluation.csv is empty")

        X = _one_hot(training.sequences)
        position_of_element = np.arange(element_count) // len(LETTERS)
        return Instance(
            objective=Recipe.of(Logistic, X=X, y=training.is_true, intercept=self.intercept),
            matroid=limited(
                Recipe.of(Partition, groups=position_of_element),
                own_setting(self, Splice, "select"),
                inputs.note,
            ),
            labels=[f"{position + 1}{letter}" for position in range(length) for letter in LETTERS],
            measure="normalized log-likelihood",
            extras=extras,
        )

    def _sort_files(self, files: list[Path]) -> _Files:
        """Return which of the input files are for training, and which are for testing."""
        if self.own_files():
            return _Files(training=files[:2], test=files[2:])

        end = INTRON_END[self.site]
        by_name = {file.name: file for file in files}
        true_file = by_name[f"train{end}_hs"]
        decoy_file = by_name[f"train0_{end}_hs"]
        # The test file is optional, so this list may be empty.
        test_files = [file for file in files if file.name == f"testfile{end}_hs"]
        return _Files(training=[true_file, decoy_file], test=test_files)

    def evaluate(self, instance: Instance, selected: list[int]) -> dict[str, float]:
        """Return how well a model of the selected features ranks the test sequences.

        The model is fitted to the training sequences. The scores are the area under the ROC curve
        and the average precision. Without test sequences, there are no scores.
        """
        # scikit-learn is slow to import, and reading a config should not wait for it.
        from sklearn.metrics import average_precision_score, roc_auc_score

        if not instance.extras:
            return {}
        X = instance.objective.arguments["X"]
        y = instance.objective.arguments["y"]
        model = Logistic(X[:, selected], y, self.intercept)
        all_columns = list(range(len(selected)))
        # The intercept shifts all scores alike, so it cannot change their ranking.
        coefficients, _intercept = model.coefficients(all_columns)

        # The scores are X_test @ coefficients. They are summed row by row, since equal rows must
        # tie exactly, and a matrix product may round a row differently by its position.
        X_test = _one_hot(instance.extras["sequences"])[:, selected]
        scores = (X_test * coefficients).sum(axis=1)
        y_test = instance.extras["y"]
        return {
            "test_auc": roc_auc_score(y_test, scores),
            "test_average_precision": average_precision_score(y_test, scores),
        }


def _one_hot(sequences: Sequences) -> Mask:
    """Return the design matrix, whose column 4p + i says whether position p holds LETTERS[i]."""
    ascii_codes = list(LETTERS.encode())
    has_letter = sequences[..., np.newaxis] == ascii_codes  # Its axes: sequence, position, letter.
    return has_letter.reshape(len(sequences), -1)
