import pytest

from propwatch_models.planning.survey import survey_window
from propwatch_models.profile.costs import Docking
from tests.support.made_up import TODAY, job, on

THREE_YEARS, FIVE_YEARS, FIFTEEN_MONTHS = 1096, 1826, 457


def window(docked_days=(), **rules):
    return survey_window(Docking(**rules), [job("dry_dock", days) for days in docked_days], TODAY)


@pytest.mark.parametrize(
    ("rules", "docked_days", "due_days", "basis"),
    [
        ({}, [-2000, -500], THREE_YEARS - 500, "36 months from 19 Aug 2024"),
        ({}, [0], THREE_YEARS, "36 months from"),
        ({}, [-THREE_YEARS], 0, "36 months from"),
        ({}, [-THREE_YEARS - 1], FIVE_YEARS - THREE_YEARS - 1, "five years from"),
        ({}, [-FIVE_YEARS], 0, "five years from"),
        ({}, [-FIVE_YEARS - 1], THREE_YEARS // 2, "half an interval"),
        ({}, [], THREE_YEARS // 2, "half an interval"),
        ({"interval_months": 60}, [-500], FIVE_YEARS - 500, "60 months from"),
        ({"due": on(120)}, [-500, 1, 900], 1, "a docking after the newest data"),
        ({"due": on(120)}, [-500], 120, "gives the date"),
        ({"due": TODAY}, [-500], 0, "gives the date"),
        ({"due": on(-1)}, [], 0, "has passed"),
        ({"due": on(-1)}, [-FIFTEEN_MONTHS - 2], 0, "has passed"),
        ({"due": on(-1)}, [-FIFTEEN_MONTHS - 1], THREE_YEARS - FIFTEEN_MONTHS - 1, "36 months"),
    ],
)
def test_when_the_docking_is_due(rules, docked_days, due_days, basis):
    found = window(docked_days, **rules)
    assert found.due == on(due_days)
    assert basis in found.basis
    five_years = "five years" in basis or rules.get("interval_months")
    assert found.interval_days == 365.25 * (5 if five_years else 3)


def test_the_window_opens_between_today_and_the_due_date():
    assert window([-500]).earliest == TODAY
    assert window([-500], earliest=on(-9)).earliest == TODAY
    assert window([-500], earliest=on(90)).earliest == on(90)
    assert window([-500], earliest=on(900)).earliest == on(THREE_YEARS - 500)
    assert window([-500, 200]).earliest == on(200)
