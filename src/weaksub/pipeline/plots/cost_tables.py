"""Reads the tables of cost, with their values on the scale on which the figures show them.

With several algorithms, that scale is the ratio to the reference's mean on the same instance, as in
``comparison.csv``. Where a ratio has no meaning, the values stay as they are.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from weaksub.arrays import Floats, Mask
from weaksub.plotting import at_setting, read_table
from weaksub.plotting.text import capitalize

MAX_EXPONENT = 700  # e^710 overflows a float.


@dataclass(frozen=True)
class Costs:
    """An experiment's runs, which are numbered by their rows in ``runs.csv``.

    Attributes
    ----------
    runs
        That table, with ``value`` on the figure's scale.
    improvements
        For each run, the queries and the values of its improvements, if they were read.
    seconds
        Each run's processor time, if it was read.
    is_relative
        Whether the values are ratios to the reference.
    """

    runs: pd.DataFrame
    summary: pd.DataFrame
    swept: list[str]
    instances: list[str]
    reference: str
    improvements: list[tuple[Floats, Floats]]
    seconds: Floats
    is_relative: bool

    @property
    def option_columns(self) -> list[str]:
        """The swept columns that are options of algorithms."""
        return [column for column in self.swept if column.startswith("options.")]

    @property
    def panel_columns(self) -> list[str]:
        """The swept columns that are neither options nor instances."""
        return [c for c in self.swept if c not in self.option_columns and c not in self.instances]

    def label(self, setting: Mapping[str, str], adjective: str, reference_label: str) -> str:
        """Return what the values are, at one setting."""
        rows = at_setting(self.summary, setting)
        if self.is_relative:
            quantity = rows["logarithm_of"].iloc[0] or "value"
            return capitalize(f"{adjective}{quantity} relative to {reference_label}")
        measure = rows["measure"].iloc[0] if rows["measure"].nunique() == 1 else "value"
        return capitalize(f"{adjective}{measure}")


def read_costs(
    runs: str,
    summary: str,
    swept: list[str],
    instances: list[str],
    reference: str,
    progress: str | None = None,
    timing: str | None = None,
) -> Costs:
    """Read the tables at these paths."""
    summary_rows = read_table(summary)
    run_rows = _read(runs, swept, "value", "value_queries", "first_full_at")
    point = ["experiment", *swept]
    facts = summary_rows[[*point, "logarithm_of"]].drop_duplicates(point)
    is_logarithm = (run_rows[point].merge(facts, how="left")["logarithm_of"] != "").to_numpy()

    # The reference's mean is that of the quantity itself, where the values are its logarithm.
    values = run_rows["value"].to_numpy()
    point_of_run = run_rows.groupby(point, sort=False).ngroup()
    of_reference = run_rows["value"].where(run_rows["algorithm"] == reference)
    shifts = np.where(is_logarithm, of_reference.groupby(point_of_run).transform("max"), 0)
    plain = pd.Series(_without_logarithms(of_reference.to_numpy(), is_logarithm, shifts))
    units = plain.groupby(point_of_run).transform("mean").to_numpy()
    has_rival = run_rows["algorithm"].nunique() > 1
    is_relative = bool(has_rival and (units > 0).all() and (values[~is_logarithm] >= 0).all())

    def on_scale(values: Floats, run: pd.Index) -> Floats:
        if not is_relative:
            return values
        return _without_logarithms(values, is_logarithm[run], shifts[run]) / units[run]

    improvements = []
    if progress:
        rows = _read(progress, swept, "value", "value_queries")
        # Both tables list the runs in the same order.
        run_of_row = pd.Index(rows.groupby([*point, "algorithm", "seed"], sort=False).ngroup())
        starts = np.flatnonzero(np.diff(run_of_row)) + 1
        queries = np.split(rows["value_queries"].to_numpy(), starts)
        scaled = np.split(on_scale(rows["value"].to_numpy(), run_of_row), starts)
        improvements = list(zip(queries, scaled, strict=True))
    seconds = np.zeros(0)
    if timing:
        seconds = read_table(timing, "cpu_seconds")["cpu_seconds"].to_numpy()

    run_rows["value"] = on_scale(values, run_rows.index)
    return Costs(
        run_rows, summary_rows, swept, instances, reference, improvements, seconds, is_relative
    )


def _read(path: str, swept: list[str], *float_columns: str) -> pd.DataFrame:
    """Read a table in which a swept column, such as "size", may have been renamed."""
    table = read_table(path, *float_columns)
    for column in swept:
        if f"{column}_setting" in table and column not in float_columns:
            table[column] = table[f"{column}_setting"]
    return table


def _without_logarithms(values: Floats, is_logarithm: Mask, shifts: Floats) -> Floats:
    """Return the values, with e^(value - shift) in place of each that is a logarithm."""
    exponents = np.where(is_logarithm, values - shifts, 0)
    return np.where(is_logarithm, np.exp(np.minimum(exponents, MAX_EXPONENT)), values)
