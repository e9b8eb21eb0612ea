import csv
from types import SimpleNamespace

import numpy as np
import pytest

from propwatch_models.estimate import Estimate
from tests.validation import figures
from tests.validation.cases import folder_cases
from tests.validation.right_actions import CHECKS, CUTS, right_actions
from tests.validation.stories import AWKWARD_STORIES, draw_case
from tests.validation.write import write_cases


def advised(action, true_pct=3.0):
    margin = Estimate(value=3, low=2.5, high=3.5)
    return SimpleNamespace(
        assessment=SimpleNamespace(advice=SimpleNamespace(action=action), margin_pct=margin),
        truth={"margin_pct": true_pct},
        right_actions=frozenset({"clean_hull"}),
    )


@pytest.mark.parametrize(
    ("case", "firm", "needless_cut", "other_wrong", "misled"),
    [
        (advised("clean_hull"), True, False, False, False),
        (advised("clean_hull", true_pct=2.4), True, False, False, True),
        (advised("clean_hull", true_pct=None), True, False, False, False),
        (advised("crop", true_pct=3.6), True, True, False, True),
        (advised("none"), True, False, True, False),
        (advised("inspect", true_pct=0), False, False, False, False),
    ],
)
def test_scoring(case, firm, needless_cut, other_wrong, misled):
    assert figures.is_firm(case) == firm
    assert figures.has_needless_cut(case) == needless_cut
    assert figures.has_other_wrong_advice(case) == other_wrong
    assert figures.is_misled(case) == misled


def test_a_borderline_propeller_may_be_cut_or_left():
    assert right_actions(0.4, 0, 0) == CUTS
    assert right_actions(1.9, 0, 0) == CUTS | {"none"}
    assert right_actions(2.1, 0, 0) == {"none"}


def test_the_rule_gives_the_right_actions_of_the_awkward_fleet(outside_data):
    with (outside_data / "awkward" / "truth.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert rows
    for row in rows:
        docked_pct = row["margin_after_docking_pct"]
        blades_pct = 11 if "propeller-damage" in row["id"] else 0  # from its 9 % of torque
        ours = right_actions(
            float(docked_pct) if docked_pct else None, float(row["cleaning_saves_pct"]), blades_pct
        )
        assert ours == set(row["right_actions"].split()) - CHECKS, row["id"]


@pytest.mark.parametrize("story", AWKWARD_STORIES)
def test_each_story_gives_years_of_possible_reports(story):
    case = draw_case(story, 0)
    noon = case.simulated.noon
    assert (noon["rpm"] > 0).sum() > 600
    assert all(np.isfinite(column).all() for column in noon.columns.values())
    assert case.right_actions


def test_a_written_ship_is_assessed_as_the_drawn_one(tmp_path):
    drawn = [draw_case(story, 0) for story in ("twin-screw", "cpp-undeclared")]
    write_cases(drawn, tmp_path)
    for read, case in zip(folder_cases(tmp_path), drawn, strict=True):
        assert (read.id, read.story) == (case.id, case.story)
        assert read.right_actions == case.right_actions
        assert read.truth == pytest.approx(case.truth, abs=1e-3)
        assert read.assessment.advice.action == case.assessment.advice.action
