import subprocess
import sys

from project import SMALL


def test_a_run_imports_nothing_that_it_does_not_use(project):
    project.configure({"a": SMALL}).run(instance := "results/a/runs/default/instance.npz")
    command = f"run_algorithm --instance {instance} --experiment a --algorithm rrg --seed 0"
    command += " --reference rrg --stream null --tie-queries 0 --details details"
    job = subprocess.run(
        [
            sys.executable,
            "-X",
            "importtime",
            "-m",
            "weaksub.pipeline.jobs",
            *command.split(),
            "--steps",
            "out",
        ],
        cwd=project.folder,
        capture_output=True,
        text=True,
        check=True,
    )
    imported = {line.split("|")[-1].strip().split(".")[0] for line in job.stderr.splitlines()}
    assert "objectives._glm" not in job.stderr
    assert "numpy" in imported
    assert not imported & {"scipy", "pandas", "matplotlib", "pydantic", "sklearn", "snakemake"}
