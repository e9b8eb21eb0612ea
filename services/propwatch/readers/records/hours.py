"""A report's hours under way, where the column could be read in more than one way.

The times between the reports, and their distances over their speeds, tell which way is right.
"""

import re

import numpy as np

from propwatch.readers.cells.numbers import median_size
from propwatch.readers.formats.sheet import text_of
from propwatch.readers.records import counters
from propwatch.readers.records.table import Table
from propwatch_models.readings import CHANNELS, Readings, first_given
from propwatch_models.units import HOUR_S, Floats, Ints, Mask

_HOURS_DOT_MINUTES = re.compile(r"(?i)\bhh?[.,]mm?\b")
_LEAST_FRACTIONS = 8
"""So many different fractions of an hour, all under .60, come by chance one time in sixty."""
_MOST_CLOCK_CHANGE_H = 2
_SPEEDS_ROUNDING_H = 0.12
"""If whole hours differ by more from distance over speed, that is no witness."""
_LEAST_DAYS_RUN_NM = 72


def report_hours(table: Table, quantities: dict[str, Floats], time_s: Ints) -> Floats:
    hours = counters.hours_run(table, quantities["hours"], time_s)
    if hours is not quantities["hours"]:
        return hours
    given, gaps_h = Readings(time_s, quantities), _gaps_h(table, time_s)
    columns = table.choice.columns["hours"]
    on_clock = text_of(table.body.cells[columns[0].index]).str.contains(":").fill_null(False)
    if on_clock.any():
        return _with_whole_days(table, given, gaps_h, on_clock.to_numpy())
    setting = table.profile.units.get("hours", "") if table.profile else ""
    if _HOURS_DOT_MINUTES.search(f"{columns[0].heading} {setting}"):
        with_minutes = _as_hours_and_minutes(hours)
        if with_minutes is not None:
            table.choice.explain("hours", "hours and minutes")
            return with_minutes
    return hours if setting or len(columns) > 1 else _likeliest(table, given, gaps_h)


def _gaps_h(table: Table, time_s: Ints) -> Floats:
    """The time since the report before."""
    rows = np.flatnonzero(~table.rows.refused)
    rows = rows[np.argsort(time_s[rows], kind="stable")]
    gaps_h = np.full(len(time_s), np.nan)
    gaps_h[rows[1:]] = np.diff(time_s[rows]) / HOUR_S
    return gaps_h


def _with_whole_days(table: Table, given: Readings, gaps_h: Floats, on_clock: Mask) -> Floats:
    """A cell with a clock's format shows 24 hours as 0:00, and 25 as 1:00."""
    hours, fuel_t = given["hours"], given["fuel_me_t"]
    burnt_a_days = fuel_t > 0.5 * median_size(np.where(hours > 12, fuel_t, np.nan))
    turned = (given["rpm"] > 0) & (fuel_t != 0)
    distance_nm = first_given(given["distance_nm"], given["water_distance_nm"])
    ran_all_day = np.where(
        np.isnan(distance_nm),
        turned & ((hours == 0) | burnt_a_days | (np.abs(gaps_h - 24 - hours) < 0.02)),
        distance_nm > np.maximum(_LEAST_DAYS_RUN_NM, CHANNELS["sog_kn"].high * hours),
    )
    wrapped = on_clock & (hours <= _MOST_CLOCK_CHANGE_H) & ran_all_day & ~(gaps_h < 20)
    table.rows.remark(
        wrapped,
        f"{table.choice.label('hours')} was taken as a whole day more, as the ship ran all day",
        lambda row: table.cell("hours", row),
    )
    return hours + 24 * wrapped


def _as_hours_and_minutes(hours: Floats) -> Floats | None:
    """23.54 as 23 h 54 min; None if any figure cannot be meant so."""
    whole, minutes = np.divmod(np.round(100 * hours, 6), 100)
    return None if ((minutes >= 60) | (minutes % 1 > 0)).any() else whole + minutes / 60


def _likeliest(table: Table, given: Readings, gaps_h: Floats) -> Floats:
    hours, label = given["hours"], table.choice.label("hours")
    run_h = given["distance_nm"] / np.where(given["sog_kn"] > 0, given["sog_kn"], np.nan)
    run_h = first_given(run_h, given["water_distance_nm"] / given["stw_kn"])

    if median_size((run_h - hours)[hours % 1 == 0]) > _SPEEDS_ROUNDING_H:
        run_h = np.full(len(hours), np.nan)

    def evidence_for(other: Floats) -> int:
        """How many more reports bear out the other reading than the plain one."""
        differ, votes = np.abs(other - hours) > 0.02, 0
        for witness_h, within_h in (
            (gaps_h, 0.01),
            (run_h, 0.4 * np.abs(other - hours).clip(0, 2)),
        ):
            votes += int((differ & (np.abs(other - witness_h) <= within_h)).sum())
            votes -= int((differ & (np.abs(hours - witness_h) <= within_h)).sum())
        return votes

    others = {
        "days": 24 * hours,
        "hours and minutes with no mark": _as_hours_and_minutes(hours / 100),
    }
    for how, other in others.items():
        if other is not None and 12 < median_size(other) < 26 and evidence_for(other) > 0:
            table.note(f"{label} was taken as {how}, which the reports' times or speeds bear out")
            return other
    other = _as_hours_and_minutes(hours)
    fractions = set(np.round(100 * hours[np.isfinite(hours)] % 100).tolist()) - {0}
    if other is None or fractions <= {25, 50}:
        return hours
    votes = evidence_for(other)
    if votes >= min(2, (hours % 1 > 0).sum()) or (
        votes >= 0 and len(fractions) >= _LEAST_FRACTIONS
    ):
        table.note(
            f"{label} was taken as hours and minutes, so 23.30 is 23½; "
            'if not, set [units] hours = "h"'
        )
        return other
    if votes >= 0:
        table.note(
            f"{label} was taken as decimal hours; if 23.30 means 23 h 30 min, "
            'set [units] hours = "hh.mm"'
        )
    return hours
