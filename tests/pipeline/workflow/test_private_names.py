"""One module uses Snakemake's private names, and a run survives the loss of any of them."""

import os
import re
import shutil
from importlib.util import find_spec
from pathlib import Path

import pytest

from project import ROOT, SMALL

HOST = ROOT / "src/weaksub/pipeline/planning/host.py"

# Those that are too common to rename on their own, such as `rules` and `dag`, are left out.
PRIVATE_NAMES = [
    "_build_dag",
    "config_args",
    "config_settings",
    "configfiles",
    "dag_settings",
    "deployment_settings",
    "is_main_process",
    "is_producer",
    "modifier_stack",
    "modify_path",
    "needrun",
    "output_settings",
    "overwrite_configfiles",
    "replace_workflow_config",
    "rerun_triggers",
    "skip_configfile",
]
PUBLIC_MODULES = {"snakemake.utils"}


def our_sources():
    files = [*(ROOT / "src").rglob("*.py"), *(ROOT / "workflow").rglob("*.smk")]
    return [*files, ROOT / "Snakefile", ROOT / "workflow/Snakefile"]


def test_no_other_module_reaches_into_snakemake():
    private = re.compile(
        rf"\.({'|'.join(PRIVATE_NAMES)})\b|(?<![\w/ ])workflow\.\w|[ (]workflow\.[a-z_]"
    )
    for file in our_sources():
        text = file.read_text("utf-8")
        imported = set(re.findall(r"^ *(?:from|import) (snakemake(?:\.[\w.]+)?) ", text, re.M))
        if file != HOST:
            assert imported <= PUBLIC_MODULES, file
            assert not private.search(text), file


def test_the_list_has_each_name_that_the_host_reads_from_the_workflow():
    used = set(re.findall(r"_workflow\.(\w+)", HOST.read_text("utf-8")))
    assert used - set(PRIVATE_NAMES) == {"dag", "default_target", "modifier", "rules"}
    assert all(f".{name}" in HOST.read_text("utf-8") for name in PRIVATE_NAMES)


def use_snakemake_without(names, project, folder):
    """Make the project run a copy of Snakemake in which these names have been changed."""
    pattern = re.compile(rf"\b({'|'.join(names)})\b")
    installed = Path(find_spec("snakemake").origin).parent
    # Its interface packages share some of the names.
    for package in [installed, *installed.parent.glob("snakemake_interface_*s")]:
        copy = folder / package.name
        shutil.copytree(package, copy, ignore=shutil.ignore_patterns("__pycache__"))
        for file in copy.rglob("*.py"):
            file.write_text(pattern.sub(r"\1_renamed", file.read_text("utf-8")), "utf-8")
    project.env["PYTHONPATH"] += f"{os.pathsep}{folder}"


@pytest.mark.parametrize(
    "names",
    [
        ["_build_dag"],
        ["needrun", "dag_settings", "is_producer"],
        ["config_settings", "modifier", "deployment_settings", "is_main_process"],
    ],
)
def test_a_run_survives_a_rename_with_one_note_and_no_stale_result(names, project, tmp_path):
    use_snakemake_without(names, project, tmp_path / "renamed")
    trace = "results/a/trace.csv"
    project.configure({"a": SMALL}, seeds=1, algorithms=["greedy"])
    terminal = project.run(trace)
    assert terminal.count("weaksub was tested with Snakemake 9.27") == 1
    assert "Traceback" not in terminal
    assert len(project.table("a/trace.csv")) > 2
    before = project.table("a/trace.csv")

    # Snakemake has no record of the jobs, and is told to ignore their params.
    shutil.rmtree(project / ".snakemake")
    project.run(trace, "--config", "experiments={a: {noise: 9}}", "--rerun-triggers", "mtime")
    assert project.table("a/trace.csv") != before
    assert "These are lost" in project.run("--report", "r.html", fails=True)


def test_names_that_we_do_not_use_may_change_without_a_note(project, tmp_path):
    names = ["is_main_snakefile", "outdated_metadata", "get_profile_dir", "load_configfile"]
    use_snakemake_without(names, project, tmp_path / "renamed")
    terminal = project.configure({"a": SMALL}, seeds=1).run("a")
    assert "The figures are figures/a.pdf" in terminal
    assert "was tested with" not in terminal
