import numpy as np

from propwatch_models.observations.idle import latest_idle_spell
from propwatch_models.observations.table import Observations, Use
from propwatch_models.units import DAY_S


def spell(log, since_day=0, limit_days=15):
    """A letter a day: s at sea, p in port, m a short move, and a blank for no report."""
    days = np.array([day for day, letter in enumerate(log, 1) if letter != " "])
    letters = np.array(list(log.replace(" ", "")))
    hours = np.select([letters == "s", letters == "m"], [24.0, 3.0], 0.0)
    rows = Observations.of(
        days * DAY_S,
        use=np.select([letters == "p", letters == "m"], [Use.STOPPED, Use.UNSTEADY], Use.USABLE),
        hours=hours,
        hours_stopped=24.0 * (letters == "p"),
        rpm=np.where(hours > 0, 90.0, 0),
    )
    return latest_idle_spell(rows, since_day * DAY_S, limit_days)


def test_a_stay_counts_only_beyond_the_limit():
    assert spell("ss" + "p" * 15 + "ss") is None
    found = spell("ss" + "p" * 16 + "ss")
    assert (found.days, found.ongoing, found.reported) == (16, False, True)


def test_a_shift_of_berth_does_not_restart_the_count_but_a_passage_does():
    found = spell("ss" + "p" * 10 + "m" + "p" * 10)
    assert (found.days, found.ongoing) == (21, True)
    assert spell("ss" + "p" * 10 + "s" + "p" * 10) is None


def test_a_gap_in_the_reports_is_not_known_to_be_idle():
    found = spell("ss" + " " * 40 + "ss")
    assert (found.days, found.reported) == (40, False)


def test_the_count_starts_again_when_the_hull_is_seen():
    assert spell("ss" + "p" * 40 + "ss", since_day=30) is None
    assert spell("ss" + "p" * 40 + "ss", since_day=20).days == 22
