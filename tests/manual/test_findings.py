"""The tool that writes the findings' tables, and the README's headline figures."""

import re
from math import log

import pytest

from findings import baselines, default_run, study
from findings.__main__ import PAGE, TABLES, with_current_tables
from project import ROOT


def write_table(file, *lines):
    file.parent.mkdir(exist_ok=True)
    file.write_text("\n".join(lines) + "\n")


def test_a_table_replaces_the_old_one_and_leaves_the_prose(tmp_path):
    write_table(
        tmp_path / "hard/summary.csv",
        "algorithm,m,c,share_of_optimum",
        *(f"{name},2,1,0.9" for name in ("greedy", "rrg", "random")),
        "greedy,3,1,0.25",
        "rrg,3,1,1",
        "random,3,1,0.5",
    )
    page = "Before.\n\n<!-- table: hard -->\n\n| old |\n| --- |\n\nAfter.\n"
    assert with_current_tables(page, tmp_path).splitlines()[4:] == [
        "| γ is at least | rank | random | RRG | greedy |",
        "| --- | --- | --- | --- | --- |",
        "| 0.5 | 12 | 50.0% | 100.0% | 25.0% |",
        "",
        "After.",
    ]


def test_the_audits_table_takes_the_worst_instance_and_counts_no_ties(tmp_path):
    write_table(
        tmp_path / "theory.csv",
        "rrg_share,greedy_share,bound,bound_thiery_ward,bound_worst_case",
        "0.5,0.4,0.25,0.1,0.5",
        "0.9,1,0.1,0.3,0.45",
        "0.8,0.8000000000001,0.1,0.1,0.1",
    )
    results = [row[1] for row in default_run.audits(tmp_path)[1:]]
    assert results == ["2.00", "3.00", "1.00", "1 / 1", "0.50 / 0.40"]


def test_the_lead_is_across_instances_where_there_are_any(tmp_path, monkeypatch):
    write_table(
        tmp_path / "e/claims.csv",
        "setting,claim,scope,runs,instances,agree,verdict,estimate,low,high",
        '"size = 1, offset = 0",RRG and greedy are comparable,seeds,3,,,not tested,0.5,0.4,0.6',
        "size = 1,RRG and greedy are comparable,instances,,30,29,holds,-0.01,-0.02,0.003",
        "size = 2,RRG beats random,seeds,150,,,holds,1,1,1",
        "size = 2,RRG and greedy are comparable,seeds,150,,,fails,0.1,0.08,0.12",
    )
    parts = [study.Part(f"Size {size}", "e", {"size": size}) for size in (1, 2)]
    monkeypatch.setattr(study, "COMPARED", parts)
    assert study.lead_of_rrg(tmp_path)[1:] == [
        ["Size 1", "30 instances", "−1.00% (−2.00%, +0.30%)", "holds; 29 agree"],
        ["Size 2", "150 seeds", "+10.00% (+8.00%, +12.00%)", "fails"],
    ]


def test_the_page_has_each_table_that_the_tool_writes():
    filled = re.findall(r"<!-- table: (\w+) -->\n\n\|", PAGE.read_text("utf-8"))
    assert filled == list(TABLES)


def test_a_run_counts_with_its_best_value_within_the_budget(tmp_path):
    header = "experiment,dataset,algorithm,seed,value_queries,value,offset\n"
    greedy = "e,d,greedy,0,10,4,0\ne,d,greedy,0,100,8,1\n"
    others = "e,d,other,0,5,3,0\ne,d,other,0,20,6,0\ne,d,other,0,200,10,1\n"
    (tmp_path / "runs.csv").write_text(header + greedy)
    (tmp_path / "progress.csv").write_text(header + greedy + others)
    (tmp_path / "summary.csv").write_text("dataset,logarithm_of\nd,\n")
    assert baselines._ratios_to_greedy(tmp_path, 1).to_dict() == {"greedy": 1, "other": 3 / 8}
    assert baselines._ratios_to_greedy(tmp_path, 2)["other"] == (6 / 4 + 10 / 8) / 2

    (tmp_path / "summary.csv").write_text("dataset,logarithm_of\nstand-in: made up,\n")
    with pytest.raises(ValueError, match="stand-in"):
        baselines._ratios_to_greedy(tmp_path, 1)


def test_greedys_paths_are_averaged_as_determinants_and_not_as_logarithms(tmp_path):
    write_table(tmp_path / "runs.csv", "algorithm,value", "rrg,9", f"greedy,{log(2)}")
    paths = [f"greedy,0,{log(1.5)}", f"greedy,0,{log(2)}", "greedy,1,0", f"greedy,1,{log(8)}"]
    write_table(tmp_path / "ties.csv", "algorithm,path,value", *paths)
    assert baselines._mean_over_ties(tmp_path) == pytest.approx((2 + 8) / 2 / 2)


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
