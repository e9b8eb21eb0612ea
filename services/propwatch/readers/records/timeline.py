"""Each row's time in UTC, which is its identity."""

import re
from functools import partial

import numpy as np
import polars as pl

from propwatch.readers.cells.timestamps import Timestamps, distinct
from propwatch.readers.cells.zones import Zone, find_zone, to_utc
from propwatch.readers.diagnostics import quoted
from propwatch.readers.formats.sheet import as_text, text_of
from propwatch.readers.headings.vocabulary import ZONE_NAME, terms_of
from propwatch.readers.records import clocks
from propwatch.readers.records.table import Table
from propwatch.readers.results import Kind
from propwatch_models.readings import EARLIEST_TIME_S, LATEST_TIME_S
from propwatch_models.units import DAY_S, HOUR_S, Floats, Ints, Mask

_SAMPLE = 2000
_MOST_REPORTS_A_DAY = 20
_NEIGHBOUR_DAYS = 20
_MOST_STRAYS = 20
_NEAR_180 = re.compile(r"(?<![\d.])1[678]\d(?!\d)[^A-Za-z]*[EWO]\b|\b[EW] ?1[678]\d(?!\d)")
_NEAR_180_IN_FIGURES = re.compile(r"^\D*1[6-9]\d")
_DATE_LINE = re.compile(r"(?i)date ?line|\bIDL\b|cambio de fecha")
_FAR_S = 5 * 365 * DAY_S
_RESET_TO_S = np.array(["1970-01-01", "1980-01-01", "1980-01-06", "2000-01-01"], "M8[s]").astype(
    int
)


def decide_kind(table: Table, stamps: Timestamps, expected: Kind | None) -> Kind:
    """Reports are hours apart and samples minutes. A file in the wrong place is refused."""
    times = np.where(table.rows.refused[:_SAMPLE], np.nan, stamps.local_s[:_SAMPLE])
    steps = np.diff(np.unique(times[~np.isnan(times)]))
    step_s = float(np.median(steps)) if len(steps) else None
    dated_only = not np.isnan(times).all() and stamps.date_only[:_SAMPLE][~np.isnan(times)].all()
    has_period = not {"hours", "fuel_me_t", "distance_nm"}.isdisjoint(table.choice.columns)
    if expected == "noon" and step_s and step_s <= 900 and len(steps) >= 10 and not has_period:
        raise table.rows.error(
            f"the rows are {step_s:g} s apart, so this is a logger's file and not noon reports. "
            "Put it under telemetry."
        )
    if expected == "telemetry" and dated_only and len(times) > 1:
        raise table.rows.error(
            "the rows have dates but no times of day. If they are noon reports, put the file "
            "under noon; if not, name the time's column under [columns]."
        )
    if expected:
        return expected
    if step_s is None:
        is_noon = dated_only or has_period or (times % DAY_S == DAY_S / 2).any()
        return "noon" if is_noon else "telemetry"
    return "noon" if step_s > (900 if has_period else 3 * HOUR_S) else "telemetry"


def utc_times(table: Table, stamps: Timestamps, kind: Kind) -> Ints:
    """Seconds since 1970 UTC. Rows whose time cannot be known are refused."""
    rows, local_s = table.rows, stamps.local_s
    rows.refuse(np.isnan(local_s), lambda row: unreadable_time(table.cell("time", row)))
    if stamps.order:
        table.choice.explain("time", stamps.order.replace("_", " "))
    if stamps.unswapped:
        table.note("a spreadsheet had exchanged day and month in some dates; they were put back")
    if kind == "noon":
        local_s = local_s + stamps.date_only * (DAY_S / 2)
    elif len(table.choice.columns["time"]) > 1:
        rows.refuse(stamps.date_only, "the row has no time of day")
    if kind == "telemetry":
        local_s = clocks.without_gps_rollover(table, clocks.on_24_hour_clock(table, local_s))
    time_s, unzoned = _apply_zones(table, stamps, local_s)
    rows.refuse(
        np.isnan(time_s),
        lambda row: f"the time {table.cell('time', row)} was skipped when the clocks went forward",
    )
    rows.refuse(
        (time_s <= EARLIEST_TIME_S) | (time_s >= LATEST_TIME_S - DAY_S),
        lambda row: f"the time {table.cell('time', row)} is not between 1970 and 2100",
    )
    if rows.refused.any():
        time_s = np.where(rows.refused, np.nan, time_s)
    _refuse_outlying_times(table, time_s)
    if kind == "noon":
        _refuse_wrong_years(table, time_s)
        # A column of midnights holds only dates, and a ship's own clock shows the
        # same noon twice at the date line. Neither tells one report from another.
        is_vague = bool(np.all(local_s[~rows.refused] % DAY_S == 0)) and not stamps.zones
        is_vague |= "local" in _time_terms(table)
        vague = is_vague | _at_the_date_line(table, time_s)
        time_s = _separate_same_date_reports(table, time_s, stamps.date_only | (unzoned & vague))
    else:
        _refuse_strays_ahead(table, time_s)
        time_s = clocks.without_setting_back(table, time_s)
    return (np.nan_to_num(time_s) if rows.refused.any() else time_s).astype(np.int64)


