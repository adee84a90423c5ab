import numpy as np
import pytest
from pytest import approx
from scipy import stats

from weaksub.pipeline.jobs import claims as claims_job
from weaksub.pipeline.tables.claims import difference, judge
from weaksub.pipeline.tables.files import read_rows, write_rows

WOBBLE = np.array([-1, -0.5, 0, 0.5, 1])  # its 95% interval is ±0.98


def verdicts(kind, stand_in=False, **runs):
    runs = {name: np.atleast_2d(values) for name, values in runs.items()}
    return {row["claim"]: row["verdict"] for row in judge(kind, runs, stand_in)}


def test_the_intervals_match_scipy(rng):
    a, b = rng.normal(5, 1, 10), rng.normal(3, 4, 7)
    found = difference(a, b, "")
    welch = stats.ttest_ind(a, b, equal_var=False).confidence_interval()
    assert (found.low, found.high) == approx(tuple(welch))
    found = difference(a, np.array([2.0]), "")
    assert (found.low, found.high) == approx(
        tuple(stats.ttest_1samp(a - 2, 0).confidence_interval())
    )


@pytest.mark.parametrize(
    ("rrg", "verdict"),
    [(103, "holds"), (97, "holds"), (95, "inconclusive"), (93, "fails"), (107, "fails")],
)
def test_comparable_is_within_five_per_cent(rrg, verdict):
    found = verdicts("regression", rrg=rrg + WOBBLE, greedy=[100], random=WOBBLE)
    assert found["RRG and greedy are comparable"] == verdict


@pytest.mark.parametrize(("random", "verdict"), [(8, "holds"), (10, "inconclusive"), (12, "fails")])
def test_beats(random, verdict):
    found = verdicts("video", rrg=10 + WOBBLE, greedy=[10], random=random + WOBBLE)
    assert found["RRG beats random"] == found["greedy beats random"] == verdict


def test_on_the_splice_data_one_bad_step_decides():
    random = [5 + WOBBLE, 10 + WOBBLE, 15 + WOBBLE]
    found = verdicts(
        "splice", rrg=np.add(random, [[9], [0], [9]]), greedy=[[9], [7], [99]], random=random
    )
    assert found["RRG beats random at every step"] == "inconclusive"
    assert found["greedy beats random at every step"] == "fails"


@pytest.mark.parametrize(("peak", "verdict"), [(0.02, "holds"), (0.5, "fails")])
def test_random_must_stay_near_zero_at_every_step(peak, verdict):
    found = verdicts("image", random=[peak + WOBBLE / 100, 0 * WOBBLE])
    assert found["random stays near zero"] == verdict
    assert found["RRG beats greedy"] == "not tested"


def test_stand_ins_and_few_runs_are_not_tested():
    runs = {"rrg": 100 + WOBBLE, "greedy": [100], "random": WOBBLE}
    assert set(verdicts("video", **runs).values()) == {"holds"}
    assert set(verdicts("video", stand_in=True, **runs).values()) == {"not tested"}
    found = verdicts("video", **runs | {"random": WOBBLE[:4]})
    assert list(found.values()) == ["not tested", "not tested", "holds"]


@pytest.mark.parametrize("level", [8, 5000])
def test_the_video_is_judged_on_the_determinant(tmp_path, monkeypatch, level):
    monkeypatch.chdir(tmp_path)
    (folder := tmp_path / "results" / "v").mkdir(parents=True)
    runs = [("greedy", 0, level), *(("rrg", s, level - 0.2 + s / 1e6) for s in range(5))]
    rows = [{"dataset": "d", "algorithm": a, "seed": s, "step": 1, "value": v} for a, s, v in runs]
    write_rows(folder / "trace.csv", rows)
    write_rows(folder / "summary.csv", [{"logarithm_of": "determinant"}])
    about = {"experiment": "v", "kind": "video", "swept": []}
    claims_job.main(tmp_path / "claims.csv", [about])
    row = read_rows(tmp_path / "claims.csv")[-1]
    assert (row["verdict"], float(row["estimate"])) == ("fails", approx(np.expm1(-0.2), abs=1e-5))
    assert "not the paper's" in row["note"]
