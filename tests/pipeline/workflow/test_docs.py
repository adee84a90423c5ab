"""The code in the manual runs as it is printed."""

import re
import runpy

import yaml

from project import ROOT, SMALL, Project, copy_checkout


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


def test_the_library_page(tmp_path, capsys):
    (script := tmp_path / "page.py").write_text("\n".join(blocks("docs/library.md", "python")))
    assert runpy.run_path(str(script))["found"].holds
    assert "['age' 'sex' 'bmi' 's3' 's5']" in capsys.readouterr().out


def test_a_new_algorithm_and_a_new_problem_need_no_new_rule(tmp_path):
    algorithm, problem = blocks("docs/extending.md", "python")
    [config] = map(yaml.safe_load, blocks("docs/extending.md", "yaml"))
    checkout = copy_checkout(tmp_path / "checkout")
    (checkout / "src/weaksub/problems/sensors.py").write_text(problem)
    with (checkout / "src/weaksub/problems/__init__.py").open("a") as registry:
        registry.write('PROBLEMS["sensors"] = "weaksub.problems.sensors:Sensors"\n')
    project = Project(tmp_path / "work", checkout)
    (project / "mine.py").write_text(algorithm)
    trial = config["experiments"]["trial"] | SMALL
    project.configure({"trial": trial, "field": {"problem": "sensors"}}, seeds=1).run()
    assert project.table("summary.csv")[2]["algorithm"] == "mine:sampled_greedy"
    assert project.table("field/trace.csv")[0]["label"].startswith("site ")
    assert sorted(project.contents(".pdf")) == ["figures/field.pdf", "figures/trial.pdf"]
