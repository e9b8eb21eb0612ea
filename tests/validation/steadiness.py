"""How often advice, given afresh each week, is taken back."""

from itertools import groupby

from propwatch_models.assessment import assess
from propwatch_models.units import DAY_S, to_time_s
from tests.validation.figures import Figure

_WEEKS = 26


def weekly_actions(case):
    """Each week's count of jobs done, and its advice."""
    for weeks_back in range(_WEEKS, -1, -1):
        until_s = case.observations.time_s[-1] - 7 * DAY_S * weeks_back
        known = case.observations.take(case.observations.time_s <= until_s)
        jobs = [job for job in case.maintenance if to_time_s(job.date) <= known.time_s[-1]]
        yield len(jobs), assess(case.id, case.profile, known, jobs).assessment.advice.action


def count_reversals(weeks):
    """Returns to an earlier action, with no work done in between."""
    count = 0
    for _, alike in groupby(weeks, key=lambda week: week[0]):
        actions = [action for action, _ in groupby(action for _, action in alike)]
        count += len(actions) - len(set(actions))
    return count


def reversals(cases):
    ships = [list(weekly_actions(case)) for case in cases]
    return Figure(
        "Advice that returns to an earlier action",
        f"{sum(map(count_reversals, ships))} in {_WEEKS * len(ships)} weeks",
        misses=tuple(
            f"{case.id}: {' '.join(f'{jobs}{action[:2]}' for jobs, action in weeks)}"
            for case, weeks in zip(cases, ships, strict=True)
            if count_reversals(weeks)
        ),
    )
