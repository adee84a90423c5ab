"""Snakemake's report: its first page, its captions, and the labels that it sorts entries by."""

from base64 import b64encode
from collections.abc import Iterator
from functools import cached_property
from html import escape
from pathlib import Path, PurePosixPath
from typing import Any

from weaksub.names import listing
from weaksub.pipeline import layout
from weaksub.pipeline.planning import findings, messages
from weaksub.pipeline.planning.targets import Targets

TABLES = {
    "summary": "The final value over the seeds, and a proven bound, by setting and algorithm.",
    "claims": (
        "The paper's comparisons, each with a 95% interval over seeds or instances. A claim holds "
        "if the whole interval agrees with it, and fails if none of it does. Beats means a "
        "difference above 0, comparable means within 5%, and near zero means under 0.05."
    ),
    "evaluation": "Scores of each run's final set that no algorithm maximized.",
    "selection": "The best set that any run found, with its gains and its certificate.",
    "coefficients": "The best set's coefficients, in the table's own units.",
    "frequency": "The share of the folds that chose each column.",
    "average": "The mean final value, averaged over the instances.",
    "theory_worst": "The worst share of the optimum seen in each range of γ.",
    "theory": "The ratios, the bounds and the exact values of each small instance.",
}
STYLE = """
.prose { max-width: 60rem !important }
.items-center:has(.prose) { align-items: flex-start !important }
.prose img { zoom: 0.55 }
.remark { white-space: pre-wrap; font-family: monospace }
"""
LINE = 8000


def table_caption(table: str) -> str:
    return TABLES.get(PurePosixPath(table).stem, "")


class Report:
    """Snakemake asks it only once the graph of jobs is built."""

    def __init__(self, targets: Targets, workflow: Any) -> None:
        self.targets, self.plan, self.workflow = targets, targets.plan, workflow

    @cached_property
    def current(self) -> dict[str, bool]:
        """For each file behind the report: whether this config and this code would leave it."""
        dag = self.workflow.dag
        return {str(file): not dag.needrun(job) for job in dag.jobs for file in job.output}

    @cached_property
    def figures(self) -> list[str]:
        return [name for name in self.plan.figures if f"figures/{name}.png" in self.current]

    def figure_labels(self, name: str) -> dict[str, str]:
        return {
            "no.": _number(self.figures, name),
            "figure": self.marked(name, f"figures/{name}.png"),
            "in the paper": self.plan.figures[name].paper or "none",
        }

    def table_labels(self, table: str) -> dict[str, str]:
        pages = [PurePosixPath(file) for file in self.current if file.endswith(".html")]
        pages.sort(key=lambda page: (list(TABLES).index(page.stem), len(page.parts), page))
        page = f"results/{table}.html"
        return {"no.": _number(list(map(str, pages)), page), "table": self.marked(table, page)}

    def marked(self, name: str, file: str) -> str:
        return name if self.current[file] else f"{name} (STALE)"

    def warnings(self) -> list[str]:
        shown = [
            f for f in self.current if "/runs/" not in f and f.endswith((".csv", ".png", ".json"))
        ]
        stale = sorted(
            file for file in shown if not self.current[file] and not file.startswith("data/")
        )
        absent = [
            n
            for n in self.targets.concerned
            if layout.TRACE.format(experiment=n) not in self.current
        ]
        texts = [
            f"STALE: {listing(stale, 12)}. These come from another config or other code, or are "
            "older than what they are made from. Run again with this config, and report again."
        ] * bool(stale)
        return texts + [f"Not run yet, and left out: {listing(absent, 12)}."] * bool(absent)

    def front_page(self) -> str:
        """As HTML, in lines that are short enough for docutils."""
        return "\n".join(self._parts())

    def _parts(self) -> Iterator[str]:
        yield f"<style>{STYLE}</style>"
        for warning in self.warnings():
            yield f'<p style="color: #B00020"><b>{_text(warning)}</b></p>'
        owners = [self.plan.figures[name].owner for name in self.figures]
        for owner in sorted(dict.fromkeys(owners), key=lambda owner: owner != "claims"):
            yield f"<h2>{escape(owner)}</h2>"
            yield from self._finding(owner)
            for name in (name for name in self.figures if self.plan.figures[name].owner == owner):
                figure, file = self.plan.figures[name], f"figures/{name}.png"
                paper = f" (the paper's {figure.paper})" * bool(figure.paper)
                title = f"{self.figures.index(name) + 1}. {self.marked(name, file)}{paper}."
                image = b64encode(Path(file).read_bytes()).decode()
                yield f'<img alt="{escape(name)}" src="data:image/png;base64,'
                yield from (image[i : i + LINE] for i in range(0, len(image), LINE))
                yield '">'
                yield f"<p><b>{escape(title)}</b> {escape(figure.caption)}</p>"

    def _finding(self, owner: str) -> Iterator[str]:
        remarks = findings.theory() if owner == "theory" else []
        if owner in self.plan.experiments:
            remarks = findings.finding(self.plan, owner) + messages.notes(self.plan, [owner])
        yield from (f'<div class="remark">{_text(remark)}</div>' for remark in remarks)


def _text(text: str) -> str:
    return escape(messages.printable(text.replace("\n", " ")[: LINE // 6]))


def _number(items: list[str], item: str) -> str:
    return f"{items.index(item) + 1:0{len(str(len(items)))}}"
