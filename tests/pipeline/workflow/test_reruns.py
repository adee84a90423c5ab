"""After an edit, a run redoes what the edit touched, and nothing else."""

import os
import re
import signal
import time

import pytest

from project import SMALL, Project, copy_checkout

REPEATABLE = (".csv", ".pdf", ".png", ".html")


def runs(names):
    return {name for name in names if "/runs/" in name}


def test_a_second_run_does_nothing_and_a_changed_setting_reruns_its_experiment(project):
    project.configure({"a": SMALL, "b": SMALL}).run()
    assert project.rewritten() == set()
    before = project.table("a/trace.csv")
    written = project.configure({"a": SMALL | {"alpha": 0.9}, "b": SMALL}).rewritten()
    assert written == {n for n in project.outputs() if not re.search("/b[/._]", n)}
    assert project.table("a/trace.csv") != before

    (project / "results/summary.csv").unlink()
    assert project.rewritten() == {"results/summary.csv", "results/summary.html"}


def test_seeds_come_and_go(project):
    project.configure({"a": SMALL}).run()
    before, files = project.table("a/trace.csv"), project.contents(*REPEATABLE)
    written = project.configure({"a": SMALL}, seeds=3).rewritten()
    assert runs(written) == {"results/a/runs/default/rrg/2.csv"}
    assert [row for row in project.table("a/trace.csv") if row["seed"] != "2"] == before
    assert project.contents(".png")["figures/a.png"] != files["figures/a.png"]
    assert runs(project.configure({"a": SMALL}).rewritten()) == set()
    assert files.items() <= project.contents(*REPEATABLE).items()


def test_sweep_values_come_and_go(project):
    def sweep(*values):
        return project.configure({"a": SMALL | {"sweep": {"instance_seed": [*values]}}}, seeds=1)

    sweep(1, 2).run("a")
    before, files = project.table("a/trace.csv"), project.contents(*REPEATABLE)
    written = sweep(0, 1, 2).rewritten("a")
    assert {name.split("/")[3] for name in runs(written)} == {"instance_seed=0"}
    assert [row for row in project.table("a/trace.csv") if row["instance_seed"] != "0"] == before
    assert runs(sweep(1, 2).rewritten("a")) == set()
    assert files.items() <= project.contents(*REPEATABLE).items()

    project.configure({"a": SMALL}, seeds=1).run("a")
    assert [name for name in project.outputs() if "sweep" in name or "average" in name] == []


def test_edited_code_reruns_what_uses_it(tmp_path):
    checkout = copy_checkout(tmp_path / "dépôt à moi")
    project = Project(tmp_path / "work", checkout)
    for name, sequences in ("true", "acg\nact\n"), ("decoy", "ttg\nacg\ngga\n"):
        (project / name).write_text(sequences)
    experiments = {"a": SMALL, "s": {"problem": "splice", "source": ["true", "decoy"]}}
    project.configure(experiments, seeds=1).run()

    def after_editing(module):
        with (checkout / "src/weaksub" / module).open("a") as file:
            file.write("EDITED = True\n")
        return project.rewritten()

    assert after_editing("pipeline/plots/curves.py") == {
        f"figures/{e}.{s}" for e in "as" for s in ("pdf", "png")
    }
    assert after_editing("problems/splice/resources.py") == set()
    assert after_editing("problems/splice/claims.py") == {
        *("results/s/claims.csv", "results/claims.csv", "results/claims.html")
    }
    for shared in "problems/claims.py", "plotting/theme.py":
        assert runs(after_editing(shared)) == set()
    assert runs(after_editing("algorithms/rrg.py")) == {
        f"results/{experiment}/runs/default/rrg/0.csv" for experiment in "as"
    }
    assert runs(after_editing("objectives/_glm/newton.py")) == {
        name for name in runs(project.outputs()) if name.startswith("results/s/")
    }


def test_a_changed_input_is_noticed_whatever_its_time_stamp(project):
    (table := project / "t.csv").write_text("a,b,y\n1,0,1\n2,1,2\n3,0,3\n")
    study = {"problem": "table", "source": "t.csv", "target": "y", "select": 1}
    project.configure({"t": study}, algorithms=["greedy"]).run("t")
    assert project.table("t/trace.csv")[0]["label"] == "a"
    stamp = table.stat().st_mtime_ns
    table.touch()
    assert project.rewritten("t") == set()
    table.write_text("b,a,y\n1,0,1\n2,1,2\n3,0,3\n")
    os.utime(table, ns=(stamp, stamp))
    project.run("t")
    assert project.table("t/trace.csv")[0]["label"] == "b"


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("undisturbed")).configure({"a": SMALL})
    project.run("--cores", "1")
    return project.contents(*REPEATABLE)


@pytest.mark.xdist_group("undisturbed")
def test_files_repeat_with_more_cores_in_another_order_and_folder(project, undisturbed):
    project.configure({"a": SMALL}).run("results/a/runs/default/rrg/1.csv")
    project.run("--cores", "2")
    assert project.contents(*REPEATABLE) == undisturbed


@pytest.mark.xdist_group("undisturbed")
def test_a_killed_run_is_finished_by_running_again(project, undisturbed):
    with project.configure({"a": SMALL}).start() as process:
        while not (project / "results/a/trace.csv").exists():
            assert process.poll() is None
            time.sleep(0.001)
        os.killpg(process.pid, signal.SIGKILL)
    assert process.returncode == -signal.SIGKILL
    project.run("--unlock")
    project.run()
    assert project.contents(*REPEATABLE) == undisturbed


def test_touch_declares_changed_results_up_to_date(project):
    trace = "results/a/trace.csv"
    project.configure({"a": SMALL}, seeds=1).run(trace)
    before = project.table("a/trace.csv")
    project.configure({"a": SMALL | {"noise": 9}}, seeds=1).run(trace, "--touch", "--dry-run")
    assert "Nothing to be done" not in project.run(trace, "--dry-run")
    project.run(trace, "--touch")
    assert "Nothing to be done" in project.run(trace)
    assert project.table("a/trace.csv") == before
