from pathlib import Path
from pkgutil import resolve_name

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from weaksub.csv_files import CLAIM_COLUMNS, read_rows, write_rows
from weaksub.pipeline.claims.cases import read_cases
from weaksub.pipeline.claims.verdicts import Sampling, _note_on_plain_interval
from weaksub.pipeline.claims.verdicts import judge as judge_tables
from weaksub.problems.claims import COMMON, COMPARABLE, Claim, Claims, beats

CLOSE = "RRG and greedy are comparable"
WOBBLE = np.array([-1, -0.5, 0, 0.5, 1])  # its 95% interval is ±0.98


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("results/e").mkdir(parents=True)


def judge(claims, *arguments, **keywords):
    """Return the last row of each claim. `claims` is a Claims, or the name of a problem."""
    if isinstance(claims, str):
        claims = resolve_name(f"weaksub.problems.{claims}.claims:CLAIMS")
    return {row["claim"]: row for row in all_rows(claims, *arguments, **keywords)}


def all_rows(
    claims,
    instances,
    dataset="d",
    logarithm_of="",
    ties=(),
    marked=(),
    column="i",
    deterministic=("greedy", "exact"),
):
    """Each instance is {algorithm: f by step and seed}. `ties` are the ends of greedy's paths."""
    run = {"dataset": dataset}
    trace = [
        run | {"algorithm": name, "seed": seed, "step": step + 1, "value": value, column: i}
        for i, runs in enumerate(instances)
        for name, values in runs.items()
        for (step, seed), value in np.ndenumerate(np.atleast_2d(values))
    ]
    run |= {"algorithm": "greedy", "step": 1, "paths": "all", column: 0}
    paths = [run | {"path": path, "value": value} for path, value in enumerate(ties)]
    summary = [{"logarithm_of": logarithm_of, column: i} for i in range(len(instances))]
    write_rows(Path("results/e/trace.csv"), trace)
    write_rows(Path("results/e/ties.csv"), paths, [*run, "path", "value"])
    write_rows(Path("results/e/summary.csv"), summary)
    tables = [Path(f"results/e/{name}.csv") for name in ("trace", "summary", "ties")]
    randomized = [name for name in instances[0] if name not in deterministic]
    sampling = Sampling(marked, randomized, shared_seeds=False)
    rows = judge_tables(claims, "e", read_cases(*tables, [column]), sampling)
    write_rows(Path("claims.csv"), rows, CLAIM_COLUMNS)
    return read_rows("claims.csv")


def verdicts(kind, stand_in=False, **runs):
    found = judge(kind, [runs], "stand-in: x" if stand_in else "d")
    return {claim: row["verdict"] for claim, row in found.items()}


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
def test_the_video_is_judged_on_the_determinant(level):
    runs = {"greedy": [level], "rrg": level - 0.2 + WOBBLE / 1e6}
    row = judge("video", [runs], logarithm_of="determinant")[CLOSE]
    assert (row["verdict"], float(row["estimate"])) == ("fails", approx(np.expm1(-0.2), abs=1e-5))
    assert "the paper's" in row["note"]


def test_greedy_is_judged_by_its_mean_over_a_tie():
    runs = {"greedy": [100], "rrg": 100 + WOBBLE}
    assert judge("video", [runs])[CLOSE]["verdict"] == "holds"
    row = judge("video", [runs], ties=[100, 125, 150])[CLOSE]
    assert (row["verdict"], float(row["estimate"])) == ("fails", approx(-0.2))
    assert "all 3 paths through its ties: 125, from 100 to 150" in row["note"]


def test_across_instances_the_instance_is_the_unit():
    """Many seeds make each instance certain, but the instances disagree."""
    leads = np.array([-12, -6, 0, 0, 6, 12])
    instances = [{"greedy": [100], "rrg": 100 + x + np.tile(WOBBLE, 20)} for x in leads]
    row = judge(COMMON, instances, marked=["i"])[CLOSE]
    expected = stats.ttest_1samp(leads / 100, 0).confidence_interval()
    assert (float(row["low"]), float(row["high"])) == approx(tuple(expected))
    assert [row[column] for column in ("scope", "instances", "agree", "verdict")] == [
        *("instances", "6", "2", "inconclusive")
    ]
    assert judge("video", instances[:4], marked=["i"])[CLOSE]["verdict"] == "not tested"


@pytest.mark.parametrize("marked", [[], ["i"]])
def test_no_interval_of_a_probability_leaves_its_range(marked):
    peaks = np.array([0.01, 0.99, 0.98, 0.97, 0.99])
    instances = [{"random": np.roll(peaks, 1) * p, "greedy": [1.0]} for p in peaks[::-1]]
    found = judge("image", instances if marked else instances[:1], marked=marked)
    assert [float(found["random stays near zero"][end]) for end in ("low", "high")] == [0, 1]
    assert -1 <= float(found["greedy beats random"]["low"]) <= 0
    assert marked or "by a plain t interval it fails" in found["random stays near zero"]["note"]
    assert float(found["greedy beats random"]["high"]) == 1


