"""No run replaces or deletes a file of the user's, and finished runs are not made again."""

import shutil

import pytest

from project import SMALL, Project
from weaksub.pipeline.config.files import read_yaml
from weaksub.problems.settings import ConfigError

TABLE = "a,b,y\n" + "".join(f"{i % 3},{i * i % 7},{i}.5\n" for i in range(12))


@pytest.mark.parametrize("source", ["results/summary.csv", "./link.csv", "results/../link.csv"])
def test_an_input_is_never_an_output(tmp_path, source):
    project = Project(tmp_path)
    (project / "results").mkdir()
    (project / "results/summary.csv").write_text(TABLE)
    (project / "link.csv").symlink_to("results/summary.csv")
    project.configure({"mine": {"problem": "table", "source": source, "target": "y"}})
    assert "this is an input, but a run writes results/summary.csv" in project.run(fails=True)
    assert project.contents(".csv") == {"results/summary.csv": TABLE.encode()}


@pytest.mark.parametrize("file", ["results/claims.csv", "figures/a.png", "results/a/runs.csv"])
def test_a_file_that_we_did_not_write_is_kept(tmp_path, file):
    project = Project(tmp_path).configure({"a": SMALL})
    (project / file).parent.mkdir(parents=True)
    (project / file).write_text("experiment,mine\n")
    assert f"does not seem to have written: {file}" in project.run(fails=True)
    assert (project / file).read_text() == "experiment,mine\n"


def test_a_new_sweep_keeps_the_runs_and_the_users_files_and_warns(tmp_path):
    project = Project(tmp_path).configure({"a": SMALL | {"alpha": 0.5}}, seeds=1)
    (project / "figures").mkdir()
    (project / "figures/a_sweep.png").write_text("mine")
    project.run("a")
    assert (project / "figures/a_sweep.png").read_text() == "mine"
    (project / "figures/a_sweep.png").unlink()

    shutil.rmtree(project / ".snakemake")
    project.configure({"a": SMALL | {"sweep": {"alpha": [0.5, 0.6]}}}, seeds=1)
    assert "This run replaces the results of a" in project.run("results/a/trace.csv")
    logs = project / "logs/run_algorithm/a"
    assert sorted(path.name for path in logs.iterdir()) == ["alpha=0.6", "default"]
    assert {row["alpha"] for row in project.table("a/trace.csv")} == {"0.5", "0.6"}


def test_a_shortened_flag_counts_as_the_full_one(tmp_path):
    project = Project(tmp_path).configure({"a": SMALL}, mirror="https://me:secret@mirror.invalid")
    process = project.start("--arch", "all.tar")
    assert "holds a password or a token" in process.communicate()[0]


BOMB = "a0: &a0 [x, x]\n" + "".join(
    f"a{i}: &a{i} [{', '.join([f'*a{i - 1}'] * 9)}]\n" for i in range(1, 10)
)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BOMB, "limit of 1,000,000 values"),
        ("a: " + "[" * 2000 + "]" * 2000, "limit of 50 levels"),
        ("experiments: &a {e: *a}", "inside its own value"),
    ],
    ids=["aliases", "brackets", "cycle"],
)
def test_endless_yaml_is_refused(tmp_path, text, message):
    (tmp_path / "config.yaml").write_text(text)
    with pytest.raises(ConfigError, match=message):
        read_yaml(tmp_path / "config.yaml")
