"""A video summary with one frame from each segment (section 3.2 of the paper).

The elements are the *candidates*: frames that are taken from the video at a regular interval, by
default one a second. The video is cut into *segments* of equal length, and a summary holds one
candidate from each segment. A *blank* frame, such as a fade to black, is *barred* from the summary
unless its segment has no other frame.

Each candidate is described by a vector of features, and a Gaussian kernel K on those vectors says
how alike two candidates are. There are two objectives for a set S of candidates:

- The paper's *determinant*, stored as log det(I + K_S), rewards frames that differ from each other.
- *Coverage*, also known as facility location, rewards frames that resemble the rest of the video.
"""

from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from weaksub.arrays import Floats, Indices, Mask
from weaksub.matroids.quotas import quota_matroid
from weaksub.notes import Note
from weaksub.objectives.facility_location import FacilityLocation
from weaksub.objectives.log_determinant import LogDeterminant
from weaksub.problems.base import Inputs, OneFileProblem, limited, own_setting
from weaksub.problems.declarations import Declarations, Picture
from weaksub.problems.instance import Instance, Recipe
from weaksub.problems.settings import Location, Real, Text, Whole, number_or

PUBLIC_SOURCE = "big_buck_bunny"

# Video files round their time stamps to milliseconds, so a frame that should start a segment can be
# stamped just before it. This many seconds are added to a time before it is rounded down.
TIME_TOLERANCE = 1e-3

_PositiveReal = Annotated[Real, Field(gt=0)]


