"""A working folder in which tests run the real workflow."""

import csv
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import yaml

ROOT = Path(__file__).parents[1]
SMALL = {"problem": "regression", "samples": 20, "features": 16, "parts": 3}


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


def own_module():
    """The manual's algorithm, objective and problem."""
    return "\n\n".join(blocks("docs/extending.md", "python")[:3])


def rules_with_commands():
    """The text of each rule that runs a command, by the rule's name."""
    text = "\n".join(file.read_text() for file in sorted((ROOT / "workflow/rules").iterdir()))
    rules = dict(re.findall(r"^rule (\w+):\n((?: .*\n)+)", text, re.MULTILINE))
    return {name: body for name, body in rules.items() if "    shell:" in body}


def copy_checkout(folder):
    ignore = shutil.ignore_patterns("__pycache__")
    for name in "src", "workflow", "config", "profiles", "envs":
        shutil.copytree(ROOT / name, folder / name, ignore=ignore)
    for name in "Snakefile", "pyproject.toml", "hatch_build.py", "README.md", "LICENSE":
        shutil.copy(ROOT / name, folder)
    return folder


class Project:
    def __init__(self, folder, checkout=ROOT):
        folder.mkdir(parents=True, exist_ok=True)
        self.folder = folder
        self.command = [sys.executable, "-m", "snakemake", "-s", checkout / "Snakefile"]
        self.env = os.environ | {"PYTHONPATH": str(checkout / "src")}

    def __truediv__(self, path):
        return self.folder / path

    def configure(self, experiments, **top):
        defaults = {"seeds": 2, "algorithms": ["rrg", "greedy"], "run": list(experiments)}
        config = {**defaults, "download": False, "experiments": experiments, **top}
        (self / "config.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
        return self

    def start(self, *arguments):
        return subprocess.Popen(
            [*self.command, *arguments],
            cwd=self.folder,
            env=self.env,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )

    def run(self, *arguments, fails=False):
        """What the terminal shows."""
        process = self.start(*arguments)
        output = process.communicate()[0]
        assert (process.returncode != 0) == fails, output
        return output

    def outputs(self):
        paths = [*(self / "results").rglob("*.*"), *(self / "figures").glob("*.*")]
        return {str(path.relative_to(self.folder)): path for path in paths if path.is_file()}

    def contents(self, *suffixes):
        """The files with these endings, but for those of processor time, which never repeats."""
        return {
            name: path.read_bytes()
            for name, path in self.outputs().items()
            if name.endswith(suffixes) and not re.search(r"/timing\.|_time\.p", name)
        }

    def rewritten(self, *arguments):
        """Run, and return the names of the outputs that the run wrote."""
        before = {name: path.stat().st_mtime_ns for name, path in self.outputs().items()}
        self.run(*arguments)
        return {n for n, path in self.outputs().items() if path.stat().st_mtime_ns != before.get(n)}

    def table(self, name):
        with (self / "results" / name).open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))
