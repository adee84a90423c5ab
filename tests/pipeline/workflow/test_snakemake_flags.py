"""The workflow under Snakemake's own flags, and inside another workflow (docs/snakemake.md)."""

import shutil
import sys
import tarfile
from pathlib import Path

import pytest
import yaml

from project import SMALL, Project, blocks, own_module

TABLE = {
    "problem": "table",
    "source": "t.csv",
    "target": "y",
    "select": 1,
    "algorithms": ["greedy"],
}
ROWS = "1,0,1\n2,1,2\n3,0,3\n"
HEADING = "a: normalized log-likelihood"


def runs(names):
    return {name.split("/", 4)[4] for name in names if "/runs/" in name and name.endswith(".csv")}


@pytest.fixture(scope="module")
def finished_folder(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("finished")).configure({"a": SMALL}, seeds=1)
    project.run()
    return project.folder


@pytest.fixture
def finished(finished_folder, tmp_path):
    return Project(shutil.copytree(finished_folder, tmp_path / "finished"))


on_one_worker = pytest.mark.xdist_group("citizen")


def importing(project, text):
    (project / "Snakefile").write_text(text)
    project.command = [sys.executable, "-m", "snakemake", "--cores", "2"]
    return project


def test_the_manuals_importing_workflow(project):
    importing(project, *blocks("docs/snakemake.md", "python"))
    (project / "config.yaml").write_text("the importing workflow's own: 1")
    project.run()
    assert (project / "winner.txt").read_text() in ("rrg", "greedy")
    assert "Nothing to be done" in project.run()

    project.run("weaksub_small", "weaksub_claims", "selection/results/provenance.json")
    assert (project / "selection/figures/small.pdf").is_file()
    assert not {"results", "figures", "data", "logs"} & {
        file.name for file in project.folder.iterdir()
    }
    project.run("weaksub_small", "--report", "report.html")
    assert "<b>1. small (the paper" in (project / "report.html").read_text("utf-8")


def test_an_importing_workflow_makes_our_input_and_keeps_its_own_files(project):
    config = {"download": False, "run": ["t"], "experiments": {"t": TABLE}}
    importing(
        project,
        "from weaksub import SNAKEFILE\n"
        "rule make_table:\n"
        '    input: "raw.txt"\n'
        '    output: "t.csv"\n'
        '    shell: "cp {input} {output}"\n'
        f'module ours:\n    snakefile: SNAKEFILE\n    config: {config}\n    prefix: "a b"\n'
        "use rule * from ours\n",
    )
    for best, other in "ab", "ba":
        (project / "raw.txt").write_text(f"{best},{other},y\n{ROWS}")
        project.run("a b/results/t/trace.csv")
        assert f",0,{best}," in (project / "a b/results/t/trace.csv").read_text()
    assert "Nothing to be done" in project.run("a b/results/t/trace.csv")
    assert "run_algorithm" not in project.run("--dry-run", "--forceall")  # It keeps its default.


@on_one_worker
def test_a_copy_without_snakemakes_records_reruns_what_changed(finished):
    shutil.rmtree(finished / ".snakemake")
    assert finished.rewritten() == set()
    before = finished.table("a/trace.csv")

    finished.configure({"a": SMALL | {"alpha": 0.3}}, seeds=1)
    assert "STALE: figures/a.png" in finished.run("--report", "r.html")
    shutil.rmtree(finished / "results/a/runs")
    finished.run("a")
    assert finished.table("a/trace.csv") != before


@on_one_worker
def test_what_mtime_alone_leaves_is_marked_stale(finished):
    finished.configure({"a": SMALL | {"alpha": 0.3}}, seeds=1)
    before = finished.contents(".csv")
    terminal = finished.run("--rerun-triggers", "mtime")
    assert finished.contents(".csv") == before
    assert "STALE: figures/a.png" in terminal
    assert HEADING not in terminal
    assert "replaces the results" not in terminal

    finished.run("--report", "r.html", "--rerun-triggers", "mtime")
    assert "a (STALE)" in (finished / "r.html").read_text("utf-8")
    terminal = finished.run("results/a/summary.csv")
    assert HEADING in terminal
    assert "STALE" not in terminal


