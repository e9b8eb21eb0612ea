"""Simulated ships that between them fill every part of the InfluxDB layout."""

import datetime
from dataclasses import replace

import numpy as np

from propwatch.processor import (
    AssessmentAsked,
    MaintenanceLogged,
    NoonReported,
    ProfileGiven,
    TelemetryLogged,
    process_all,
)
from propwatch.simulator.scenario import Decay, Job, Noise, Overload, Scenario, SensorFault, Spell
from propwatch.simulator.ship import simulate
from propwatch_models.maintenance import MaintenanceKind as Kind
from propwatch_models.readings import Readings
from propwatch_models.units import DAY_S

_CAREFUL = Scenario(days=1000, noise=Noise(power_pct=1.5, gross_error_share=0), reports_fuel=True)
_NO_DECAY = Decay("linear", 3, 0.2, 0.2)
_SISTER = {
    "ship_class": "Test class",
    "hull": {"deadweight_t": 55_000},
    "costs": {"eu_within_pct": 30},
    "charter": {"laden": [{"speed_kn": 12, "fuel_t_per_day": 22}]},
}
_IN_EUROS = _SISTER | {"costs": {"currency": "€", "per_usd": 0.9}}

STORIES = {
    "heavy": replace(
        _CAREFUL,
        name="Baltic Heron",
        declared=_SISTER,
        design_margin_pct=2.5,
        days=1500,
        age_days=3000,
        decay=Decay("linear", 25, 3, 1.5),
        jobs=(
            *(Job(day, Kind.DRY_DOCK) for day in (-1900, -900, 30, 900)),
            Job(400, Kind.PROPELLER_POLISH, 0.9),
            Job(620, Kind.HULL_CLEANING),
        ),
        overloads=(Overload(1495, 2, 103),),
        telemetry=Spell(1493, 1497),
        telemetry_interval_s=300,
    ),
    "overloaded": replace(
        _CAREFUL,
        name="Coral Trader",
        declared=_IN_EUROS,
        design_margin_pct=4.5,
        decay=Decay("linear", 30, 2, 2),
        jobs=(Job(400, Kind.PROPELLER_MODIFICATION, pitch_cut_pct=1), Job(800, Kind.DRY_DOCK)),
        telemetry=Spell(980, 1000),
        telemetry_interval_s=300,
    ),
    "faulty": replace(
        _CAREFUL,
        name="Nordic Petrel",
        declared=_SISTER,
        decay=_NO_DECAY,
        faults=(SensorFault("power_meter", "step", 700, 15),),
    ),
    "silent": Scenario(
        name='New "ship" / with\nodd name \\',
        last_date=datetime.date(2026, 11, 1),
        days=9,
        has_trials=False,
        has_meter=False,
    ),
    "misread": replace(
        _CAREFUL,
        name="Cape Alder",
        days=400,
        age_days=3000,
        load=0.4,
        decay=_NO_DECAY,
        reports_fuel=False,
    ),
}


def ship_events(vessel, ship):
    jobs = tuple(
        job.model_copy(update={"note": "Simulated", "planned_gain_pct": 1.0})
        if job.kind is Kind.PROPELLER_MODIFICATION
        else job
        for job in ship.maintenance
    )
    fact = {"vessel": vessel, "revision": 1}
    return [
        ProfileGiven(**fact, profile=ship.profile),
        MaintenanceLogged(**fact, jobs=jobs),
        NoonReported(**fact, readings=ship.noon),
        *([TelemetryLogged(**fact, readings=ship.telemetry)] if ship.telemetry else []),
    ]


def varied_fleet():
    """Each ship's results, with its assessment last."""
    fleet = {}
    for seed, (vessel, story) in enumerate(STORIES.items()):
        ship = simulate(story, seed)
        events = ship_events(vessel, ship)
        if vessel == "overloaded":
            events.append(_still_overloaded(vessel, ship))
        if vessel == "misread":
            events.append(_with_horsepower_as_kilowatts(vessel, ship.noon))
        if vessel == "heavy":
            events.append(_with_a_useless_spare(vessel, ship.profile))
        fleet[vessel] = process_all([*events, AssessmentAsked(vessel=vessel)], {})
    return fleet


