"""What the plan knows of how results are made, for provenance.json."""

from collections.abc import Iterable
from typing import Any

from weaksub.pipeline import methods
from weaksub.pipeline.bundle import ROOT
from weaksub.pipeline.commit import commit_of
from weaksub.pipeline.config.experiments import Experiment
from weaksub.pipeline.config.options import option_files
from weaksub.pipeline.planning.fingerprints import own_code
from weaksub.pipeline.planning.plan import Plan, job


def record(plan: Plan, names: Iterable[str], whole: bool = False) -> str:
    """The job that records these experiments, and with `whole` the rest of the config too."""
    experiments = {name: plan.experiments[name] for name in names}
    plug_ins = {n for e in experiments.values() for n in (e.kind, *e.algorithms) if ":" in n}
    files = {
        file
        for experiment in experiments.values()
        for point in experiment.points.values()
        for name in experiment.algorithms
        for file in option_files(name, point.options.get(name, {}))
    }
    shared = plan.config.top.model_dump(mode="json", exclude={"experiments"})
    shared["theory"] = plan.config.theory.model_dump()
    return job(
        "provenance",
        rerun_on=whole and commit_of(ROOT),
        experiments={name: resolved(experiment) for name, experiment in experiments.items()},
        instances={name: plan.instances(name) for name in experiments},
        plug_ins={name: own_code(methods.module_of(name)) for name in sorted(plug_ins)},
        inputs=plan.checksums(sorted(files)),
        shared=shared if whole else {"name": shared["name"]},
    )


def resolved(experiment: Experiment) -> dict[str, Any]:
    """An experiment with every default filled in."""
    seeds: dict[str, list[int]] = {}
    for algorithm, seed in experiment.runs:
        seeds.setdefault(algorithm, []).append(seed)
    return {
        "problem": experiment.kind,
        "seeds": seeds,
        "settings": {
            folder: {
                **point.problem.model_dump(mode="json"),
                "options": {a: point.options[a] for a in seeds if a in point.options},
            }
            for folder, point in experiment.points.items()
        },
    }