def unreadable_time(cell: str) -> str:
    return "the row has no date" if cell == "''" else f"{cell} cannot be read as a date or time"


def is_unzoned(table: Table, stamps: Timestamps) -> bool:
    """Whether the times of day are taken as UTC only for want of anything better."""
    is_given = stamps.zones or table.settings.time_zone or "utc_offset" in table.choice.columns
    return not (is_given or stamps.date_only.all()) and _zone_in_heading(table) is None


def _time_terms(table: Table) -> frozenset[str]:
    return frozenset().union(*(terms_of(c.heading) for c in table.choice.columns["time"]))


def _apply_zones(table: Table, stamps: Timestamps, local_s: Floats) -> tuple[Floats, Mask]:
    """A cell's own zone comes first, then a column of offsets, the heading and the profile."""
    zones: list[tuple[Zone, Mask]] = []
    unzoned = np.ones(len(local_s), np.bool_)
    in_heading = _zone_in_heading(table)
    named = [(text, find_zone(text), rows) for text, rows in stamps.zones.items()]
    if in_heading is None:
        named += _zones_in_column(table)
    else:
        table.choice.drop("utc_offset", "the time's heading gives its zone")
    for text, zone, rows in named:
        rows = rows & unzoned
        if zone is None:
            table.rows.refuse(rows, f"{quoted(text)} is not a known time zone or offset from UTC")
        elif rows.any():
            zones.append((zone, rows))
        unzoned &= ~rows
    if (unzoned & ~table.rows.refused).any():
        zones.append((_zone_of_rest(table, stamps, in_heading), unzoned))
    time_s = local_s
    for zone, rows in zones:
        if zone != 0:
            found = np.flatnonzero(rows & ~table.rows.refused & (np.abs(local_s) < LATEST_TIME_S))
            found = found[::-1] if clocks.is_newest_first(local_s[found]) else found
            time_s = time_s.copy() if time_s is local_s else time_s
            time_s[found] = to_utc(local_s[found], zone)
    return time_s, unzoned


def _zone_in_heading(table: Table) -> Zone | None:
    headings = " ".join(column.heading for column in table.choice.columns["time"])
    if match := ZONE_NAME.search(headings) or re.search(r"(UTC|GMT)\s*[-+]\s*[\d:.]+", headings):
        zone = find_zone(match[0])
        if zone is None:
            raise table.rows.error(f"{quoted(match[0])} in a heading is not a known time zone")
        return zone
    return 0 if "utc" in _time_terms(table) else None


def _zones_in_column(table: Table) -> list[tuple[str, Zone | None, Mask]]:
    if "utc_offset" not in table.choice.columns:
        return []
    column = table.choice.columns["utc_offset"][0]
    texts, of_row = distinct(text_of(table.body.cells[column.index]))
    zones = [find_zone(text) for text in texts]
    if len(texts) > 200 or 2 * zones.count(None) > len(zones) + 1 or zones == [None]:
        table.choice.drop("utc_offset", "these are not time zones")
        return []
    if "description" in column.meaning.terms:
        table.choice.explain("utc_offset", "a zone description: hours to add to reach UTC")
        zones = [-zone if isinstance(zone, int) else zone for zone in zones]
    return [(text, zones[number], of_row == number) for number, text in enumerate(texts) if text]


def _zone_of_rest(table: Table, stamps: Timestamps, in_heading: Zone | None) -> Zone:
    if in_heading is not None:
        return in_heading
    if setting := table.settings.time_zone:
        zone = find_zone(setting)
        if zone is None:
            raise table.rows.error(f"[files] time_zone = {quoted(setting)} is not a known zone")
        table.choice.explain("time", f"in {setting}")
        return zone
    if not stamps.date_only.all():
        table.note("times that name no zone were taken as UTC; if not, set [files] time_zone")
    return 0