def dashboard_fleet():
    """With ships that must not look fine, and names as owners give them."""
    fleet = varied_fleet()
    sound = replace(_CAREFUL, days=400, decay=_NO_DECAY, design_margin_pct=6)
    quiet = simulate(replace(sound, name="Ægir Bay", last_date=datetime.date(2026, 10, 12)), 0)
    long_name = "MV Þórunn <b>Ægisdóttir</b> & Sons (ex Pacific Endeavour II)"
    new = simulate(replace(sound, name="Amber Isle", days=5), 0)
    blind = simulate(replace(sound, name="Polar Tern", days=30, telemetry=Spell(20, 30)), 0)
    bare = new.profile.model_copy(update={"name": long_name})
    for vessel, events in {
        "quiet": [*ship_events("quiet", quiet), AssessmentAsked(vessel="quiet")],
        "unassessed": ship_events("unassessed", new),
        "empty": [
            ProfileGiven(vessel="empty", revision=1, profile=bare),
            AssessmentAsked(vessel="empty"),
        ],
        "blind": [*_losing_power("blind", blind), AssessmentAsked(vessel="blind")],
        "twin": [*_failing_in_an_overload("twin", blind), AssessmentAsked(vessel="twin")],
    }.items():
        fleet[vessel] = process_all(events, {})
    return fleet


def _losing_power(vessel, ship):
    """For the last five days, the logger gives rpm alone."""
    log = ship.telemetry
    power_kw = np.where(log.time_s > log.time_s[-1] - 5 * DAY_S, np.nan, log["power_kw"])
    readings = Readings(log.time_s, {"rpm": log["rpm"], "power_kw": power_kw})
    return [
        ProfileGiven(vessel=vessel, revision=1, profile=ship.profile),
        TelemetryLogged(vessel=vessel, revision=1, readings=readings),
    ]


def _failing_in_an_overload(vessel, ship):
    """Of two shafts, one is overloaded for two hours, and then its meter fails."""
    profile = {
        "name": "Twin Sound",
        "engine": {"mcr_kw": 20_000, "mcr_rpm": 100},
        "propeller": {"screws": 2},
    }
    minute = np.arange(240)
    ripple = 1 + 0.002 * np.sin(minute)
    columns = {
        "rpm_1": 88 * ripple,
        "rpm_2": 88 * ripple,
        "power_kw_1": np.where(minute < 120, 8600 * ripple**3, np.nan),
        "power_kw_2": 6500 * ripple**3,
    }
    readings = Readings(ship.telemetry.time_s[-1] - 60 * minute[::-1], columns)
    return [
        ProfileGiven(vessel=vessel, revision=1, profile=profile),
        TelemetryLogged(vessel=vessel, revision=1, readings=readings),
    ]


def _with_a_useless_spare(vessel, profile):
    given = profile.model_dump(exclude_defaults=True)
    given["propeller"]["spare"] = {"pitch_m": 1.1 * profile.propeller.pitch_m}
    return ProfileGiven(vessel=vessel, revision=2, profile=given)


def _with_horsepower_as_kilowatts(vessel, noon):
    columns = {**noon.columns, "power_kw": 1.36 * noon["power_kw"]}
    return NoonReported(vessel=vessel, revision=2, readings=Readings(noon.time_s, columns))


def _still_overloaded(vessel, ship):
    engine, time_s = ship.profile.engine, ship.telemetry.time_s[-1] + 300 * np.arange(1, 25)
    ripple = 1 + 0.002 * np.sin(np.arange(24))  # or the logger would seem to have hung
    columns = {"rpm": 0.85 * engine.mcr_rpm * ripple, "power_kw": 0.9 * engine.mcr_kw * ripple**3}
    return TelemetryLogged(vessel=vessel, revision=1, readings=Readings(time_s, columns))
