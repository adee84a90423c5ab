"""The frames that each algorithm chose as a video's summary: figures 3 to 5 of the paper.

Each algorithm gets a block of thumbnails in time order, from its run with the median final value.
"""

import io
import math
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure, SubFigure
from PIL import Image

from weaksub.plotting import (
    AlgorithmStyle,
    MedianRun,
    add_heading,
    at_setting,
    median_runs,
    read_table,
    wrap,
)
from weaksub.plotting.page import characters_in, figure_width, height_of_lines
from weaksub.problems import Instance, load

FRAMES_PER_ROW = 9
MAX_FRAMES = 36  # of one algorithm
MAX_ASPECT_RATIO = 2  # A taller frame (height / width) is shrunk, and makes its row no higher.
MAX_LOGARITHM = 20  # e^20 has nine digits. A title gives any larger value as its logarithm.

# Sizes in inches. A thumbnail is about one inch wide.
FIGURE_WIDTH = 9.6
MIN_FRAME_WIDTH = 0.53

TITLE_CHARACTERS = 110  # A block's title has room for so many.


def draw(
    trace: str,
    instance: str,
    setting: dict[str, str],
    styles: Mapping[str, AlgorithmStyle],
    ties: str | None = None,
) -> Figure:
    """Return the figure for one setting. `weaksub.plotting` describes the arguments."""
    video = load(Path(instance))
    thumbnails = _thumbnails(video)
    rows = at_setting(read_table(trace, "value"), setting)
    runs = median_runs(rows, styles)

    figure_inches = figure_width(FIGURE_WIDTH)
    per_row = min(int(figure_inches / MIN_FRAME_WIDTH), FRAMES_PER_ROW)
    longest_run = max(len(run.rows) for run in runs)
    rows_per_block = math.ceil(min(longest_run, MAX_FRAMES) / per_row)
    width, height = Image.open(io.BytesIO(thumbnails[0])).size
    frame_height = min(height / width, MAX_ASPECT_RATIO) * figure_inches / per_row
    line_length = characters_in(figure_inches)
    title_lines = math.ceil(TITLE_CHARACTERS / line_length)
    row_height = frame_height + height_of_lines(1.2)
    block_height = rows_per_block * row_height + height_of_lines(title_lines + 0.5)

    figure = Figure(figsize=(figure_inches, len(runs) * block_height + height_of_lines(3)))
    blocks = figure.subfigures(len(runs), squeeze=False)[:, 0]
    for block, run in zip(blocks, runs, strict=True):
        frames = _frames_to_show(run)
        title = f"{styles[run.algorithm].label}: {run.description}; {_describe_value(run, video)}"
        if len(frames) < len(run.rows):
            title += f"; {len(frames)} of {len(run.rows):,} frames"
        if ties and run.algorithm == "greedy":
            title += _about_ties(at_setting(read_table(ties, "value"), setting), video)
        block.suptitle(wrap(title, line_length), x=0.005, ha="left")
        _show_frames(block, frames, thumbnails, (rows_per_block, per_row))
    add_heading(figure, rows, setting=setting)
    return figure


def _thumbnails(video: Instance) -> list[bytes]:
    """Return the JPEG file of each candidate frame, indexed by the frame's element."""
    # The instance holds all the files end to end in one array, and the position where each ends.
    jpegs = np.split(video.extras["jpegs"], video.extras["ends"][:-1])
    return [jpeg.tobytes() for jpeg in jpegs]


def _frames_to_show(run: MedianRun) -> pd.DataFrame:
    """Return the run's rows in time order, thinned evenly if there are more than MAX_FRAMES."""
    frames = run.rows.sort_values("element")
    positions = np.linspace(0, len(frames) - 1, min(len(frames), MAX_FRAMES))
    return frames.iloc[positions.round().astype(int)]


def _describe_value(run: MedianRun, video: Instance) -> str:
    """Return the run's final value with its name, such as "determinant 2,980.1"."""
    value = run.rows["value"].iloc[-1]
    if video.logarithm_of and value < MAX_LOGARITHM:
        return f"{video.logarithm_of} {math.exp(value):,.1f}"
    return f"{video.measure} {value:,.2f}"


def _about_ties(paths: pd.DataFrame, video: Instance) -> str:
    """Return a clause on why greedy's value here is not that of its curve, if it met ties."""
    finals = paths.groupby("path")["value"].last().to_numpy()
    if len(finals) < 2:
        return ""
    if video.logarithm_of and finals.max() < MAX_LOGARITHM:
        finals = np.exp(finals)
    return f" on this path through its ties, and {finals.mean():,.1f} over {len(finals):,} paths"


def _show_frames(
    block: SubFigure, frames: pd.DataFrame, thumbnails: list[bytes], shape: tuple[int, int]
) -> None:
    """Fill a block with a grid of the frames' thumbnails, each under its label."""
    grid = block.subplots(*shape, squeeze=False)
    for axes in grid.flat:
        axes.set_axis_off()
    # The last cells of the grid may stay empty.
    for axes, element, label in zip(grid.flat, frames["element"], frames["label"], strict=False):
        axes.imshow(Image.open(io.BytesIO(thumbnails[element])))
        axes.set_title(label, size="small", pad=2)