def _refuse_outlying_times(table: Table, time_s: Floats) -> None:
    """A few times years from all the others are a slip of the finger or a clock that was reset."""
    earliest_s, latest_s = np.fmin.reduce(time_s, initial=np.inf), np.fmax.reduce(time_s, initial=0)
    if earliest_s > _RESET_TO_S[2] + DAY_S and not latest_s - earliest_s > _FAR_S:
        return
    ordered = np.sort(time_s[~np.isnan(time_s)])
    groups = np.split(ordered, np.flatnonzero(np.diff(ordered) > _FAR_S) + 1)
    for group in groups:
        if (np.abs(group[0] - _RESET_TO_S) < DAY_S).any():
            why = "is where a logger's clock starts before it is set"
        elif len(groups) > 1 and len(ordered) >= 10 and len(group) <= max(1, len(ordered) // 100):
            why = "is years from all the others"
        else:
            continue
        rows = (time_s >= group[0]) & (time_s <= group[-1])
        table.rows.refuse(rows, partial(_said_of_time, table, why))


def _refuse_strays_ahead(table: Table, time_s: Floats) -> None:
    """A logger's few newest rows, weeks ahead, if they lie among the rest or are whole years on."""
    if (time_s > np.fmax.reduce(time_s, initial=0) - _NEIGHBOUR_DAYS * DAY_S).sum() > _MOST_STRAYS:
        return
    rows = np.flatnonzero(~np.isnan(time_s) & ~table.rows.refused)
    rows = rows[::-1] if clocks.is_newest_first(time_s) else rows
    logged_s, most = time_s[rows], min(_MOST_STRAYS, len(rows) // 10)
    if not most:
        return
    newest_s = np.sort(np.partition(logged_s, -most - 1)[-most - 1 :])
    gaps = np.flatnonzero(np.diff(newest_s) > _NEIGHBOUR_DAYS * DAY_S)
    if not len(gaps):
        return
    ahead = logged_s > newest_s[gaps[0]]
    days = np.diff(newest_s)[gaps[0]] / DAY_S
    if not ahead[-1] or abs(days - 365.25 * round(days / 365.25)) < 2:
        strays = np.isin(np.arange(len(time_s)), rows[ahead])
        table.rows.refuse(
            strays, partial(_said_of_time, table, "is far in the future, seen from the other rows")
        )


def _said_of_time(table: Table, why: str, row: int) -> str:
    return f"the time {table.cell('time', row)} {why}"


def _refuse_wrong_years(table: Table, time_s: Floats) -> None:
    """In a file that runs in order, one report a year from those beside it has the wrong year."""
    found = np.flatnonzero(~np.isnan(time_s) & ~table.rows.refused)
    found = found[::-1] if clocks.is_newest_first(time_s) else found
    steps = np.diff(time_s[found]) / DAY_S
    if len(steps) < 10 or (np.abs(steps) <= _NEIGHBOUR_DAYS).mean() < 0.8:
        return
    is_year = np.abs(np.abs(steps) - 365) <= _NEIGHBOUR_DAYS
    comes_back = np.abs(steps[:-1] + steps[1:]) <= _NEIGHBOUR_DAYS
    wrong = np.zeros(len(time_s), np.bool_)
    wrong[found[1:-1]] = is_year[:-1] & comes_back
    wrong[found[-1]] = is_year[-1] and steps[-1] > 0 and abs(steps[-2]) <= _NEIGHBOUR_DAYS
    table.rows.refuse(
        wrong, lambda row: f"{table.cell('time', row)} is a year from the reports beside it"
    )


def _at_the_date_line(table: Table, time_s: Floats) -> Mask:
    """Two rows of one time, where a position has moved near 180° or a remark says so."""
    found = np.zeros(len(time_s), np.bool_)
    for row in np.flatnonzero(np.diff(time_s) == 0)[:_MOST_STRAYS].tolist():
        for index, cells in table.body.cells.items():
            first, second = (as_text(cells[row + step]) for step in (0, 1))
            is_longitude = re.search("(?i)\\blong?(itud|\\b)", table.headings[index])
            near = _NEAR_180_IN_FIGURES if is_longitude else _NEAR_180
            has_moved = first != second and near.search(first[:80]) and near.search(second[:80])
            if has_moved or _DATE_LINE.search(f"{first} {second}"):
                found[row : row + 2] = True
    table.rows.remark(found, "a date is repeated at the date line")
    return found


def _separate_same_date_reports(table: Table, time_s: Floats, vague: Mask) -> Floats:
    """Put different reports with one date a second apart, in the order in which they were made."""
    found = np.flatnonzero(vague & ~np.isnan(time_s))
    if len(np.unique(time_s[found])) == len(found):
        return time_s
    found = found[::-1] if clocks.is_newest_first(time_s) else found
    contents = pl.DataFrame({str(i): cells.gather(found) for i, cells in table.body.cells.items()})
    reports: dict[float, dict[tuple[str, ...], int]] = {}
    extra_s = np.zeros(len(time_s))
    for row, content in zip(found, contents.cast(pl.String).iter_rows(), strict=True):
        of_day = reports.setdefault(time_s[row], {})
        extra_s[row] = of_day.setdefault(content, len(of_day))
    if (extra_s >= _MOST_REPORTS_A_DAY).any():
        raise table.rows.error(
            f"too many rows share the date {table.cell('time', int(extra_s.argmax()))} to be noon "
            'reports. Name the time of day too, as [columns] time = ["Date", "Time"].'
        )
    table.rows.remark(
        extra_s > 0, "different reports with the same date were all kept, a second apart"
    )
    return time_s + extra_s
