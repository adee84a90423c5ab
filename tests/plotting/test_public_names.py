import ast
import subprocess
import sys
from pathlib import Path

import pytest

from weaksub import plotting, problems

FIGURES = sorted(Path(problems.__file__).parent.glob("*/figure.py"))
# A plug-in needs none of these, since its figure is scaled to the page as a whole.
FITTING_TO_THE_PAGE = ("weaksub.plotting.page", "weaksub.plotting.panels")


def test_every_exported_name_is_found():
    assert [getattr(plotting, name).__name__ for name in plotting.__all__] == plotting.__all__


@pytest.mark.parametrize("figure", FIGURES, ids=lambda path: path.parent.name)
def test_our_figures_use_only_exported_names(figure):
    for node in ast.walk(ast.parse(figure.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("weaksub.plotting"):
            if node.module in FITTING_TO_THE_PAGE:
                continue
            assert node.module == "weaksub.plotting"
            assert {alias.name for alias in node.names} <= set(plotting.__all__)


def test_judging_claims_loads_no_matplotlib():
    program = "import sys, weaksub.pipeline.claims.verdicts; assert 'matplotlib' not in sys.modules"
    subprocess.run([sys.executable, "-c", program], check=True)
