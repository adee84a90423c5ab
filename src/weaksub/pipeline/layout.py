"""Where each file of a working folder goes.

The constants are patterns with Snakemake's wildcards, which the rules use as they are. An
experiment that sweeps settings has a grid, and each *point* of the grid has a folder under `runs/`.
An experiment without a sweep has the one point `default`.
"""

import hashlib
import re
from dataclasses import dataclass
from pathlib import Path

# A point of a grid: the value of each swept setting, by column, as the tables show it.
Swept = dict[str, str]


class TypedNumber(str):
    """A swept number as the user typed it, such as "9", which is how tables and figures show it.

    Its `canonical` text is that of the parsed value, such as "9.0". Folders, and the seeds that
    derive from their names, use that. So writing a number in another way reruns no algorithm.
    """

    canonical: str

    @classmethod
    def of(cls, typed: str, canonical: str) -> "TypedNumber":
        """Return the number with these two spellings."""
        number = cls(typed)
        number.canonical = canonical
        return number


def canonical_text(cell: str) -> str:
    """Return the text by which a swept value is known in a folder's name."""
    return cell.canonical if isinstance(cell, TypedNumber) else cell


DOWNLOAD = "data/downloads/{download}"
RECEIPT = "data/receipts/{source}.json"
WEIGHTS = "data/models/{model}.safetensors"

# What lies under runs/ is the workflow's own, and its format may change between releases.
INSTANCE = "results/{experiment}/runs/{point}/instance.npz"
FACTS = "results/{experiment}/runs/{point}/instance.json"
PROOF = "results/{experiment}/runs/{point}/proof.json"
RUN = "results/{experiment}/runs/{point}/{algorithm}/{seed}.csv"
RUN_DETAILS = "results/{experiment}/runs/{point}/{algorithm}/{seed}_details"
HELD_OUT = "results/{experiment}/runs/{point}/{algorithm}/{seed}.json"
ANSWER_TABLES = "results/{experiment}/runs/answer.json"

TRACE = "results/{experiment}/trace.csv"
SUMMARY = "results/{experiment}/summary.csv"
TIES = "results/{experiment}/ties.csv"
RUNS = "results/{experiment}/runs.csv"
PROGRESS = "results/{experiment}/progress.csv"
TIMING = "results/{experiment}/timing.csv"
COMPARISON = "results/{experiment}/comparison.csv"
COMPARISON_TEX = "results/{experiment}/comparison.tex"
EVALUATION = "results/{experiment}/evaluation.csv"
AVERAGE = "results/{experiment}/average.csv"
CLAIMS = "results/{experiment}/claims.csv"
REPRODUCED = "results/{experiment}/reproduced.csv"
SELECTION = "results/{experiment}/selection.csv"
ANSWER = "results/{experiment}/answer.txt"
ANSWER_TABLE = "results/{experiment}/{answer_table}.csv"
PROVENANCE = "results/{experiment}/provenance.json"

THEORY = "results/theory.csv"
THEORY_WORST = "results/theory_worst.csv"

# The names of the tables that the pipeline itself writes into an experiment's folder.
BASIC_TABLES = ("trace", "summary", "ties")
COST_TABLES = ("runs", "progress", "timing", "comparison")
OPTIONAL_TABLES = ("evaluation", "average", "claims", "selection")


def slug(name: str) -> str:
    """Return a plug-in's or a model's name in a form that every system takes as a file name."""
    return name.replace(":", "--").replace("/", "--")


def download_name(url: str) -> str:
    """Return the wildcard of DOWNLOAD for a URL: a folder of its own, and the file's name."""
    file_name = url.partition("?")[0].rpartition("/")[2]
    safe_name = re.sub(r"[^\w.-]", "_", file_name)[-100:].lstrip(".") or "file"
    return f"{hashlib.sha256(url.encode()).hexdigest()[:16]}/{safe_name}"


def seen_by(swept: Swept, algorithm: str = "") -> Swept:
    """Return the swept settings that can affect this algorithm's runs.

    That leaves out the swept options of other algorithms, so one run serves every value of those.
    With no algorithm, all options are left out, and what remains decides the instance.
    """
    own_options = f"options.{algorithm}."
    return {
        column: value
        for column, value in swept.items()
        if not column.startswith("options.") or f"{column}.".startswith(own_options)
    }


def folder(swept: Swept) -> str:
    """Return the name of a point's folder, such as "alpha=0.5,noise=1.0".

    It is made from the values and not from their positions, so a longer sweep moves no file.
    Values that would be awkward in a file name give a hash.
    """
    parts = [f"{column}={canonical_text(cell)}" for column, cell in sorted(swept.items())]
    text = ",".join(parts) or "default"
    if re.fullmatch(r"[a-z0-9_.,=+-]{1,100}", text):
        return text
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def instance_file(pattern: str, experiment: str, swept: Swept) -> str:
    """Fill in a pattern that has one file for each instance, such as INSTANCE or PROOF."""
    return pattern.format(experiment=experiment, point=folder(seen_by(swept)))


def run_file(pattern: str, experiment: str, swept: Swept, algorithm: str, seed: int) -> str:
    """Fill in a pattern that has one file for each run, such as RUN."""
    point = folder(seen_by(swept, algorithm))
    return pattern.format(experiment=experiment, point=point, algorithm=slug(algorithm), seed=seed)


def table_file(experiment: str, table: str) -> str:
    """Return the path of the experiment's table with this name, such as "summary"."""
    return f"results/{experiment}/{table}.csv"


def with_pages(*tables: str) -> list[str]:
    """Return the path of each CSV file, followed by that of the HTML page that shows it."""
    files = []
    for table in tables:
        files += [table, table.removesuffix(".csv") + ".html"]
    return files


def figure_files(*figures: str) -> list[str]:
    """Return the paths of the PDF and the PNG of each figure with these names."""
    return [f"figures/{figure}.{suffix}" for figure in figures for suffix in ("pdf", "png")]


@dataclass(frozen=True)
class RunFiles:
    """Finds the files under an experiment's `runs/`, for a job that reads many of them.

    There may be too many to list in a command, so the job is told the grid and the seeds instead.
    """

    root: Path  # The folder that holds results/.
    experiment: str

    @classmethod
    def beside(cls, table: Path) -> "RunFiles":
        """Return the files of the experiment whose folder holds this table."""
        experiment_folder = table.parent
        return cls(root=experiment_folder.parent.parent, experiment=experiment_folder.name)

    def of_instance(self, pattern: str, swept: Swept) -> Path:
        """Return the path of a file that each instance has, at this point of the grid."""
        return self.root / instance_file(pattern, self.experiment, swept)

    def of_run(self, pattern: str, swept: Swept, algorithm: str, seed: int) -> Path:
        """Return the path of a file that each run has, at this point of the grid."""
        return self.root / run_file(pattern, self.experiment, swept, algorithm, seed)
