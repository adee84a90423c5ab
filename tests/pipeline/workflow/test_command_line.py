import shutil
import sys
from pathlib import Path

import pytest
import yaml

from project import ROOT, SMALL


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["vido"], "unknown target 'vido'; did you mean 'video'?"),
        (
            ["figures/vido.pdf"],
            "unknown target 'figures/vido.pdf'; did you mean 'figures/video.pdf'?",
        ),
        (["--config", "seed=3"], "seed: unknown key; did you mean 'seeds'?"),
        (
            ["--config", "experiments={all: {problem: video}}"],
            "experiments.all: this name is taken",
        ),
    ],
)
def test_a_mistake_gets_one_short_message(project, arguments, message):
    terminal = project.run("--dry-run", *arguments, fails=True)
    assert terminal.splitlines()[-1] == f"Config error: {message}"
    assert "Traceback" not in terminal


def test_values_on_the_command_line_mean_what_they_mean_in_a_file(project):
    project.configure({"a": SMALL | {"noise": 0.001}}, seeds=[4]).run("results/a/trace.csv")
    project.configure({"a": SMALL | {"samples": 5}})
    overlay = ["seeds=[4]", "download=false", "experiments={a: {samples: 20, noise: 1e-3}}"]
    assert project.rewritten("results/a/trace.csv", "--config", *overlay) == set()


def test_an_overlay_saved_on_windows(project):
    (project / "mine.yaml").write_bytes("run: [video]\r\nseeds: [77]\r\n".encode("utf-8-sig"))
    plan = project.run("--dry-run", "--configfile", "mine.yaml")
    assert "results/video/runs/default/rrg/77.csv" in plan
    assert "results/image" not in plan


@pytest.mark.parametrize(
    "example", sorted(ROOT.glob("config/examples/*.yaml")), ids=lambda p: p.stem
)
def test_each_example_plans(project, example):
    shutil.copytree(ROOT / "config", project / "config")
    plan = project.run("--dry-run", "--configfile", example)
    assert f"figures/{example.stem}.pdf" in plan
    swept = "sweep" in yaml.safe_load(example.read_text())["experiments"][example.stem]
    assert (f"figures/{example.stem}_sweep.pdf" in plan) == swept


def test_without_the_image_extra_its_experiment_is_left_out(project):
    (project / "sitecustomize.py").write_text("import sys; sys.modules['timm'] = None")
    project.env["PYTHONPATH"] += f":{project.folder}"
    plan = project.run("--dry-run")
    assert 'pip install ".[image]"' in plan
    assert "figures/video.pdf" in plan
    assert "figures/image.pdf" not in plan
    assert "needs the image extra" in project.run("image", "--dry-run", fails=True)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--configfile", "gone.yaml"], "No such file or directory: 'gone.yaml'"),
        (["--configfile", "bad.yaml"], "bad.yaml, line 2"),
        (["--config", "seeds=3", "video"], "put targets first"),
    ],
)
def test_weaksub_run_explains_what_snakemake_cannot_parse(project, arguments, cause):
    (project / "bad.yaml").write_text("seeds: 1\nrun: [*_id]\n")
    project.command = [Path(sys.executable).with_name("weaksub"), "run"]
    [message] = project.run(*arguments, "--dry-run", fails=True).splitlines()
    assert cause in message


def test_what_does_not_run_does_not_object(project):
    (project / "mine.yaml").write_text("algorithms: [greedy, lime]\nrun: [image]\n")
    assert "figures/image.pdf" in project.run("--dry-run", "--configfile", "mine.yaml")
    refusal = project.run("video", "--dry-run", "--configfile", "mine.yaml", fails=True)
    assert "lime runs on image experiments only" in refusal


def test_names_stay_as_they_are_typed(project):
    (project / "t.csv").write_text("007,1.10,1e3,2024-01-31\n1,5,2,1.5\n2,3,7,4\n3,4,1,9\n")
    (project / "mine.yaml").write_text("""
        run: [2024_01]
        experiments:
          2024_01:
            {problem: table, source: t.csv, target: 2024-01-31, ignore: [1e3], algorithms: [greedy],
             groups: {01: [007, 1.10]}, capacities: {01: 1}, require: [1.10]}
    """)
    project.run("results/2024_01/selection.csv", "--configfile", "mine.yaml")
    chosen, _ = project.table("2024_01/selection.csv")
    assert (chosen["label"], chosen["group"]) == ("1.10", "01")


def test_an_overlay_may_be_one_of_snakemakes_templates(project):
    (project / "mine.yaml").write_text("__use_yte__: true\nrun: [video]\nseeds: ?[70 + 7]\n")
    assert "video/runs/default/rrg/77.csv" in project.run("--dry-run", "--configfile", "mine.yaml")
