"""Our own problems reach the pipeline, and draw their figures, the way that a user's would."""

import ast

from weaksub.pipeline.bundle import PACKAGE
from weaksub.problems.registry import PROBLEMS

# "table" is also the word for any CSV file, so only its uses as a kind of problem can be refused.
TELLING_WORDS = {*PROBLEMS, "lime", "m", "objective", "instance_seed"} - {"table"}
# These list lime among the libraries.
NAMES_A_PACKAGE = {"fingerprints.py", "software.py", "targets.py"}


def imports_of(tree):
    return [node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)]


def test_the_pipeline_names_no_kind_of_problem_and_imports_none():
    for file in (PACKAGE / "pipeline").rglob("*.py"):
        tree = ast.parse(file.read_text("utf-8"))
        texts = {node.value for node in ast.walk(tree) if isinstance(node, ast.Constant)}
        allowed = {"lime"} if file.name in NAMES_A_PACKAGE else set()
        assert texts & TELLING_WORDS <= allowed, file
        for node in imports_of(tree):
            assert not any(node.module.startswith(f"weaksub.problems.{k}") for k in PROBLEMS), file
