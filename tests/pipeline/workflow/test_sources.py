import pytest
from pytest import approx

from project import SMALL

TRACE = "results/donor/trace.csv"
DONOR = {"donor": {"problem": "splice", "algorithms": ["greedy"]}}


def test_a_stand_in_gives_way_to_the_real_data(project, memset_mirror):
    assert "STAND-IN" in project.configure(DONOR).run(TRACE)
    assert project.table("donor/trace.csv")[0]["dataset"].startswith("stand-in")

    assert "STAND-IN" not in project.configure(DONOR, mirror=memset_mirror).run(TRACE)
    real = project.table("donor/trace.csv")
    assert (real[-1]["dataset"], float(real[-1]["value"])) == (
        "memset",
        approx(94580.415, abs=1e-3),
    )
    assert project.configure(DONOR).rewritten(TRACE) == set()

    (project / "data/train5_hs").write_text("> 5\naaaaaaa\n")
    assert "train5_hs: wrong checksum" in project.run(TRACE)
    assert project.table("donor/trace.csv")[0]["dataset"].startswith("stand-in")


@pytest.mark.parametrize(
    ("broken", "top", "cause"),
    [
        (DONOR["donor"], {"when_unreachable": "fail"}, "Put MEMset.tar.gz"),
        ({"problem": "video", "source": "gone.mp4"}, {}, "there is no readable file 'gone.mp4'"),
    ],
)
def test_a_failing_experiment_is_explained_and_stops_no_other(project, broken, top, cause):
    terminal = project.configure({"broken": broken, "fine": SMALL}, **top).run(fails=True)
    assert cause in terminal[-1500:]
    assert "Traceback" not in terminal
    assert sorted(project.contents(".pdf")) == ["figures/fine.pdf", "figures/fine_cost.pdf"]
    assert not (project / "data/stand-ins").exists()
