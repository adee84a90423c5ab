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
    assert curves.count("alpha = ") == 10
    assert "over 5 instances" in finals


def test_marked_instances_do_not_share_their_luck(project):
    """The instances here differ in their noise alone, which random choice never looks at."""

    def sets(name):
        rows = [r for r in project.table(f"{name}/trace.csv") if r["algorithm"] == "random"]
        return {tuple(r["element"] for r in rows if float(r["noise"]) == x) for x in (1, 2, 3)}

    plain = SMALL | {"sweep": {"noise": [1, 2, 3]}}
    implied = SMALL | {"sweep": {"instance_seed": [0, 1]}}
    experiments = {"plain": plain, "marked": plain | {"instances": ["noise"]}, "implied": implied}
    project.configure(experiments, algorithms=["random", "greedy"], seeds=1).run(
        "results/claims.csv"
    )
    assert (len(sets("plain")), len(sets("marked"))) == (1, 3)
    noted = {r["experiment"] for r in project.table("claims.csv") if "share their" in r["note"]}
    assert noted == {"implied"}
