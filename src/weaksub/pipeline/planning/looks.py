"""Says what a figure must know of each algorithm, in order to name it and to draw it."""

from collections import Counter
from typing import Any

from weaksub.pipeline.config.experiments import Config, Experiment
from weaksub.pipeline.references import is_plug_in, load_algorithm

THEORY_ALGORITHMS = {"rrg": "rrg", "greedy": "greedy"}


def looks_of(config: Config, experiment: Experiment | None) -> dict[str, dict[str, Any]]:
    """Return the arguments of `style_of` for each algorithm of an experiment, or of the theory."""
    references = experiment.algorithms if experiment else THEORY_ALGORITHMS
    algorithms = {name: load_algorithm(reference) for name, reference in references.items()}
    label_counts = Counter(algorithm.label for algorithm in algorithms.values())
    numbers = _plug_in_numbers(config)

    looks = {}
    for name, algorithm in algorithms.items():
        label = algorithm.label
        if label_counts[label] > 1:
            label += f" ({name})"
        looks[name] = {
            "label": label,
            "randomized": algorithm.randomized,
            "plug_in_number": numbers.get(name, -1),
        }
    return looks


def _plug_in_numbers(config: Config) -> dict[str, int]:
    """Return a number for each plug-in algorithm, so that it looks the same in all figures."""
    numbers: dict[str, int] = {}
    for experiment in config.experiments.values():
        for name, reference in experiment.algorithms.items():
            if is_plug_in(reference):
                numbers.setdefault(name, len(numbers))
    return numbers