@pytest.mark.parametrize("marked", [[], ["i"]])
@pytest.mark.parametrize(("lowest", "highest"), [(0, 100), (-3, 5), (2, 4)])
def test_any_finite_range_gives_a_probabilitys_interval_in_its_own_units(marked, lowest, highest):
    peaks = np.array([0.01, 0.99, 0.98, 0.97, 0.99])

    def interval(lowest, highest):
        instances = [
            {"random": lowest + (highest - lowest) * np.roll(peaks, 1) * p, "greedy": [highest]}
            for p in peaks[::-1]
        ]
        claims = Claims((beats("greedy", "random"),), value_range=(lowest, highest))
        row = all_rows(claims, instances if marked else instances[:1], marked=marked)[-1]
        return np.array([float(row["low"]), float(row["high"])])

    assert interval(lowest, highest) == approx((highest - lowest) * interval(0, 1))


def test_a_ratio_stays_within_what_a_positive_range_allows():
    claims = Claims((COMPARABLE,), value_range=(2, 4))
    [row] = all_rows(claims, [{"rrg": [2, 4], "greedy": [2]}])
    assert (float(row["low"]), float(row["high"])) == (-0.5, 1)


@pytest.mark.parametrize(
    ("exact", "verdict"), [(11, "holds"), (10, "fails"), (10 + 1e-14, "fails"), (9, "fails")]
)
def test_deterministic_algorithms_need_no_seeds(exact, verdict):
    [row] = all_rows(Claims((beats("exact", "greedy"),)), [{"exact": [exact], "greedy": [10]}])
    assert (row["verdict"], row["runs"], row["low"]) == (verdict, "", row["high"])


def test_one_run_of_a_plug_in_is_enough_only_if_it_is_deterministic():
    claims = Claims((beats("mine:Best", "rrg"),))
    runs = [{"mine:Best": [20], "rrg": 10 + WOBBLE}]
    [row] = all_rows(claims, runs, deterministic=["mine:Best"])
    assert (row["claim"], row["verdict"], row["runs"]) == ("mine:Best beats RRG", "holds", "5")
    assert all_rows(claims, runs)[0]["note"] == "fewer than 5 runs"


def test_a_swept_option_repeats_only_the_claims_about_its_algorithm():
    claims = Claims((beats("mine:f", "random"), beats("greedy", "random")))
    settings = [{"mine:f": x + WOBBLE, "greedy": [9], "random": WOBBLE} for x in (-9, 9)]
    rows = all_rows(claims, settings, column="options.mine:f.depth")
    assert [(row["claim"], row["setting"], row["verdict"]) for row in rows] == [
        ("mine:f beats random", "options.mine:f.depth = 0", "fails"),
        ("greedy beats random", "", "holds"),
        ("mine:f beats random", "options.mine:f.depth = 1", "holds"),
    ]


def test_an_algorithm_that_stops_early_keeps_its_value():
    claims = Claims((beats("mine:f", "random", every_step=True),))
    runs = {"mine:f": [9 + WOBBLE, 10 + WOBBLE], "random": [WOBBLE, WOBBLE, 20 + WOBBLE]}
    [row] = all_rows(claims, [runs])
    assert (row["verdict"], row["quantity"]) == ("fails", "difference in f at step 3")


def test_the_worst_step_decides_an_upper_threshold_too():
    def every_step(random):
        return random, np.zeros((len(random), 1))

    claim = Claim("low", ("random",), every_step, "f({S}) at {step}", above=-np.inf, below=5)
    [row] = all_rows(Claims((claim,)), [{"random": [WOBBLE, 5 + WOBBLE, 1 + WOBBLE]}])
    assert (row["verdict"], row["quantity"]) == ("inconclusive", "f({S}) at 2")


def test_samples_of_the_wrong_shape_are_refused():
    claim = Claim("flat", ("random",), lambda random: (random[-1], 0), "f")
    with pytest.raises(ValueError, match=r"claim 'flat'.*\(steps, runs\)"):
        all_rows(Claims((claim,)), [{"random": WOBBLE}])


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Claim("c", "rrg", max, "f"), "tuple of one or more names"),
        (lambda: Claim("c", ("rrg",), max, "f", below=0), "nothing is above 0 and below 0"),
        (lambda: Claim("c", ("rrg",), max, "f", kind="ratio"), "kind must be one of"),
        (lambda: Claims((COMPARABLE, COMPARABLE)), "two claims have the text"),
        (lambda: Claims((), value_range=(0, np.inf)), "finite and increasing"),
    ],
)
def test_a_senseless_claim_is_refused(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()


def test_the_note_on_a_plain_interval_is_a_sentence():
    assert _note_on_plain_interval("holds") == "by a plain t interval it holds"
    assert _note_on_plain_interval("inconclusive") == "by a plain t interval it is inconclusive"
