"""Writes simulated ships as vessel folders under fleet/, with their true figures in truth.csv."""

import argparse
import csv
import re
from pathlib import Path

from propwatch.simulator.folders import write_fleet
from tests.validation.cases import ESTIMATES
from tests.validation.stories import AWKWARD_STORIES, FIRST_TUNING_SEED, STORIES, draw_case


def write_cases(cases, folder):
    """`cases.folder_cases` reads them back."""
    named = {re.sub(r"\W+", "-", case.id): case for case in cases}
    write_fleet({name: case.simulated for name, case in named.items()}, folder / "fleet")
    with (folder / "truth.csv").open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file)
        table.writerow(["id", *ESTIMATES, "cleaning_saves_pct", "right_actions"])
        for name, case in named.items():
            figures = [*map(case.truth.get, ESTIMATES), case.simulated.truth.cleaning_saves_pct[-1]]
            cells = ["" if figure is None else f"{figure:.3f}" for figure in figures]
            table.writerow([name, *cells, " ".join(sorted(case.right_actions))])


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.validation.write", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument(
        "--stories",
        nargs="+",
        choices=[*AWKWARD_STORIES, *STORIES],
        default=AWKWARD_STORIES,
        metavar="STORY",
        help="by default, every awkward one",
    )
    parser.add_argument("--seeds", nargs="+", type=int, default=[FIRST_TUNING_SEED])
    options = parser.parse_args()
    cases = [draw_case(story, seed) for story in options.stories for seed in options.seeds]
    write_cases(cases, options.folder)


if __name__ == "__main__":
    main()
