"""Readings as a page shows them."""

import re
from collections.abc import Sequence

import numpy as np

from propwatch_models.readings import CHANNELS, COLUMNS, Readings
from propwatch_models.units import to_datetime
from propwatch_models.wording.phrases import moment

_NAMES = {
    "time": "Time",
    "utc_offset": "Offset from UTC",
    "vessel": "Ship",
    "hours": "Under way",
    "rpm": "Shaft speed",
    "power_kw": "Shaft power",
    "torque_knm": "Torque",
    "shaft_generator_kw": "Shaft generator",
    "pitch_pct": "Pitch",
    "fuel_me_t": "Main-engine fuel",
    "fuel_lcv_mj_kg": "Calorific value",
    "fuel_total_t": "All fuel",
    "fuel_co2_t_per_t": "CO2 factor",
    "stw_kn": "Speed through water",
    "sog_kn": "Speed over ground",
    "distance_nm": "Distance",
    "rpm_flagged": "Rpm marked as bad",
    "power_flagged": "Power marked as bad",
    "fuel_other_t": "Other consumers' fuel",
    "revolutions": "Revolution counter",
    "energy_kwh": "Energy counter, kWh",
    "fuel_counter_t": "Fuel counter, t",
}


def column_label(column: str) -> str:
    """With its unit, such as "Shaft power, kW"."""
    return ", ".join(filter(None, (column_name(column), column_unit(column))))


def column_unit(column: str) -> str:
    channel = CHANNELS.get(re.sub("_[12]$", "", column))
    return channel.unit if channel else ""


def column_name(column: str) -> str:
    if of_shaft := re.fullmatch(r"(\w+)_([12])", column):
        return f"{column_name(of_shaft[1])} (shaft {of_shaft[2]})"
    channel = CHANNELS.get(column)
    words = channel.meaning.partition(";")[0] if channel else column.replace("_", " ")
    return _NAMES.get(column) or words.capitalize()


def as_table(readings: Readings) -> tuple[list[str], list[Sequence[str]]]:
    """The headings and the rows, each starting with its time."""
    order = dict.fromkeys((*CHANNELS, *COLUMNS))
    names = [name for name in order if readings.has(name)]
    times = [
        moment(to_datetime(time_s)) + (f":{time_s % 60:02}" if time_s % 60 else "")
        for time_s in readings.time_s
    ]
    cells = ([_figure(value) for value in readings[name]] for name in names)
    return ["Time, UTC", *map(column_label, names)], list(zip(times, *cells, strict=True))


def _figure(value: float) -> str:
    return "" if np.isnan(value) else f"{value:z,.2f}".rstrip("0").removesuffix(".")
