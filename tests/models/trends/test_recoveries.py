import datetime

import numpy as np
import pytest

from propwatch.simulator.scenario import Spell
from propwatch_models.maintenance import MaintenanceKind
from propwatch_models.units import to_time_s
from tests.support.trends import CLEANED, SCENARIO, ship
from tests.validation.cases import read_case

LOGGED = ship().simulated.maintenance


def test_an_unlogged_cleaning_is_found_and_used():
    jobs = [job for job in LOGGED if job.kind is not MaintenanceKind.HULL_CLEANING]
    trend = ship().fit(maintenance=jobs)
    (event,) = trend.detected_events
    assert event.kind == "unlogged_cleaning"
    assert abs((event.date - SCENARIO.date_of(CLEANED)).days) <= 30
    (effect,) = (effect for effect in trend.maintenance_effects if not effect.logged)
    logged = ship().trend.maintenance_effects[1].power_saving_pct
    assert logged.low < effect.power_saving_pct.value < logged.high


def test_a_job_logged_a_little_late_is_not_found_twice():
    late = [job.model_copy(update={"date": job.date + datetime.timedelta(15)}) for job in LOGGED]
    assert ship().fit(maintenance=[LOGGED[0], *late[1:]]).detected_events == ()


def test_a_gap_in_the_data_is_not_an_event():
    assert ship(gaps=(Spell(1150, 1330),)).trend.recoveries == ()


def test_less_power_with_no_more_speed_is_a_recovery_but_no_cleaning():
    rows = ship().observations
    lower = np.where(rows.time_s > SCENARIO.noon_s(1250), 0.94, 1)
    trend = ship().fit(power_kw=rows.power_kw * lower)
    (recovery,) = trend.recoveries
    assert abs((recovery.date - SCENARIO.date_of(1250)).days) <= 30
    assert "not enough evidence to call it a cleaning" in recovery.description
    assert trend.detected_events == ()


class TestRealCapesize:
    @pytest.fixture(scope="class")
    @staticmethod
    def trend(outside_data):
        return read_case(outside_data / "field-data" / "capesize").analysis.trend

    def test_history_shows_the_docking_the_decline_and_the_recovery(self, trend):
        def margin(*date):
            at_s = to_time_s(datetime.date(*date))
            return np.interp(at_s, trend.history.time_s, trend.history.margin_pct.value)

        assert margin(2015, 4, 1) - margin(2015, 2, 1) > 1.5
        assert margin(2015, 11, 1) - margin(2016, 12, 1) > 1.5
        assert margin(2018, 1, 1) - margin(2017, 7, 1) > 1.5
        assert trend.margin_pct.width > 3

    def test_the_recovery_of_september_2017_gets_a_verdict(self, trend):
        (recovery,) = (found for found in trend.recoveries if f"{found.date:%Y-%m}" == "2017-09")
        assert "enough evidence to call it a cleaning" in recovery.description
