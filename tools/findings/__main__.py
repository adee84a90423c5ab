"""Rewrite the findings' tables and figures from the default run, the study and the baselines."""

import argparse
import re
import shutil
import sys
from pathlib import Path

from findings import baselines, default_run, study
from weaksub.pipeline.bundle import ROOT

PAGE = ROOT / "docs/findings.md"
FIGURES = ("hard_sweep.png", "baselines_video_cost.png", "study_claims.png")
TABLES = {
    "equal_cost": baselines.equal_cost,
    "hard": default_run.hard_family,
    "lead": study.lead_of_rrg,
    "photo": default_run.photo,
    "photo_cuts": study.photo_cuts,
    "optimum": default_run.against_the_optimum,
    "scores": study.other_scores,
    "audits": default_run.audits,
}


def with_current_tables(page: str, results: Path) -> str:
    """Return the page with a new table under each comment that names one."""

    def rewrite(match: re.Match[str]) -> str:
        header, *rows = TABLES[match["name"]](results)
        lines = [f"| {' | '.join(cells)} |\n" for cells in (header, ["---"] * len(header), *rows)]
        return match["comment"] + "".join(lines)

    return re.sub(r"(?P<comment><!-- table: (?P<name>\w+) -->\n\n)(\|.*\n)*", rewrite, page)


def main() -> None:
    """Write the page and copy the figures, or say which result is missing."""
    parser = argparse.ArgumentParser("python -m findings", description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=Path(), help="the working folder")
    folder = parser.parse_args().folder
    try:
        page = with_current_tables(PAGE.read_text("utf-8"), folder / "results")
        for name in FIGURES:
            shutil.copyfile(folder / "figures" / name, PAGE.parent / name)
    except (FileNotFoundError, ValueError) as error:
        sys.exit(f"The page was not written: {error}. Run `make all study baselines` first.")
    PAGE.write_text(page, "utf-8")
    print(f"Wrote {PAGE}")


if __name__ == "__main__":
    main()
