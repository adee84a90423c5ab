"""The figure of time: each algorithm's final value, against the processor time that it took."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from weaksub.arrays import Floats
from weaksub.pipeline.plots.cost import draw_tracks
from weaksub.pipeline.plots.cost_tables import Costs, read_costs
from weaksub.plotting import AlgorithmStyle


def draw(
    runs: str,
    timing: str,
    summary: str,
    swept: list[str],
    instances: list[str],
    reference: str,
    styles: Mapping[str, AlgorithmStyle],
) -> Figure:
    """Return the figure. `weaksub.plotting` describes the arguments."""
    costs = read_costs(runs, summary, swept, instances, reference, timing=timing)
    return draw_tracks(costs, _mean_point, "CPU seconds", "final ", "", styles)


def _mean_point(costs: Costs, runs: pd.DataFrame) -> tuple[Floats, Floats]:
    return np.array([costs.seconds[runs.index].mean()]), np.array([runs["value"].mean()])
