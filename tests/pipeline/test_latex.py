"""A real LaTeX compiles the comparison, whatever its labels hold. Run by `make test-latex`."""

import string
import subprocess

import pandas as pd
import pytest

from weaksub.pipeline.jobs import typeset_comparison
from weaksub.pipeline.latex import ACCENTS, SPECIAL

pytestmark = pytest.mark.latex

PAPER = r"""
\documentclass{article}
\usepackage{booktabs}
\begin{document}
\input{comparison.tex}
\end{document}
"""
ROW = {
    "dataset": "stand-in: made up",
    "reference": "0",
    "ratio": 0.5,
    "low": None,
    "high": None,
    "wins": 0,
    "ties": 1,
    "losses": 2,
    "query_ratio": 3,
    "over": "seeds",
}
LABELS = {
    "punctuation": [f"{mark}x{mark}" for mark in string.punctuation],
    "symbols": [f"{symbol}{symbol}x" for symbol in SPECIAL],
    "accents": [f"{letter}{accent}x" for accent in ACCENTS for letter in "ciU"],
    "commands": [r"\input{missing}", r"\end{tabular}", r"a \\ b", "[3pt] a", "^^M", "$x^2"],
    "others": ["two\n\nparagraphs", "a\tb", "\x07", "中文", "🙂", " "],
}


@pytest.mark.parametrize("kind", LABELS)
def test_the_table_compiles_and_lacks_no_character(tmp_path, kind):
    looks = {str(number): {"label": label} for number, label in enumerate(LABELS[kind])}
    table = tmp_path / "comparison.csv"
    pd.DataFrame([ROW | {"algorithm": name} for name in looks]).to_csv(table, index=False)
    typeset_comparison.main(table, [], {}, looks, tmp_path / "comparison.tex")
    (tmp_path / "paper.tex").write_text(PAPER)

    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
    log = (tmp_path / "paper.log").read_text("latin-1")
    assert done.returncode == 0, log
    assert "Missing character" not in log
