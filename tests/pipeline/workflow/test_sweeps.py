from itertools import product
from statistics import mean

from pypdf import PdfReader
from pytest import approx

from project import SMALL


def test_a_grid_becomes_columns_panels_and_an_average(project):
    sweep = {"alpha": [0.1, 0.9], "instance_seed": list(range(5))}
    project.configure({"a": SMALL | {"sweep": sweep}}, algorithms=["greedy"]).run()
    summary = project.table("summary.csv")
    grid = [(str(alpha), str(seed)) for alpha, seed in product(*sweep.values())]
    assert [(row["alpha"], row["instance_seed"]) for row in summary] == grid
    assert {(row["alpha"], row["instance_seed"]) for row in project.table("a/trace.csv")} == {*grid}
    assert len({row["mean"] for row in summary}) == 10
    assert [float(row["mean"]) for row in project.table("a/average.csv")] == approx(
        [mean(float(row["mean"]) for row in rows) for rows in (summary[:5], summary[5:])]
    )
    curves, finals = (
        PdfReader(project / f"figures/{name}.pdf").pages[0].extract_text()
        for name in ("a", "a_sweep")
    )
    assert curves.count("alpha = ") == 9
    assert "9 of 10 settings" in curves
    assert "over 5 instances" in finals
