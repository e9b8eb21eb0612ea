"""Mistakes in the data that make a sound ship look heavy never lead to a cut."""

from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from propwatch.processor import MaintenanceLogged
from propwatch.simulator.scenario import Decay, Job, Scenario, SensorFault, Spell
from propwatch.simulator.ship import simulate
from propwatch_models.maintenance import Maintenance
from propwatch_models.planning.schedule import DOCK
from propwatch_models.readings import Readings
from tests.support.voyage import VESSEL, assessment_of, logged, profiled, reported

SOUND = Scenario(days=1300, design_margin_pct=4, jobs=(Job(900, DOCK),))
HEAVY = replace(SOUND, design_margin_pct=0.8)


def assessed(ship, **changes):
    ship = replace(ship, **changes)
    jobs = MaintenanceLogged(vessel=VESSEL, revision=0, jobs=ship.maintenance)
    telemetry = [logged(ship.telemetry)] if ship.telemetry else []
    return assessment_of([profiled(ship.profile), jobs, reported(ship.noon), *telemetry])


def more_power(readings, factor):
    return Readings(
        readings.time_s, {**readings.columns, "power_kw": factor * readings["power_kw"]}
    )


def test_a_logger_that_disagrees_with_the_noon_reports():
    ship = simulate(replace(SOUND, telemetry=Spell(1180, 1300), telemetry_interval_s=600), 1)
    assert assessed(ship).advice.action != "check_sensors"
    advice = assessed(ship, telemetry=more_power(ship.telemetry, 1.08)).advice
    assert advice.action == "check_sensors"
    assert "more power than the noon reports" in advice.reason


def test_a_docking_dated_a_year_late():
    fouling = Decay("linear", fouling_pct=110, ageing_pct_per_year=0.5)
    ship = simulate(Scenario(days=1650, decay=fouling, jobs=(Job(900, DOCK),)), 2)
    late = [
        job.model_copy(update={"date": job.date + timedelta(365)}) if job.kind is DOCK else job
        for job in ship.maintenance
    ]
    assert not assessed(ship, maintenance=late).advice.action.changes_propeller


def test_horsepower_as_kilowatts_with_no_trials():
    ship = simulate(replace(SOUND, load=0.45), 1)
    bare = ship.profile.model_copy(update={"trials": ()})
    assert (
        assessed(ship, profile=bare, noon=more_power(ship.noon, 1.36)).advice.action
        == "check_sensors"
    )


@pytest.mark.parametrize("days_ago", [-20, 0, 10])
def test_no_second_cut_before_the_first_has_been_tried(days_ago):
    ship = simulate(HEAVY, 1)
    cut = Maintenance(date=HEAVY.last_date - timedelta(days_ago), kind="propeller_modification")
    assert assessed(ship).advice.action.changes_propeller
    assert not assessed(ship, maintenance=(*ship.maintenance, cut)).advice.action.changes_propeller


def test_overloads_that_a_drifting_meter_explains_are_not_counted():
    drift = SensorFault("power_meter", "drift", day=200, size_pct=6)
    ship = simulate(replace(HEAVY, load=0.7, reports_fuel=True, faults=(drift,)), 1)
    episodes = assessed(ship).overloads
    assert len(episodes) > 10
    assert np.mean([episode.doubtful for episode in episodes]) > 0.8