class Video(OneFileProblem):
    """The choice of one frame from each segment of a video, as a summary of the video.

    The parameters are the fields below, each of which has a description.

    Examples
    --------
    >>> from weaksub.problems.video import Video
    >>> problem = Video(source="films/holiday.mp4", segment=60, objective="coverage")
    >>> problem.own_files(), problem.dataset()
    (['films/holiday.mp4'], 'holiday.mp4')
    """

    public = PUBLIC_SOURCE
    steps = "frames chosen"
    caption = (
        "Each algorithm summarizes the video by one frame from each of its segments. The curves "
        "show the value of the frames chosen so far, and higher is better."
    )
    pictures = (
        Picture(
            "frames",
            "weaksub.problems.video.figure",
            "These are the frames that each algorithm chose to summarize the video, in time "
            "order. A randomized algorithm shows its median run.",
            paper="3 to 5",
        ),
    )
    declarations = Declarations(
        title="A summary of a video",
        claims="weaksub.problems.video.claims:CLAIMS",
        resources="weaksub.problems.video.resources:estimate",
        measure_settings=("objective",),
        network_only_prepares=True,
    )

    source: Location = Field(
        default=PUBLIC_SOURCE,
        description="The video is the public film `big_buck_bunny`, or the file at this path.",
    )
    duration: Real | None = Field(
        default=None,
        gt=0,
        description="Only this many seconds are read, from the start. By default all are read.",
    )
    interval: Real = Field(
        default=1.0,
        ge=0.01,
        description="The first frame in each interval of this many seconds is a candidate.",
    )
    segment: Real = Field(
        default=25.0,
        gt=0,
        description="One frame is chosen from each segment of this many seconds.",
    )
    objective: Literal["determinant", "coverage"] = Field(
        default="determinant",
        description="The paper's `determinant` favours frames that differ from each other. "
        "`coverage`, the facility location on the same kernel, favours typical frames.",
    )
    features: Text = Field(
        default="colour",
        description="With `colour`, a frame is described by its colours on a grid. Any other value "
        "names a timm model, whose pooled features describe it. That needs the extra `image`.",
    )
    grid: Whole = Field(
        default=8,
        ge=1,
        le=32,
        description="With `colour`, a frame's features are its mean RGB colours, from 0 to 1, in "
        "the cells of a grid with this many rows and columns.",
    )
    bandwidth: Annotated[_PositiveReal | Literal["median"], number_or("median")] = Field(
        default="median",
        description="The Gaussian kernel has this bandwidth. `median` stands for the median "
        "distance between the features of two frames.",
    )
    blank: Real = Field(
        default=0.06,
        ge=0,
        le=1,
        description="A frame is blank if each colour, from 0 to 1, has a lower standard deviation "
        "than this. It is then chosen only if its whole segment is blank. 0 admits all frames.",
    )
    select: Whole | None = Field(
        default=None,
        ge=1,
        description="At most this many frames are chosen. The data stay as they are.",
    )

    def network(self) -> str | None:
        """Return the timm model that describes the frames, or None if their colours do."""
        return None if self.features in ("colour", "color") else self.features

    def paper_figure(self) -> str:
        """Return the number of the paper's figure. The paper has none for coverage."""
        return "2" if self.objective == "determinant" else ""

    def prepare(self, inputs: Inputs) -> Instance:
        """Read the video, and return the choice among its candidate frames as an instance.

        The instance's extras hold a thumbnail of each candidate, for the figure: ``jpegs`` has the
        bytes of all the JPEG files in a row, and ``ends`` has the offset at which each file ends.
        """
        # OpenCV and PyAV are slow to import, and reading a config should not wait for them.
        from weaksub.problems.video.candidates import read_candidates

        candidates = read_candidates(inputs, self.interval, self.duration, self.grid)
        times = candidates.times

        # These arrays have one entry for each candidate. Segments are numbered from 0.
        segments = ((times + TIME_TOLERANCE) // self.segment).astype(int)
        is_blank = candidates.contrasts < self.blank
        segment_has_content = np.isin(segments, segments[~is_blank])
        is_barred = is_blank & segment_has_content
        self._note_unusual_segments(segments, segment_has_content, inputs.files[0], inputs.note)

        if self.objective == "coverage":
            objective = Recipe.of(
                FacilityLocation.gaussian, features=candidates.features, bandwidth=self.bandwidth
            )
            measure = "coverage"
            logarithm_of = None
        else:
            objective = Recipe.of(
                LogDeterminant.gaussian, features=candidates.features, bandwidth=self.bandwidth
            )
            measure = "log determinant"
            logarithm_of = "determinant"

        select = own_setting(self, Video, "select")
        return Instance(
            objective=objective,
            matroid=limited(_one_frame_per_segment(segments, is_barred), select, inputs.note),
            labels=[
                _time_label(time, with_hundredths=self.interval < 1) for time in times.tolist()
            ],
            measure=measure,
            logarithm_of=logarithm_of,
            baselines={
                "middle_frame": _evenly_spaced(_middle_frames(times, segments, is_barred), select)
            },
            extras={"jpegs": candidates.jpegs, "ends": candidates.jpeg_ends},
        )

    def _note_unusual_segments(
        self, segments: Indices, segment_has_content: Mask, path: Path, note: Note
    ) -> None:
        """Tell the user if segments are empty or wholly blank, or if there is only one segment.

        For each candidate, in time order, the arrays give its segment, and whether that segment
        has a frame that is not blank.
        """
        segment_count = segments[-1] + 1
        # A segment has no candidate if the video holds one picture, such as a slide, throughout.
        empty_count = segment_count - len(set(segments))
        if empty_count:
            note(f"{path}: {empty_count} segments have no new frame, and give none")
        blank_count = len(set(segments[~segment_has_content]))
        if blank_count:
            note(f"{path}: {blank_count} segments are all `blank`, but give a frame")
        if segment_count == 1:
            note(
                f"{path} is no longer than one `segment` of {self.segment:g} s, "
                "so its summary is a single frame"
            )

    def evaluate(self, instance: Instance, selected: list[int]) -> dict[str, float]:
        """Return the mean distance from a candidate to the nearest selected frame, by features.

        The lower it is, the better the summary represents the whole video.
        """
        # scikit-learn is slow to import, and reading a config should not wait for it.
        from sklearn.metrics import pairwise_distances_argmin_min

        features = instance.objective.arguments["features"].astype(float)
        _nearest, distances = pairwise_distances_argmin_min(features, features[selected])
        return {"distance_to_nearest": distances.mean()}


def _one_frame_per_segment(segments: Indices, is_barred: Mask) -> Recipe:
    """Return the recipe for the matroid that allows one frame of each segment and no barred one."""
    # Each segment is a group, with the default capacity of 1. The barred frames leave their
    # segments for one further group, whose capacity is 0.
    groups = np.where(is_barred, "blank", segments.astype(str))
    return Recipe.of(quota_matroid, groups=groups.tolist(), capacities={"blank": 0})


def _middle_frames(times: Floats, segments: Indices, is_barred: Mask) -> list[int]:
    """Return a summary that needs no algorithm: the middle frame of each segment.

    That is the candidate, among those not barred, whose time is nearest to halfway between the
    segment's first and last candidates. The arrays have an entry for each candidate, in time order.
    """
    later_segment_starts = np.flatnonzero(np.diff(segments)) + 1
    middle_frames = []
    for frames in np.split(np.arange(len(times)), later_segment_starts):
        middle_time = (times[frames[0]] + times[frames[-1]]) / 2
        distances = np.abs(times[frames] - middle_time)
        distances[is_barred[frames]] = np.inf
        middle_frames.append(int(frames[distances.argmin()]))
    return middle_frames


def _evenly_spaced(frames: list[int], count: int | None) -> list[int]:
    """Return all the frames, or the middle one of each of `count` equal stretches of them."""
    if count is None or count >= len(frames):
        return frames
    return [frames[int((stretch + 0.5) * len(frames) / count)] for stretch in range(count)]


def _time_label(time: float, with_hundredths: bool) -> str:
    """Return a time in seconds as a label such as "7m05s", or "7m05.25s" with hundredths.

    The usual "7:05" is avoided, since a spreadsheet would take it for a time of day.
    """
    total_hundredths = int(time * 100 + TIME_TOLERANCE * 100)
    total_seconds, hundredths = divmod(total_hundredths, 100)
    minutes, seconds = divmod(total_seconds, 60)
    if with_hundredths:
        return f"{minutes}m{seconds:02}.{hundredths:02}s"
    return f"{minutes}m{seconds:02}s"
