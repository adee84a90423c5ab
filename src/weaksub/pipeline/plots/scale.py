"""The values of a trace as they are drawn."""

import numpy as np
import pandas as pd

from weaksub.pipeline.tables.frames import read_frame

MAX_LOGARITHM = 20  # past e^20, all but the last steps of a curve would lie on the axis


def read_drawn(
    trace: str, summary: str, logarithmic: str | None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The trace and the summary. A stored logarithm becomes f itself, unless f is huge."""
    steps, facts = read_frame(trace, "value"), read_frame(summary, "ground_truth")
    if logarithmic and steps["value"].max() <= MAX_LOGARITHM:
        return steps.assign(value=np.exp(steps["value"])), facts.assign(measure=logarithmic)
    return steps, facts
