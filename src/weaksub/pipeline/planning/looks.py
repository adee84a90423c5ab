"""Says what figures and tables for print call things, and what decides how they are drawn.

No run depends on any of this.
"""

from collections import Counter
from string import Formatter
from typing import Any

from weaksub.pipeline.config.experiments import Config, Experiment
from weaksub.pipeline.references import is_plug_in, load_algorithm

THEORY_ALGORITHMS = {"rrg": "rrg", "greedy": "greedy"}


def looks_of(config: Config, experiment: Experiment | None) -> dict[str, dict[str, Any]]:
    """Return the arguments of `style_of` for each algorithm of an experiment, or of the theory."""
    references = experiment.algorithms if experiment else THEORY_ALGORITHMS
    labels = {name: _label(config, name, reference) for name, reference in references.items()}
    label_counts = Counter(labels.values())
    numbers = _plug_in_numbers(config)

    looks = {}
    for name, label in labels.items():
        algorithm = load_algorithm(references[name])
        looks[name] = {
            "label": label if label_counts[label] == 1 else f"{label} ({name})",
            "randomized": algorithm.randomized,
            "plug_in_number": numbers.get(name, -1),
            "order": algorithm.order,
        }
    return looks


def setting_labels_of(config: Config, experiment: Experiment) -> dict[str, str]:
    """Return each swept column in words, such as "epsilon of Stochastic greedy"."""
    labels = {}
    for column in experiment.swept_columns:
        key = column.removesuffix("_setting")
        words = key.replace("_", " ").replace(".", " of ", 1)
        if key.startswith("options."):
            name, _, option = key.removeprefix("options.").rpartition(".")
            label = _label(config, name, experiment.algorithms.get(name, "greedy"))
            words = f"{option.replace('_', ' ')} of {label}" if name else words
        given = config.top.figures.labels
        labels[column] = given.get(column) or given.get(key) or words
    return labels


def page_of(config: Config, owner: str) -> dict[str, Any]:
    """Return the fields of the `Page` on which a figure of this target is drawn."""
    page = config.top.figures.model_dump(mode="json", exclude={"labels"})
    if experiment := config.experiments.get(owner):
        page["subject"] = config.top.figures.labels.get(owner) or _subject(owner, experiment)
        page["setting_labels"] = setting_labels_of(config, experiment)
    return page


def _label(config: Config, name: str, reference: str) -> str:
    """Return an algorithm's label: from `figures`, from its variant, or else its own."""
    if name in config.top.figures.labels:
        return config.top.figures.labels[name]
    if name in config.top.variants:
        return config.top.variants[name].label or _in_words(name)
    return load_algorithm(reference).label


def _subject(name: str, experiment: Experiment) -> str:
    """Return the problem's title, unless it has none or names a swept setting."""
    title = experiment.declarations.title
    settings = {field for _, field, _, _ in Formatter().parse(title) if field}
    if not title or settings & set(experiment.swept_columns):
        return _in_words(name)
    return title.format_map(dict(experiment.first.problem))


def _in_words(name: str) -> str:
    words = name.replace("_", " ").strip()
    return words[:1].upper() + words[1:]


def _plug_in_numbers(config: Config) -> dict[str, int]:
    """Return a number for each plug-in and variant, so that it looks the same in all figures."""
    numbers: dict[str, int] = {}
    for experiment in config.experiments.values():
        for name, reference in experiment.algorithms.items():
            if is_plug_in(reference) or name in config.top.variants:
                numbers.setdefault(name, len(numbers))
    return numbers
