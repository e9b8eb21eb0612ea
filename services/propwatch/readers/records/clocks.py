"""A logger's clock faults that the order of its rows gives away. Times are in the file's order."""

import numpy as np

from propwatch.readers.formats.sheet import text_of
from propwatch.readers.records.table import Table
from propwatch_models.groups import Groups
from propwatch_models.units import DAY_S, HOUR_S, Floats, Ints
from propwatch_models.wording.phrases import exact_duration

_HALF_DAY_S = DAY_S // 2
_GPS_ERA_S = 1024 * 7 * DAY_S
_LAST_ROLLOVER_S = 1_554_595_200  # 7 April 2019
_MOST_SET_BACK_S = 3 * HOUR_S
_LEAST_ROWS = 10
_MOST_STEPS_BACK = 200


def is_newest_first(time_s: Floats) -> bool:
    steps = np.diff(time_s[~np.isnan(time_s)])
    return bool((steps < 0).sum() > (steps > 0).sum())


def _in_logged_order(table: Table, time_s: Floats) -> Ints:
    """The rows that have a time, oldest first; none if their times never step back."""
    if (time_s[1:] >= time_s[:-1]).all():
        return np.empty(0, np.int64)
    rows = np.flatnonzero(~np.isnan(time_s) & ~table.rows.refused)
    return rows[::-1] if is_newest_first(time_s[rows]) else rows


def on_24_hour_clock(table: Table, local_s: Floats) -> Floats:
    """Times of a 12-hour clock with no AM or PM, where 12:59 is followed by 1:00 of that date."""
    rows = _in_logged_order(table, local_s)
    day, clock_s = np.divmod(local_s[rows], DAY_S)
    same_day = np.diff(day) == 0
    wraps = same_day & (clock_s[:-1] >= _HALF_DAY_S) & (np.diff(clock_s) < -9 * HOUR_S)
    if not wraps.any() or clock_s.min() < HOUR_S or clock_s.max() >= 13 * HOUR_S:
        return local_s
    days, since_s = Groups.of(day), clock_s % _HALF_DAY_S
    noons = np.cumsum(np.append(False, same_day & (np.diff(since_s) < -HOUR_S)))
    noons -= np.repeat(noons[days.first], days.size)
    # A date that does not pass noon is placed by the dates that it runs on from, or into.
    across_s = _HALF_DAY_S + since_s[days.first[1:]] - since_s[days.last[:-1]]
    runs_on = (np.diff(day[days.first]) == 1) & (across_s <= HOUR_S)
    morning, evening = np.append(False, runs_on), np.append(runs_on, False)
    passed = noons[days.last]
    if (unplaced := (passed > 1) | ((passed == 0) & (morning == evening))).any():
        raise table.rows.error(
            "the times are on a 12-hour clock with no AM or PM, and the order of the rows does not "
            f"tell which {table.cell('time', int(rows[days.first[unplaced.argmax()]]))} is. "
            "Write the times from 00:00 to 23:59."
        )
    afternoon = noons + np.repeat((passed == 0) & evening, days.size)
    table.note("a 12-hour clock with no AM or PM was put right by the order of the rows")
    mended_s = local_s.copy()
    mended_s[rows] = day * DAY_S + since_s + afternoon * _HALF_DAY_S
    return mended_s


def without_gps_rollover(table: Table, time_s: Floats) -> Floats:
    """A receiver whose week number overflows puts its date back by 1,024 weeks."""
    if (
        not np.fmax.reduce(time_s, initial=0) - np.fmin.reduce(time_s, initial=np.inf)
        > _GPS_ERA_S / 2
    ):
        return time_s
    rows = np.flatnonzero(~np.isnan(time_s) & ~table.rows.refused)
    steps_s = np.diff(time_s[rows])
    eras = np.round(steps_s / _GPS_ERA_S) * (np.abs(np.abs(steps_s) - _GPS_ERA_S) < 30 * DAY_S)
    era, shift_s = np.append(0, np.cumsum(eras)), np.zeros(len(time_s))
    rolled = time_s[rows] < _LAST_ROLLOVER_S  # a later date is right, and the others are strays
    shift_s[rows] = rolled * (era.max() - era) * _GPS_ERA_S
    table.rows.remark(shift_s > 0, "dates after a GPS week rollover were put on by 1,024 weeks")
    return time_s + shift_s


