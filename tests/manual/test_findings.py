"""The findings' comparison at equal cost, and the README's headline figures."""

import importlib
import re

import pytest

from project import ROOT


def test_a_run_counts_with_its_best_value_within_the_budget(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "tools")
    tables = importlib.import_module("findings.baselines")
    header = "experiment,dataset,algorithm,seed,value_queries,value,offset\n"
    greedy = "e,d,greedy,0,10,4,0\ne,d,greedy,0,100,8,1\n"
    others = "e,d,other,0,5,3,0\ne,d,other,0,20,6,0\ne,d,other,0,200,10,1\n"
    (tmp_path / "runs.csv").write_text(header + greedy)
    (tmp_path / "progress.csv").write_text(header + greedy + others)
    (tmp_path / "summary.csv").write_text("dataset,logarithm_of\nd,\n")
    assert tables._ratios_to_greedy(tmp_path, 1).to_dict() == {"greedy": 1, "other": 3 / 8}
    assert tables._ratios_to_greedy(tmp_path, 2)["other"] == (6 / 4 + 10 / 8) / 2

    (tmp_path / "summary.csv").write_text("dataset,logarithm_of\nstand-in: made up,\n")
    with pytest.raises(ValueError, match="stand-in"):
        tables._ratios_to_greedy(tmp_path, 1)


def test_the_readmes_figures_stand_in_the_findings_tables():
    headlines = (
        (ROOT / "README.md").read_text("utf-8").split("## What we found")[1].split("\n## ")[0]
    )
    lines = (ROOT / "docs/findings.md").read_text("utf-8").splitlines()
    number = r"\d[\d,.]*\d%?"
    in_tables = set(re.findall(number, "\n".join(line for line in lines if line.startswith("|"))))
    figures = set(re.findall(number, re.sub("<img.*>", "", headlines)))
    assert figures
    assert figures <= in_tables
