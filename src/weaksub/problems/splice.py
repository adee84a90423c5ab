"""The nucleotides that tell true splice sites from decoys (section 3.3 of the paper)."""

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator, Field

from weaksub.matroids.partition import Partition
from weaksub.objectives.logistic import Logistic
from weaksub.problems.base import Inputs, Problem, check_size
from weaksub.problems.instance import Instance, Recipe
from weaksub.problems.readers.sequences import read_sequences
from weaksub.problems.settings import Location, Whole

PUBLIC = "memset"
LETTERS = "ACTG"  # the paper's order


def _pair(source: Any) -> Any:
    if isinstance(source, dict) and {str(key).lower() for key in source} == {"true", "decoy"}:
        return [file for _, file in sorted(source.items(), key=lambda item: item[0] == "decoy")]
    if source != PUBLIC and not (isinstance(source, list) and len(source) == 2):
        raise ValueError(f"expected '{PUBLIC}' or a pair of files, [true, decoy], not {source!r}")
    return source


class Splice(Problem):
    steps = "nucleotides chosen"
    caption = (
        "Normalized log-likelihood of a logistic model that tells true splice sites from decoys, "
        "with one nucleotide for each position."
    )

    source: Annotated[list[Location] | Literal["memset"], BeforeValidator(_pair)] = "memset"
    site: Literal["donor", "acceptor"] = "donor"
    intercept: bool = False
    keep_every: Whole = Field(1, ge=1)

    def public_source(self) -> str | None:
        return None if self.own_files() else PUBLIC

    def own_files(self) -> list[str]:
        return self.source if isinstance(self.source, list) else []

    def paper_figure(self) -> str:
        return "6a" if self.site == "donor" else "6b"

    def prepare(self, inputs: Inputs) -> Instance:
        files = inputs.files[:2] if self.site == "donor" else inputs.files[-2:]
        true, decoy = (read_sequences(file, inputs.note)[:: self.keep_every] for file in files)
        length = true.shape[1]
        if decoy.shape[1] != length:
            raise ValueError(
                f"the sequences have {length} letters in {files[0]}, "
                f"but {decoy.shape[1]} in {files[1]}"
            )
        sequences = np.concatenate((true, decoy))
        check_size(len(sequences), 4 * length)
        X = (sequences[..., None] == list(LETTERS.encode())).reshape(len(sequences), -1)
        return Instance(
            Recipe.of(Logistic, X=X, y=np.arange(len(X)) < len(true), intercept=self.intercept),
            Recipe.of(Partition, groups=np.arange(4 * length) // 4),
            labels=[f"{position + 1}{letter}" for position in range(length) for letter in LETTERS],
            measure="normalized log-likelihood",
        )
