"""The rules can be read, their commands can be pasted, and their names are no one's loss."""

import os
import re
import subprocess
import sys
from pathlib import Path

from project import SMALL, Project, rules_with_commands
from weaksub.pipeline.planning.rule_names import RESERVED

AWKWARD_FILE = "-it's $(a) {b} `c`; é.csv"
REPEATABLE = (".csv", ".pdf", ".png", ".html", ".txt", "provenance.json")


def test_each_rule_has_a_docstring_and_names_its_files():
    rules = rules_with_commands()
    assert len(rules) >= 20
    for name, body in rules.items():
        assert body.startswith('    """'), name
        for section in re.findall(r"^    (?:in|out)put:\n((?:        .*\n)+)", body, re.MULTILINE):
            entries = re.findall(r"^        ([^ )].*)", section, re.MULTILINE)
            assert all(re.match(r"\w+=|unpack\(", entry) for entry in entries), name


def test_the_printed_commands_make_the_same_files(tmp_path):
    experiments = {
        "a": SMALL | {"instances": ["noise"], "sweep": {"noise": [0.5, 1]}},
        "t": {"problem": "table", "source": AWKWARD_FILE, "target": "-y", "select": 1, "cv": 2},
        "s": {"problem": "splice", "keep_every": 200, "algorithms": ["greedy"]},
        "hard": {"problem": "hard", "m": 2, "algorithms": ["greedy"]},
    }
    by_snakemake, by_hand = Project(tmp_path / "one"), Project(tmp_path / "two")
    for project in by_snakemake, by_hand:
        rows = "".join(f"{i % 3},{i * i % 7},{i % 3 + i / 50}\n" for i in range(12))
        (project / AWKWARD_FILE).write_text(f"a b,$c,-y\n{rows}")
        project.configure(experiments, seeds=1, run=None, theory={"instances": 1, "elements": 4})
        project.env["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{project.env['PATH']}"
    by_snakemake.run()

    printed = by_hand.run("--dry-run", "--printshellcmds")
    commands = re.findall(r"^(?:Shell command: )?(\S*python\S* -P -m .*)$", printed, re.MULTILINE)
    for command in commands:
        subprocess.run(["bash", "-c", command], cwd=by_hand.folder, env=by_hand.env, check=True)
    assert by_hand.contents(*REPEATABLE) == by_snakemake.contents(*REPEATABLE)

    rules_that_ran = set(re.findall(r"^(?:local)?rule (\w+):", printed, re.MULTILINE))
    assert set(rules_with_commands()) - rules_that_ran == {"fetch_model", "download_file"}
    assert any("--algorithm rrg --seed 0" in command for command in commands)


def test_each_rule_that_came_after_the_reserved_names_gives_way_to_an_experiment(project):
    names = [*sorted(set(rules_with_commands()) - RESERVED), "_job"]
    table = {"problem": "table", "source": "diabetes", "target": "progression", "select": 1}
    plan = project.configure(dict.fromkeys(names, table)).run("--dry-run", *names)
    for name in names:
        assert f"output: results/{name}/coefficients.csv" in plan


def test_what_no_rule_makes_is_refused_in_a_line(project):
    project.configure({"a": SMALL})
    for target, message in {
        "_job": "unknown target '_job'",
        "results/a/selection.csv": "a has no such table, as its problem is regression",
        "results/a/sizes.csv": "the experiment a has no such table",
        "results/a/runs/noise=3/rrg/0.csv": "this config makes no such folder",
    }.items():
        terminal = project.run("--dry-run", target, fails=True)
        assert message in terminal.splitlines()[-1]
        assert "Traceback" not in terminal