def test_mtime_alone_notices_an_edited_table(project):
    (project / "t.csv").write_text(f"a,b,y\n{ROWS}")
    project.configure({"t": TABLE}).run("results/t/trace.csv")
    (project / "t.csv").write_text(f"b,a,y\n{ROWS}")
    assert "STALE" not in project.run("results/t/trace.csv", "--rerun-triggers", "mtime")
    assert project.table("t/trace.csv")[0]["label"] == "b"


@on_one_worker
def test_a_run_that_stops_early_says_what_it_made(finished, project):
    for folder in finished, project:
        folder.configure({"a": SMALL | {"alpha": 0.3}}, seeds=1)
        terminal = folder.run("--until", "prepare_instance")
        assert "finished only these jobs: prepare_instance (1)" in terminal
        assert "did not make the tables and figures of a" in terminal
        for promise in HEADING, "replaces the results", "summary.csv", "figures/a.pdf":
            assert promise not in terminal


@on_one_worker
def test_the_rule_of_the_runs_includes_greedy(finished):
    both = {"rrg/0.csv", "greedy/0.csv"}
    assert runs(finished.rewritten("results/a/trace.csv", "-R", "run_algorithm")) == both
    assert runs(finished.rewritten("--forceall", "--until", "run_algorithm")) == both
    assert runs(finished.rewritten("--forceall", "--omit-from", "run_algorithm")) == set()


@pytest.mark.parametrize("way", ["flag", "jobs", "variable", "default"])
def test_the_users_limit_on_cores_wins_and_the_display_stays(project, way):
    profile = project / ("profiles/default" if way == "default" else "mine")
    profile.mkdir(parents=True)
    (profile / "config.yaml").write_text("jobs: 1" if way == "jobs" else "cores: 1")
    project.configure({"a": SMALL})
    arguments = ["--profile", "mine"] if way in ("flag", "jobs") else []
    if way == "variable":
        project.env["SNAKEMAKE_PROFILE"] = "mine"
    if way == "default":
        project.command = [Path(sys.executable).with_name("weaksub"), "run"]
    terminal = project.run("results/a/runs/default/instance.npz", *arguments)
    assert "1 jobs to run" in terminal
    [log] = (project / ".snakemake/log").iterdir()
    assert "Provided cores: 1 " in log.read_text()


def test_an_archive_holds_the_users_files_and_needs_no_conda(project):
    (project / "t.csv").write_text(f"a,b,y\n{ROWS}")
    (project / "mine.py").write_text("import helper\n" + own_module())
    (project / "helper.py").touch()
    project.configure({"t": TABLE | {"algorithms": ["mine:sampled"]}})
    project.run("--archive", "study.tar.gz")
    with tarfile.open(project / "study.tar.gz") as archive:
        assert sorted(archive.getnames()) == ["config.yaml", "helper.py", "mine.py", "t.csv"]


def test_containerize_lists_both_environments(project):
    dockerfile = project.configure({"a": SMALL}).run("--containerize")
    assert dockerfile.count("conda env create") == 2
    assert "pytorch-cpu" in dockerfile


def test_an_added_experiment_gets_a_word_on_what_else_will_run(project):
    (project / "mine.yaml").write_text(yaml.safe_dump({"experiments": {"mine": SMALL}}))
    lines = project.run("--dry-run", "--quiet", "rules", "--configfile", "mine.yaml").splitlines()
    [opening] = [line for line in lines if line.startswith("This runs mine and also")]
    assert "regression_graphic" in opening
    assert "`snakemake mine --configfile" in opening
    assert "This runs" not in project.run("mine", "--dry-run", "--configfile", "mine.yaml")


def test_a_swept_number_is_shown_as_typed_and_keeps_its_folder_and_seeds(project):
    def sweep(values):
        experiment = f"{{problem: hard, m: 2, instances: [c], sweep: {{c: {values}}}}}"
        config = f"{{algorithms: [random], seeds: 1, experiments: {{a: {experiment}}}}}"
        (project / "config.yaml").write_text(config)
        return project.rewritten("results/a/trace.csv")

    assert "results/a/runs/c=9.0/random/0.csv" in sweep("[1, 9, 2.50]")
    assert [row["c"] for row in project.table("a/summary.csv")] == ["1", "9", "2.50"]
    assert runs(sweep("[1.0, 9.0, 2.5]")) == set()
    assert [row["c"] for row in project.table("a/summary.csv")] == ["1.0", "9.0", "2.5"]
