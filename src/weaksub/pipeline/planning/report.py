"""Supplies Snakemake's report with its first page, and with the labels that sort its entries.

A file is *stale* if a run with the present config and code would make it again. The report marks
such files, wherever it names them.
"""

from base64 import b64encode
from collections.abc import Iterator
from functools import cached_property
from html import escape
from pathlib import PurePosixPath

from weaksub.names import listing
from weaksub.pipeline import layout
from weaksub.pipeline.planning import findings, messages, self_check, tables
from weaksub.pipeline.planning.freshness import Freshness
from weaksub.pipeline.planning.plan import Wildcards
from weaksub.pipeline.planning.targets import Targets
from weaksub.pipeline.terminal import printable

STYLE = """
.prose { max-width: 60rem !important }
.items-center:has(.prose) { align-items: flex-start !important }
.prose img { zoom: 0.55 }
.remark { white-space: pre-wrap; font-family: monospace }
"""
# The first page passes through docutils, which refuses a line of more than 10,000 characters.
MAX_LINE = 8000
MAX_TEXT = MAX_LINE // 6  # Escaping a character for HTML can make six of it.


class Report:
    """The report's contents. Snakemake asks for them only after it has built its graph of jobs."""

    def __init__(self, targets: Targets, freshness: Freshness) -> None:
        self.targets = targets
        self.plan = targets.plan
        self.freshness = freshness

    @cached_property
    def _is_current(self) -> dict[str, bool]:
        """For each of our files that the report involves: whether it is up to date."""
        return {file: self.freshness.is_current_now(file) for file in self.freshness.files}

    @cached_property
    def _figures(self) -> list[str]:
        """The names of the figures in the report, in the paper's order."""
        return [name for name in self.plan.figures if f"figures/{name}.png" in self._is_current]

    # The report shows each entry's labels as columns, and sorts by the first.

    def figure_labels(self, wildcards: Wildcards) -> dict[str, str]:
        """Return the labels of a figure: its number, its name and its number in the paper."""
        name = wildcards.figure
        return {
            "no.": _padded_position(self._figures, name),
            "figure": self._marked(name, f"figures/{name}.png"),
            "in the paper": self.plan.figures[name].paper or "none",
        }

    def table_labels(self, wildcards: Wildcards) -> dict[str, str]:
        """Return the labels of a table's page: its number and its name."""
        pages = sorted((f for f in self._is_current if f.endswith(".html")), key=_place_of_page)
        page = f"results/{wildcards.table}.html"
        return {"no.": _padded_position(pages, page), "table": self._marked(wildcards.table, page)}

    def trace_labels(self, wildcards: Wildcards) -> dict[str, str]:
        """Return the label of an experiment's trace."""
        name = wildcards.experiment
        return {"experiment": self._marked(name, layout.TRACE.format(experiment=name))}

    def provenance_labels(self, wildcards: Wildcards) -> dict[str, str]:
        """Return the label of an experiment's provenance, or of the whole run's."""
        if name := wildcards.get("experiment"):
            return {"of": self._marked(name, layout.PROVENANCE.format(experiment=name))}
        return {"of": self._marked("all", f"{self.plan.config.shared_folder}/provenance.json")}

    def _marked(self, label: str, file: str) -> str:
        """Return the label, with a mark if its file is stale."""
        return label if self._is_current[file] else f"{label} (STALE)"

    # The first page.

    def warnings(self) -> list[str]:
        """Return a warning about the stale files, and one about the experiments not yet run."""
        warnings = []
        stale = [
            f
            for f, is_current in self._is_current.items()
            if messages.is_result(f) and not is_current
        ]
        if stale:
            warnings.append(
                f"STALE: {listing(sorted(stale), 24)}. These come from another config or other "
                "code, or are older than what they are made from. Run again with this config, and "
                "report again."
            )
        absent = [
            name
            for name in self.targets.requested_experiments
            if layout.TRACE.format(experiment=name) not in self._is_current
        ]
        if absent:
            warnings.append(f"The report leaves out what has not run yet: {listing(absent, 12)}.")
        return warnings

    def front_page(self) -> str:
        """Return HTML with the warnings, the self-check, and each target's findings and figures."""
        lines = [f"<style>{STYLE}</style>"]
        for warning in self.warnings():
            lines.append(f'<p style="color: #B00020"><b>{_as_html(warning)}</b></p>')
        lines += self._self_check_html()

        figures_by_owner: dict[str, list[str]] = {}
        for name in self._figures:
            figures_by_owner.setdefault(self.plan.figures[name].owner, []).append(name)
        # The claims sum up all the experiments, so they come first.
        for owner in sorted(figures_by_owner, key=lambda owner: owner != "claims"):
            lines.append(f"<h2>{escape(owner)}</h2>")
            lines += [f'<div class="remark">{_as_html(r)}</div>' for r in self._findings(owner)]
            for name in figures_by_owner[owner]:
                lines += self._figure_html(name)
        return "\n".join(lines)

    def _self_check_html(self) -> list[str]:
        """Return the section on the comparison with our published values, if there is one."""
        remarks = self_check.summary_lines(self.plan, self.freshness.is_current_now)
        stale = []
        for name in self.plan.experiments:
            table = layout.REPRODUCED.format(experiment=name)
            if self.freshness.is_involved(table) and not self._is_current[table]:
                stale.append(name)
        if stale:
            remarks.append(f"The comparison of {listing(stale, 12)} is STALE, and is not counted.")
        if not remarks:
            return []
        return [
            "<h2>Does this run reproduce ours?</h2>",
            *(f'<div class="remark">{_as_html(remark)}</div>' for remark in remarks),
        ]

    def _findings(self, owner: str) -> list[str]:
        """Return the lines that the terminal shows for this target at the end of a run."""
        if owner in self.plan.experiments:
            lines = findings.of_experiment(self.plan, owner, self.freshness.is_involved)
            if lines and not self._is_current[layout.SUMMARY.format(experiment=owner)]:
                lines[0] += " (STALE)"
            return lines + messages.notes(self.plan, [owner], self.freshness.is_involved)
        if owner == "theory":
            return findings.of_theory(self.plan)
        return []

    def _figure_html(self, name: str) -> Iterator[str]:
        """Yield the lines that embed a figure's PNG, and give its title and caption."""
        figure = self.plan.figures[name]
        file = f"figures/{name}.png"
        image = b64encode(self.plan.path(file).read_bytes()).decode()
        yield f'<img alt="{escape(name)}" src="data:image/png;base64,'
        for start in range(0, len(image), MAX_LINE):
            yield image[start : start + MAX_LINE]
        yield '">'

        title = f"{self._figures.index(name) + 1}. {self._marked(name, file)}"
        if figure.paper:
            title += f" (the paper's {figure.paper})"
        yield f"<p><b>{escape(title)}.</b> {escape(figure.caption)}</p>"


def _place_of_page(file: str) -> tuple[float, int, PurePosixPath]:
    """Return a key that sorts pages by their kind of table, with the joined table first in each."""
    page = PurePosixPath(file)
    kinds = list(tables.CAPTIONS)
    if page.stem in kinds:
        return kinds.index(page.stem), len(page.parts), page
    return kinds.index("selection") + 0.5, len(page.parts), page  # A further table of an answer.


def _as_html(text: str) -> str:
    """Return text, which may come from a user's file, as one safe line of HTML."""
    one_line = text.replace("\n", " ")[:MAX_TEXT]
    return escape(printable(one_line))


def _padded_position(items: list[str], item: str) -> str:
    """Return the item's position from 1, with leading zeros, since the report sorts it as text."""
    digits = len(str(len(items)))
    return str(items.index(item) + 1).zfill(digits)
