"""What a run prints, into a file and on a terminal."""

import os
import pty
import signal
import subprocess

from project import ROOT, SMALL

SLOW = """
import os, signal, time
from weaksub import algorithm

@algorithm(randomized=False)
def slow(S, rng):
    while True:
        S.gains(S.candidates())
        time.sleep(0.05)

@algorithm(randomized=False)
def killed(S, rng):
    os.kill(os.getpid(), signal.SIGKILL)
"""


def test_a_run_ends_with_what_it_found_and_keeps_another_configs_rows(project):
    lines = project.configure({"a": SMALL}).run().splitlines()
    assert len(lines) < 20
    assert not any("published" in line for line in lines)
    assert not list((project / "results").rglob("reproduced.*"))
    heading = lines.index("a: normalized log-likelihood, mean over seeds")
    assert lines[heading + 1].split() == ["rrg", "greedy", "bound"]
    [*_, greedy] = before = project.table("summary.csv")
    assert lines[heading + 2].split()[1:] == [f"{float(greedy[c]):,.7g}" for c in ("mean", "bound")]
    assert "  The figures are figures/a.pdf, figures/a_cost.pdf, figures/a_time.pdf" in lines
    [log] = (project / ".snakemake/log").iterdir()
    assert "localrule run_algorithm" in log.read_text()
    assert lines[heading] in project.run()

    claims = project.table("claims.csv")
    project.configure({"hard": {"problem": "hard", "m": 2}}, seeds=1)
    terminal = project.run("--logger-weaksub-full")
    assert ("localrule run_algorithm" in terminal, "keep the rows of a" in terminal) == (True, True)
    assert (project.table("summary.csv")[2:], project.table("claims.csv")) == (before, claims)


def test_a_job_that_dies_without_a_word(project):
    (project / "mine.py").write_text(SLOW)
    terminal = project.configure({"a": SMALL}, algorithms=["mine:killed"]).run(fails=True)
    assert "mine--killed/0.log): it ended without a message" in terminal
    assert len(terminal.splitlines()) <= 15


def test_on_a_terminal_a_long_job_advances_and_can_be_interrupted(project):
    (project / "mine.py").write_text(SLOW)
    project.configure({"a": SMALL}, algorithms=["mine:slow"])
    screen, line = pty.openpty()
    env = project.env | {"TERM": "xterm", "COLUMNS": "100"}
    with subprocess.Popen(
        project.command,
        cwd=project.folder,
        env=env,
        stderr=line,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a shell's & ignores it
    ) as process:
        os.close(line)
        shown = b""
        while b" value queries" not in shown:
            shown += os.read(screen, 4096)
        os.killpg(process.pid, signal.SIGINT)
        while b"Complete log" not in shown:
            shown += os.read(screen, 4096)
    os.close(screen)
    assert b"run_algorithm a mine--slow 0, 0:0" in shown
    assert b"Interrupted. Run the same command" in shown
    assert (b"Traceback" in shown, process.returncode) == (False, 1)


def test_a_failure_in_an_imported_workflow_is_named_with_its_cause(project):
    config = {
        "algorithms": ["greedy"],
        "experiments": {"a": {"problem": "table", "source": "x.csv"}},
    }
    (project / "Snakefile").write_text(
        f"from weaksub import SNAKEFILE\nmodule ours:\n    snakefile: SNAKEFILE\n"
        f"    config: {config}\nuse rule * from ours as ours_*\n"
    )
    project.command[-1] = project / "Snakefile"
    terminal = project.run(
        "results/a/trace.csv", "--profile", ROOT / "profiles/default", fails=True
    )
    assert "prepare_instance/a/default.log): there is no readable file 'x.csv'" in terminal
