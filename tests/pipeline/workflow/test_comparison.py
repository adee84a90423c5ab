"""The tables and figures by which algorithms are compared, against the runs' own traces."""

import re
import xml.etree.ElementTree as ET

import pandas as pd
import pytest
from matplotlib.figure import Figure
from pytest import approx
from scipy import stats

from project import SMALL, Project
from weaksub.pipeline.config.parsing import parse
from weaksub.pipeline.plots.saving import _save
from weaksub.problems.settings import ConfigError

pytestmark = pytest.mark.xdist_group("comparison")
VARIANTS = {"coarse": {"algorithm": "stochastic_greedy", "epsilon": 0.6, "label": "50% & less"}}


@pytest.fixture(scope="module")
def compared(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("compared"))
    study = SMALL | {"matroid": "uniform", "select": 4, "sweep": {"instance_seed": [0, 1, 2]}}
    project.configure(
        {"study": study},
        seeds=1,
        algorithms=["greedy", "coarse"],
        variants=VARIANTS,
        figures={"width": 3.25, "titles": False},
    )
    project.said = project.run("study")
    return project


def table(project, name):
    return pd.read_csv(project / f"results/study/{name}.csv")


def test_the_cost_of_each_run_agrees_with_its_trace(compared):
    keys = ["algorithm", "instance_seed"]
    runs = table(compared, "runs").set_index(keys).sort_index()
    assert runs["value"].equals(table(compared, "trace").groupby(keys)["value"].last())
    assert runs.loc["greedy", "value_queries"].tolist() == [16 + 15 + 14 + 13] * 3
    progress = table(compared, "progress").groupby(keys).last()
    assert progress["value"].tolist() == approx(runs["value"].tolist())
    assert (progress["value_queries"] <= runs["value_queries"]).all()
    assert len(table(compared, "timing")) == 6


def test_the_ratio_is_over_instances_and_its_interval_is_no_narrower_than_students(compared):
    values = table(compared, "runs").pivot(
        index="instance_seed", columns="algorithm", values="value"
    )
    ratios = values["coarse"] / values["greedy"]
    row = table(compared, "comparison").set_index("algorithm").loc["coarse"]
    low, high = stats.t.interval(0.95, 2, ratios.mean(), stats.sem(ratios))
    assert row["ratio"] == approx(ratios.mean())
    assert row["low"] <= low + 1e-9 < high - 1e-9 <= row["high"]
    assert row["losses"] == (ratios < 1 - 1e-9).sum()
    assert "Relative to greedy, over instances" in compared.said


def test_a_label_stays_text_in_latex(compared):
    assert r"50\% \& less" in (compared / "results/study/comparison.tex").read_text()


@pytest.mark.parametrize("name", ["study_sweep", "study_cost", "study_time"])
def test_a_figure_has_the_width_of_a_column(compared, name):
    box = re.search(rb"/MediaBox \[ 0 0 (\S+)", (compared / f"figures/{name}.pdf").read_bytes())
    assert float(box[1]) == approx(3.25 * 72)


@pytest.mark.parametrize(
    ("top", "experiment", "message"),
    [
        ({"variants": {"greedy": {"algorithm": "rrg"}}}, {}, "would shadow an algorithm"),
        ({"variants": {"v": {"algorithm": "rrg", "epsilon": 1}}}, {}, "epsilon"),
        ({}, {"reference": "pareto"}, "reference"),
        ({}, {"sweep": {"alpha": [0.1, 0.2]}, "sweep_figure": {"x": "noise"}}, "noise"),
        ({}, {"sweep_figure": {"x": "noise"}}, "has no `sweep`"),
        (
            {},
            {"sweep": {"noise": [0, 1]}, "sweep_figure": {"x": "noise", "log_x": True}},
            "noise is 0, and must be a number above 0",
        ),
        ({}, {"sweep": {"noise": [1, 2]}, "instances": ["alpha"]}, "'alpha' is no swept setting"),
    ],
)
def test_a_mistake_in_the_keys_of_a_comparison_is_named(top, experiment, message):
    with pytest.raises(ConfigError, match=message):
        parse({**top, "experiments": {"a": SMALL | experiment}})


@pytest.mark.filterwarnings("ignore")
def test_a_control_character_leaves_an_svg_file_valid():
    figure = Figure()
    figure.suptitle("red \x1b[31m")
    [content], _ = _save(figure, ["svg"])
    assert ET.fromstring(content).tag.endswith("svg")
