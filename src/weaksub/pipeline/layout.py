"""Where each file goes. Rules use these as patterns, and jobs fill them in."""

import hashlib
import re

Swept = dict[str, str]  # one setting of a sweep: its values by column, as the tables show them

RECEIPT = "data/receipts/{source}.json"
WEIGHTS = "data/models/{model}.safetensors"
INSTANCE = "results/{experiment}/runs/{point}/instance.npz"
FACTS = "results/{experiment}/runs/{point}/instance.json"
PATHS = "results/{experiment}/runs/{point}/ties.json"
RUN = "results/{experiment}/runs/{point}/{algorithm}/{seed}.csv"
FOLDS = "results/{experiment}/runs/{point}/{algorithm}/{seed}.json"
PROOF = "results/{experiment}/runs/{point}/proof.json"
TRACE = "results/{experiment}/trace.csv"
SUMMARY = "results/{experiment}/summary.csv"
TIES = "results/{experiment}/ties.csv"
EVALUATION = "results/{experiment}/evaluation.csv"
AVERAGE = "results/{experiment}/average.csv"
CLAIMS = "results/{experiment}/claims.csv"
SELECTED = SELECTION, COEFFICIENTS, FREQUENCY, SIZES, ANSWER = [
    f"results/{{experiment}}/{name}"
    for name in ("selection.csv", "coefficients.csv", "frequency.csv", "sizes.csv", "answer.txt")
]
PROVENANCE = "results/{experiment}/provenance.json"


def slug(name: str) -> str:
    """A plug-in's or a model's name, as a file name that every system takes."""
    return name.replace(":", "--").replace("/", "--")


def seen_by(swept: Swept, algorithm: str = "") -> Swept:
    """Less the options of other algorithms: an instance or a run is shared across those."""
    own = f"options.{algorithm}."
    return {
        column: value
        for column, value in swept.items()
        if not column.startswith("options.") or f"{column}.".startswith(own)
    }


def folder(swept: Swept) -> str:
    """Named for the values and not their positions, so that a longer sweep moves nothing."""
    text = ",".join(f"{column}={value}" for column, value in sorted(swept.items())) or "default"
    if re.fullmatch(r"[a-z0-9_.,=+-]{1,100}", text):
        return text
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def of_instance(pattern: str, experiment: str, swept: Swept) -> str:
    return pattern.format(experiment=experiment, point=folder(seen_by(swept)))


def run(experiment: str, swept: Swept, algorithm: str, seed: int, pattern: str = RUN) -> str:
    point = folder(seen_by(swept, algorithm))
    return pattern.format(experiment=experiment, point=point, algorithm=slug(algorithm), seed=seed)


def with_pages(*tables: str) -> list[str]:
    """Each CSV, and the page that shows it."""
    return [file for table in tables for file in (table, table.removesuffix("csv") + "html")]


def drawings(*figures: str) -> list[str]:
    return [f"figures/{figure}.{suffix}" for figure in figures for suffix in ("pdf", "png")]
