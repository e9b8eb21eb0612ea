"""Every measurement, series, and field with its type, from ships that fill the whole layout."""

from dataclasses import replace

import numpy as np

from propwatch.processor import AssessmentAsked, process_all
from propwatch.simulator.scenario import Spell
from propwatch.simulator.ship import simulate
from tests.support.influx import query, running_influxd
from tests.support.influx_fleet import STORIES, ship_events, varied_fleet
from tests.support.influx_ship import Ship

_RARE = {
    "pitch_pct": 100,
    "depth_m": 500,
    "wave_height_m": 1,
    "sea_temp_c": 20,
    "draught_fore_m": 10,
    "draught_aft_m": 11,
    "fuel_me_t_per_day": 20,
}


def describe(folder, released):
    with running_influxd(folder) as server:
        bucket = server.new_database()
        sink = Ship(bucket, profile=None).sink
        for results in (*varied_fleet().values(), _controllable_pitch()):
            assert sink.write(results) == []
        table = {}
        for measurement in (row["name"] for row in query(bucket, "SHOW MEASUREMENTS")):
            tags = query(bucket, f'SHOW TAG KEYS FROM "{measurement}"')
            series = query(bucket, f'SHOW SERIES FROM "{measurement}"')
            table[f"{measurement}: tags"] = sorted(row["tagKey"] for row in tags)
            table |= {_without_vessel(row["key"]): "series" for row in series}
            for row in query(bucket, f'SHOW FIELD KEYS FROM "{measurement}"'):
                table[f"{measurement}.{row['fieldKey']}"] = row["fieldType"]
    return table


def breaks(released, today):
    """A new tag is a break too: it would start new series beside the stored ones."""
    for name, old in released.items():
        if today.get(name) != old:
            yield f"{name} was {old} and is {today.get(name, 'gone')}"


def _without_vessel(series):
    return ",".join(part for part in series.split(",") if not part.startswith("vessel="))


def _controllable_pitch():
    """It also gives the channels that the other ships lack."""
    story = replace(STORIES["overloaded"], days=200, jobs=(), telemetry=Spell(180, 200))
    ship = simulate(story, 0)
    propeller = ship.profile.propeller.model_copy(update={"kind": "controllable"})
    ship = replace(
        ship,
        profile=ship.profile.model_copy(update={"propeller": propeller}),
        noon=_with_rare_channels(ship.noon),
        telemetry=_with_rare_channels(ship.telemetry),
    )
    return process_all([*ship_events("cpp", ship), AssessmentAsked(vessel="cpp")], {})


def _with_rare_channels(readings):
    rng = np.random.default_rng(0)
    added = {name: rng.normal(level, 0.1, len(readings)) for name, level in _RARE.items()}
    return replace(readings, columns={**added, **readings.columns})
