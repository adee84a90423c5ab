"""Looks at what earlier runs left in the working folder, which several configs may share."""

import json
from collections.abc import Sequence
from typing import Any

from weaksub.pipeline import layout
from weaksub.pipeline.planning.plan import Plan
from weaksub.pipeline.planning.provenance import options_at


def other_experiments(plan: Plan, names: Sequence[str]) -> list[str]:
    """Return the finished experiments, other than `names`, whose rows belong in our joined tables.

    Those are the ones that were made by a config with the same `name` as this one, or with none.
    """
    others = []
    for record in sorted(plan.root.glob(layout.PROVENANCE.format(experiment="*"))):
        name = record.parent.name
        if name in names or not plan.path(layout.TRACE, name).exists():
            continue
        if _recorded_config(plan, name).get("name") == plan.config.top.name:
            others.append(name)
    return others


def has_other_settings(plan: Plan, name: str) -> bool:
    """Return whether the experiment's provenance shows a setting or an option that has changed.

    A point that was added to the grid or removed from it is no change, as long as one stays. Nor
    is a setting that only one of the two knows, since releases add settings.
    """
    experiment = plan.experiments[name]
    recorded = _recorded_config(plan, name).get("experiments", {}).get(name, {})
    earlier_points = recorded.get("settings", {})
    if earlier_points and experiment.points.keys().isdisjoint(earlier_points):
        return True
    for folder, before in earlier_points.items():
        if folder not in experiment.points:
            continue
        point = experiment.points[folder]
        now = {**point.problem.model_dump(mode="json"), "options": options_at(experiment, point)}
        if any(key in now and now[key] != value for key, value in before.items()):
            return True
    return False


def _recorded_config(plan: Plan, name: str) -> dict[str, Any]:
    """Return the config in an experiment's provenance.json, or nothing if that cannot be read."""
    try:
        return json.loads(plan.path(layout.PROVENANCE, name).read_text("utf-8"))["config"]
    except (OSError, ValueError, KeyError):
        return {}
