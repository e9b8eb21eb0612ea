"""How often advice, given afresh each week, is taken back."""

from itertools import groupby

from propwatch_models.assessment import assess
from propwatch_models.assessment.recommend import situation_of
from propwatch_models.planning.decision import decide
from propwatch_models.units import DAY_S, to_time_s
from tests.validation.figures import Figure

_WEEKS = 26


def weekly_actions(case):
    """Each week's count of jobs done, its advice, and what a plain threshold would have said."""
    for weeks_back in range(_WEEKS, -1, -1):
        until_s = case.observations.time_s[-1] - 7 * DAY_S * weeks_back
        known = case.observations.take(case.observations.time_s <= until_s)
        jobs = [job for job in case.maintenance if to_time_s(job.date) <= known.time_s[-1]]
        analysis = assess(case.id, case.profile, known, jobs)
        plain = decide(situation_of(case.profile, analysis.trend, known, jobs))
        yield len(jobs), analysis.assessment.advice.action, plain.action


def count_reversals(weeks, column):
    """Returns to an earlier action, with no work done in between."""
    count = 0
    for _, alike in groupby(weeks, key=lambda week: week[0]):
        actions = [action for action, _ in groupby(week[column] for week in alike)]
        count += len(actions) - len(set(actions))
    return count


def reversals(cases):
    ships = [list(weekly_actions(case)) for case in cases]
    steady, plain = (sum(count_reversals(weeks, column) for weeks in ships) for column in (1, 2))
    return Figure(
        "Advice that returns to an earlier action",
        f"{steady} in {_WEEKS * len(ships)} weeks",
        beside=str(plain),
        misses=tuple(
            f"{case.id}: {' '.join(f'{week[0]}{week[1][:2]}' for week in weeks)}"
            for case, weeks in zip(cases, ships, strict=True)
            if count_reversals(weeks, 1)
        ),
    )
