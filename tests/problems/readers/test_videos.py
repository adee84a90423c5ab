"""Each test film shows its own time: second s is a grey of 10·s, with a red top left corner."""

import struct
from fractions import Fraction

import av
import numpy as np
import pytest
from pytest import approx

from weaksub.problems.base import Inputs
from weaksub.problems.readers import video
from weaksub.problems.video import Video


def clock(time, shape=(48, 64)):
    pixels = np.full((*shape, 3), 10 * int(time), np.uint8)
    pixels[:16, :16] = 255, 0, 0
    return pixels


def film(path, times, picture=clock, codec="mpeg4", rate=25, **options):
    with av.open(str(path), "w", options=options) as container:
        stream = container.add_stream(codec, rate=rate, options={"qmax": "2", "g": "1"})
        stream.height, stream.width, _ = picture(0).shape
        stream.codec_context.time_base = unit = Fraction(1, 30_000)
        for time in times:
            frame = av.VideoFrame.from_ndarray(picture(time), format="rgb24")
            frame.pts, frame.time_base = round(time / unit), unit
            container.mux(stream.encode(frame))
        container.mux(stream.encode())
    return path


def read(path, duration=None):
    notes = []
    times, frames = zip(*video.read_frames(path, 1, duration, notes.append), strict=True)
    assert [round(frame[24, 32].mean() / 10) for frame in frames] == [int(t) for t in times]
    return list(times), frames, notes


def patch(path, marker, offset, replacement):
    content = bytearray(path.read_bytes())
    at = content.index(marker) + offset
    content[at : at + len(replacement)] = replacement
    path.write_bytes(content)


@pytest.mark.parametrize("suffix", ["mp4", "mkv"])
@pytest.mark.parametrize("rate", [1, 4, Fraction(30_000, 1001), 120])
def test_one_frame_a_second_at_any_rate(tmp_path, rate, suffix):
    stamps = [i / rate for i in range(int(12 * rate))]
    times, _, notes = read(film(tmp_path / f"a.{suffix}", stamps, rate=rate))
    assert times == approx(list(range(12)), abs=0.034)
    assert notes == []


@pytest.mark.parametrize("suffix", ["mp4", "mkv"])
def test_a_variable_rate_and_a_header_that_lies_about_it(tmp_path, suffix):
    stamps = [*np.arange(0, 3, 0.02), 3.5, 7.25, 8, 8.5, 9]
    times, *_ = read(film(tmp_path / f"a.{suffix}", stamps, rate=25))
    assert times == approx([0, 1, 2, 3.5, 7.25, 8, 9], abs=1e-3)


@pytest.mark.parametrize("claimed", [3, 600])
def test_a_header_that_lies_about_the_length(tmp_path, claimed):
    path = film(tmp_path / "a.mkv", np.arange(0, 10, 0.5), rate=2)
    patch(path, b"\x44\x89\x88", 3, struct.pack(">d", 1000 * claimed))
    times, _, notes = read(path)
    assert times == list(range(10))
    assert ["read 10.0 s of the 600.0 s" in note for note in notes] == [True] * (claimed > 10)


def test_a_truncated_file_says_how_much_was_read(tmp_path):
    path = film(tmp_path / "a.mp4", np.arange(0, 20, 0.25), rate=4, movflags="faststart")
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    times, _, [note] = read(path)
    assert 5 < len(times) < 12
    assert "s of the 20.0 s that its header states; the file is truncated" in note


def test_a_rotated_film_is_upright(tmp_path):
    path = film(tmp_path / "a.mp4", range(3), lambda t: np.rot90(clock(t, (64, 48))).copy(), rate=1)
    quarter_turn = struct.pack(">5i", 0, 1 << 16, 0, -1 << 16, 0)
    patch(path, b"tkhd", 44, quarter_turn)
    _, frames, _ = read(path)
    assert frames[0].shape == (64, 48, 3)
    assert frames[0][4, 4] == approx([255, 0, 0], abs=8)


def test_duration_and_the_limit(tmp_path, monkeypatch):
    path = film(tmp_path / "a.mp4", range(10), rate=1)
    monkeypatch.setattr(video, "MAX_HOURS", 5 / 3600)
    times, _, [note] = read(path, duration=4)
    assert times == [0, 1, 2, 3]
    assert "only the first 4 s" in note
    with pytest.raises(ValueError, match="longer than the limit"):
        read(path)


def test_a_file_that_is_no_video_is_named(tmp_path):
    (path := tmp_path / "a.mp4").write_text("not a film")
    with pytest.raises(ValueError, match=r"a\.mp4: 0 s could be read"):
        read(path)


def prepared(path, **settings):
    instance = Video(source=str(path), **settings).prepare(Inputs([path], pytest.fail))
    return instance.objective.build(), instance.matroid.build(), instance.labels


@pytest.mark.parametrize(("segment", "rank"), [(4, 3), (5, 3), (25, 1)])
def test_a_short_last_segment_gives_a_frame(tmp_path, segment, rank):
    _, matroid, labels = prepared(film(tmp_path / "a.mp4", range(12), rate=1), segment=segment)
    assert (matroid.rank, labels[0], labels[-1]) == (rank, "0m00s", "0m11s")


def test_a_still_video_has_a_kernel_of_ones(tmp_path):
    objective, *_ = prepared(film(tmp_path / "a.mp4", range(6), lambda t: clock(5), rate=1))
    assert objective(range(6)) == approx(np.log(7))


def test_blank_frames_are_candidates_only_where_there_is_nothing_else(tmp_path):
    path = film(tmp_path / "a.mp4", range(6), lambda t: clock(t) * (t in (0, 2)), rate=1)
    _, matroid, _ = prepared(path, segment=3)
    assert [u for u in range(6) if matroid.is_independent([u])] == [0, 2, 3, 4, 5]
