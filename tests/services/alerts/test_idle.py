import pytest

from propwatch.processor import MaintenanceLogged
from propwatch_models.maintenance import Maintenance
from tests.support.alerts import Ship
from tests.support.voyage import DAY, HOUR, START_S, VESSEL, reported, reports

IDLE, UNHEARD = "idle for more than 15 days", "no passage reported for more than 15 days"


def report(ship, days, *, at_sea=False):
    ship.now_s = START_S + max(days) * DAY + 13 * HOUR
    figures = {"hours": 20, "rpm": 85, "power_kw": 5500} if at_sea else {"hours": 0, "rpm": 0}
    ship.send(reported(reports(days, **figures)))
    ship.rest()
    ship.wait(0)


def arrived(**profile):
    ship = Ship(**{"alerts": {"mute": ["advice"]}} | profile)
    report(ship, range(3), at_sea=True)
    return ship


def test_a_ship_that_reports_from_port_is_told_once_in_each_spell():
    ship = arrived()
    report(ship, range(3, 18))
    assert ship.titles == []
    for day in (18, 19, 20):
        report(ship, [day])
    report(ship, [21], at_sea=True)
    assert ship.titles == [IDLE]
    report(ship, range(22, 40))
    assert ship.titles == [IDLE] * 2


def test_a_ship_that_sends_nothing_is_told_by_the_clock_and_not_again_when_it_sails():
    ship = arrived()
    ship.wait(14 * DAY)
    assert ship.titles == []
    ship.wait(DAY)
    report(ship, [30], at_sea=True)
    assert ship.titles == [UNHEARD]


def test_a_cleaning_starts_the_count_again():
    ship = arrived()
    job = Maintenance(date="2025-03-12", kind="hull_cleaning")
    ship.send(MaintenanceLogged(vessel=VESSEL, revision=0, jobs=(job,)))
    report(ship, range(3, 25))
    assert ship.titles == []
    report(ship, range(25, 28))
    assert ship.titles == [IDLE]


@pytest.mark.parametrize(
    "profile", [{"alerts": {"mute": ["advice", "idle"]}}, {"advice": {"idle_limit_days": 30}}]
)
def test_the_profile_can_mute_it_or_allow_longer(profile):
    ship = arrived(**profile)
    report(ship, range(3, 25))
    assert ship.titles == []


def test_history_tells_of_no_spell():
    ship = Ship(now_s=START_S + 60 * DAY)
    ship.send(reported(reports(range(20), hours=0, rpm=0)))
    ship.rest()
    ship.wait(30 * DAY)
    assert ship.alerts == []
