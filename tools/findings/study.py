"""The tables that come mainly from config/study.yaml. Each function takes the folder results/."""

from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from findings.results import PAPERS_ALGORITHMS, Table, number, read_rows, with_interval
from weaksub.plotting.tables import describe_setting
from weaksub.problems.claims import COMPARABLE


class Part(NamedTuple):
    """The rows of an experiment's tables that have some values of its swept settings."""

    title: str
    experiment: str
    setting: dict[str, Any]

    def claim(self, results: Path, text: str) -> "pd.Series[Any]":
        """Return a claim's row for this part as a whole, and not for one of its instances."""
        file = results / self.experiment / "claims.csv"
        return read_rows(file, claim=text, setting=describe_setting(self.setting)).iloc[0]

    def scores(self, results: Path, measure: str) -> pd.DataFrame:
        """Return the score of each run of this part."""
        file = results / self.experiment / "evaluation.csv"
        return read_rows(file, measure=measure, **self.setting)


GRAPHIC = Part("Regression, graphic", "study_regression", {"matroid": "graphic"})
PARTITION = Part("Regression, partition", "study_regression", {"matroid": "partition"})
DONOR = Part("Donor sites", "study_splice", {"site": "donor"})
ACCEPTOR = Part("Acceptor sites", "study_splice", {"site": "acceptor"})
VIDEO = Part("Video", "study_video", {"features": "colour"})
RESNET18 = Part("Photos, resnet18", "study_photos", {"model": "resnet18.a1_in1k"})
RESNET50 = Part("Photos, resnet50", "study_photos", {"model": "resnet50.a1_in1k"})

COMPARED = (
    GRAPHIC,
    PARTITION,
    DONOR,
    ACCEPTOR,
    VIDEO,
    Part("Video, `blank: 0`", "study_video_blank", {"blank": 0}),
    Part("Video, `blank: 0.02`", "study_video_blank", {"blank": 0.02}),
    Part("Video, by resnet18", "study_video", {"features": "resnet18.a1_in1k"}),
    RESNET18,
    RESNET50,
)
SCORED = (
    (GRAPHIC, "test_r2"),
    (GRAPHIC, "support_f1"),
    (PARTITION, "test_r2"),
    (PARTITION, "support_f1"),
    (DONOR, "test_auc"),
    (Part("The same, on all rows", "splice_donor", {}), "test_auc"),
    (Part("On all rows, with an intercept", "study_splice_intercept", {}), "test_auc"),
    (ACCEPTOR, "test_auc"),
    (VIDEO, "distance_to_nearest"),
    (Part("Video, `objective: coverage`", "study_video_coverage", {}), "distance_to_nearest"),
    (RESNET50, "deletion"),
)


def lead_of_rrg(results: Path) -> Table:
    """Return RRG's lead over greedy, across the instances, or else across the seeds."""
    table = [["problem", "over", "RRG's lead (95% interval)", "comparable?"]]
    for part in COMPARED:
        claim = part.claim(results, COMPARABLE.text)
        if claim["scope"] == "instances":
            over = f"{claim['instances']:.0f} instances"
            verdict = f"{claim['verdict']}; {claim['agree']:.0f} agree"
        else:
            over = f"{claim['runs']:.0f} seeds"
            verdict = claim["verdict"]
        table.append([part.title, over, with_interval(claim, "+.2%"), verdict])
    return table


def other_scores(results: Path) -> Table:
    """Return the mean scores of the chosen sets, by measures that no algorithm maximized."""
    table = [["problem", "measure", *PAPERS_ALGORITHMS.values(), "another way"]]
    for part, measure in SCORED:
        means = part.scores(results, measure).groupby("algorithm")["value"].mean()
        cells = {str(name): number(mean, ".2f") for name, mean in means.items()}
        papers = [cells.pop(name, "") for name in PAPERS_ALGORITHMS]
        others = ", ".join(f"`{name}` {cell}" for name, cell in cells.items())
        table.append([part.title, f"`{measure}`", *papers, others])
    return table


def photo_cuts(results: Path) -> Table:
    """Return the share of single runs that show each claim, for each cut and each mask."""
    claims = read_rows(results / "study_photo_cut/claims.csv")
    table = [["setting", *claims["claim"].unique()]]
    for setting, rows in claims.groupby("setting", sort=False):
        table.append([str(setting), *(f"{share:.0%}" for share in rows["share_of_runs"])])
    return table
