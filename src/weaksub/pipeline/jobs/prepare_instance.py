"""Turn a problem's settings and data into an instance: an objective and a matroid to run on.

The instance is checked here, so that bad data or a bad plug-in fails once and not in every run.
"""

import json
import math
from pathlib import Path
from typing import Any

from weaksub.algorithms import bound, check_problem
from weaksub.algorithms.solution import Solution
from weaksub.arrays import as_elements
from weaksub.csv_files import STAND_IN_PREFIX
from weaksub.pipeline.blame import blame
from weaksub.pipeline.config.kinds import problem_named
from weaksub.pipeline.hidden_urls import reveal, scrub
from weaksub.pipeline.jobs.flags import Output
from weaksub.pipeline.jobs.progress import Progress
from weaksub.pipeline.jobs.software import installed_software
from weaksub.pipeline.references import is_plug_in, seed_global_generators
from weaksub.pipeline.sources.checksums import cached_sha256, sha256
from weaksub.problems.base import Inputs
from weaksub.problems.instance import Instance, Origin, Recipe, save

CHECKED_STEPS = 3  # A plug-in's gains are compared with its values for this many steps,
CHECKED_CANDIDATES = 4  # on about this many candidates in each.


def main(
    problem: str,
    settings: dict[str, Any],
    downloads: dict[str, str],
    receipt: Path | None,
    weights: Path | None,
    instance: Output,
) -> None:
    """Prepare, check and save the instance, with a record of what it was made from.

    Parameters
    ----------
    problem
        A built-in kind of problem, or module:Class.
    settings
        The problem's settings.
    downloads
        For each input that is a URL, the file that it was saved as.
    receipt
        The receipt of the public source that the problem reads.
    weights
        The pretrained network that the problem uses.
    instance
        The .npz file; its facts go into a .json file beside it.
    """
    configured = problem_named(problem).model_validate(settings)
    files = [downloads.get(file, file) for file in configured.own_files()]
    checksums = _checksums_of(files)
    stand_in = None
    notes: list[str] = []
    if receipt:
        fetched = json.loads(receipt.read_text("utf-8"))
        checksums = fetched["files"] | checksums
        files = [*fetched["files"], *files]
        stand_in = fetched["stand_in"]
    if weights:
        from weaksub.problems.network import revision_of  # It imports PyTorch.

        checksums[str(weights)] = sha256(weights)
        if revision := revision_of(weights):
            notes.append(f"the network's weights are those of {revision}")

    inputs = Inputs(
        files=[Path(file) for file in files],
        note=notes.append,
        stand_in=bool(stand_in),
        weights=str(weights) if weights else None,
        progress=Progress(),
    )
    dataset = f"{STAND_IN_PREFIX}: {stand_in}" if stand_in else configured.dataset()
    with blame(problem):
        seed_global_generators(0)
        # Only `prepare` sees the secrets in any URLs, which it may need for its own requests.
        prepared = type(configured).model_validate(reveal(settings)).prepare(inputs)
        upper_bound = check_and_bound(prepared, check_gains=is_plug_in(problem))
        origin = Origin(
            problem=problem,
            settings=settings,
            dataset=dataset,
            inputs=checksums,
            notes=[scrub(note) for note in notes],
            bound=upper_bound,
            network_software=installed_software() if weights else None,
        )
        save(instance, prepared, origin)


def _checksums_of(files: list[str]) -> dict[str, str | None]:
    """Return the checksum of each of the user's files, or raise a ValueError for a missing one."""
    checksums = {file: cached_sha256(Path(file)) for file in files}
    for file, checksum in checksums.items():
        if checksum is None:
            raise ValueError(f"there is no readable file '{file}' (from {Path.cwd()})")
    return checksums


def check_and_bound(instance: object, check_gains: bool) -> float:
    """Check that algorithms can run on the instance, and return an upper bound on its optimum."""
    if not isinstance(instance, Instance):
        raise ValueError(f"prepare returned {instance!r}, not an Instance")
    for recipe in instance.objective, instance.matroid:
        if not isinstance(recipe, Recipe):
            raise ValueError(f"an Instance takes Recipe.of({type(recipe).__name__}, ...), not that")

    objective = instance.objective.build()
    matroid = instance.matroid.build()
    check_problem(objective, matroid)
    if len(instance.labels) != matroid.n:
        raise ValueError(f"there are {len(instance.labels)} labels for {matroid.n} elements")
    required = as_elements(instance.required, matroid.n)
    if not matroid.is_independent(frozenset(required)):
        raise ValueError(f"the required elements {required} are not independent in the matroid")
    if matroid.rank == 0:
        raise ValueError("these settings allow no element to be chosen: the matroid has rank 0")
    if check_gains:
        _check_gains(Solution(objective, matroid, required))

    if instance.optimum is not None:
        return instance.optimum
    return bound(objective, matroid, required)


def _check_gains(solution: Solution) -> None:
    """Add a few elements, and raise a ValueError if the value does not rise by the stated gain.

    This takes few queries, and finds only gross faults. `weaksub.testing` is thorough.
    """
    for _ in range(min(solution.room, CHECKED_STEPS)):
        candidates = solution.candidates()
        if not candidates.size:  # A budget is spent before the set has the largest size.
            return
        sample = candidates[:: len(candidates) // CHECKED_CANDIDATES + 1]
        value_before = solution.value
        gains = solution.gains(sample)
        solution.add(sample[gains.argmax()])

        rise = solution.value - value_before
        rounding = 1e-5 * abs(value_before) + 1e-9
        if not math.isclose(gains.max(), rise, rel_tol=0.01, abs_tol=rounding):
            raise ValueError(
                f"{solution.objective.__class__.__name__} gives the last of {solution.elements} "
                f"a gain of {gains.max():g}, but its value goes from {value_before:g} to "
                f"{solution.value:g}"
            )