def without_setting_back(table: Table, time_s: Floats) -> Floats:
    """Where the clock is set back, later rows are moved on until a gap has room for the overlap.

    Rows that go over earlier times again with the same figures, or that stop short of the newest
    and so look like corrections, are left to replace the earlier ones.
    """
    for rows in _by_channel(table, _in_logged_order(table, time_s), time_s):
        time_s = _moved_on(table, rows, time_s)
    return time_s


def _by_channel(table: Table, rows: Ints, time_s: Floats) -> list[Ints]:
    """The rows, cut where time steps back only because other channels begin."""
    backs = np.flatnonzero(np.diff(time_s[rows]) < 0) + 1
    if not 0 < len(backs) <= _MOST_STEPS_BACK:
        return [rows]
    cells = (text_of(table.body.cells[index]) for index in table.figures)
    given = np.array([(texts.fill_null("") != "").to_numpy()[rows] for texts in cells], np.int8)
    changes = np.diff(np.maximum.reduceat(given, np.append(0, backs), axis=1))
    return np.split(rows, backs[(changes > 0).any(axis=0) & (changes < 0).any(axis=0)])


def _moved_on(table: Table, rows: Ints, time_s: Floats) -> Floats:
    logged_s = time_s[rows]
    steps_s = np.diff(logged_s)
    backs = np.flatnonzero(steps_s < 0) + 1
    if not 0 < len(backs) <= min(_MOST_STEPS_BACK, len(rows) // (2 * _LEAST_ROWS)):
        return time_s
    usual_s, time_s = float(np.median(steps_s)), time_s.copy()
    edges = [0, *backs.tolist(), len(rows)]
    for start, back, end in zip(edges, edges[1:], edges[2:], strict=False):
        back_s = usual_s - steps_s[back - 1]
        before = rows[start:back][logged_s[start:back] >= logged_s[back]]
        again = rows[back:end][logged_s[back:end] <= logged_s[back - 1]]
        by_half_hours = abs((back_s + 900) % 1800 - 900) <= 1 and back_s <= _MOST_SET_BACK_S
        goes_on = len(again) < end - back or (by_half_hours and len(again) < len(before))
        overlaps = len(before) >= max(0.5 * back_s / max(usual_s, 1), 1) and back_s >= 300
        if not (goes_on and overlaps):
            continue
        figures = _figures(table, again)
        if len(figures & _figures(table, before)) > len(figures) / 2:
            continue
        went_back = f"the clock went back {exact_duration(back_s / HOUR_S)}"
        if len(figures) <= len(again) / 10:
            table.rows.refuse(_mask(again, time_s), f"{went_back}, and the logger repeated itself")
        elif back_s > _MOST_SET_BACK_S:
            raise table.rows.error(
                f"{went_back} at {table.rows.examples(rows[back : back + 1])}, and other figures "
                "follow for the same times. Give each row's zone, or write the times in UTC; if "
                "the rows are another ship's, give each ship a file of its own."
            )
        else:
            behind_s = time_s[rows[back - 1]] + usual_s - logged_s[back]
            gaps_s = np.append(0, np.where(steps_s[back:] > 600, steps_s[back:] - usual_s, 0))
            time_s[rows[back:]] = logged_s[back:] + np.maximum(behind_s - np.cumsum(gaps_s), 0)
            table.rows.remark(
                _mask(rows[back : back + 1], time_s),
                f"{went_back}, so the rows after it were moved on by as much, up to the next gap",
            )
    return time_s


def _mask(rows: Ints, like: Floats) -> np.ndarray:
    return np.bincount(rows, minlength=len(like)) > 0


def _figures(table: Table, rows: Ints) -> set[tuple[object, ...]]:
    """The different sets of figures in these rows."""
    cells = [table.body.cells[index] for index in sorted(table.figures)]
    return set(zip(*(column.gather(rows).to_list() for column in cells), strict=True))
