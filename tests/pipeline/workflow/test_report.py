"""`snakemake --report`, as a file and in a real browser."""

import csv
import shutil

import pytest

from project import SMALL, Project

pytestmark = pytest.mark.xdist_group("report")

MARKUP = "</script><b>bold</b>"
EXPERIMENTS = ["graphic", "partition", "sites", "study"]
COSTS = [f"{name}_{kind}" for name in EXPERIMENTS for kind in ("cost", "time")]
FIGURES = [*EXPERIMENTS, "study_sweep", *COSTS, "theory"]


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("report"))
    (project / "true").write_text("acg\nact\n")
    (project / "decoy").write_text("ttg\nacg\ngga\n")
    with (project / "t.csv").open("w") as file:
        csv.writer(file).writerows([[MARKUP, "b", "y"], [1, 0, 1], [2, 1, 2], [3, 0, 4]])
    experiments = {  # not in the paper's order
        "study": {
            "problem": "table",
            "source": "t.csv",
            "target": "y",
            "sweep": {"require": [MARKUP]},
        },
        "sites": {"problem": "splice", "source": ["true", "decoy"]},
        "partition": SMALL,
        "graphic": SMALL | {"matroid": "graphic"},
    }
    project.configure(experiments, seeds=1, run=None, theory={"instances": 1, "elements": 4}).run()
    project.run("--report", "report.html")
    return project / "report.html"


def test_one_file_holds_every_figure_and_table(report):
    page = report.read_text("utf-8")
    tables = ["summary", "claims", "selection", "theory", "theory_worst"]
    for name in [*(f"{n}.png" for n in FIGURES), *(f"{n}.html" for n in tables), "provenance.json"]:
        assert f'"filename": "{name}"' in page
    assert "The black line marks the value" in page
    assert "(STALE)" not in page


def test_a_report_is_of_what_exists_and_says_what_is_stale(project):
    project.configure({"a": SMALL | {"matroid": "graphic"}, "b": SMALL}, algorithms=["greedy"])
    assert "nothing has run" in project.run("--report", "r.html", fails=True)
    project.run("b")
    assert "leaves out what has not run yet: a." in project.run("--report", "r.html")
    page = (project / "r.html").read_text("utf-8")
    assert ('"filename": "summary.html"' in page, "<b>1. b (the paper" in page) == (True, True)
    assert "(STALE)" not in page

    noisy = ["--config", "experiments={b: {noise: 9}}"]
    assert "results/b/trace.csv" in project.run("--report", "r.html", *noisy)
    assert "replaces the results of b" in project.run("results/b/trace.csv", *noisy)
    terminal = project.run("--report", "r.html", *noisy)
    assert "STALE: figures/b.png" in terminal
    assert "results/b/trace.csv" not in terminal
    assert "b (STALE)" in (project / "r.html").read_text("utf-8")


@pytest.mark.browser
def test_a_browser_shows_it_with_no_network(report):
    from playwright.sync_api import expect, sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_context(offline=True).new_page()
        errors = []
        page.on("pageerror", errors.append)
        page.goto(report.as_uri())
        expect(page.locator(".prose h2")).to_have_text([*EXPERIMENTS, "theory"])
        expect(page.locator(".prose h2").first).to_be_in_viewport()
        expect(page.locator(".prose img")).to_have_count(len(FIGURES))
        expect(page.locator(".prose")).to_contain_text(MARKUP)
        page.get_by_text("1 Figures").click()
        expect(page.locator("tbody td:nth-child(2)")).to_have_text(FIGURES)
        for row in page.locator("tbody tr").all():
            row.locator("[iconname=eye]").click()
            page.wait_for_function("document.querySelector('img[src*=png]')?.naturalWidth > 900")
        page.locator("[iconname=information-circle]").first.click()
        expect(page.locator("body")).to_contain_text("The black line marks the value")

        page.reload()
        page.get_by_text("2 Tables").click()
        page.locator("tr", has_text="study/selection").locator("[iconname=eye]").click()
        expect(page.frame_locator("iframe").locator("table")).to_contain_text(MARKUP)
        assert errors == []
