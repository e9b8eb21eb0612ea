"""From the rows of one or more sheets to one series in order of time."""

from collections.abc import Sequence

import numpy as np

from propwatch.errors import PropwatchError
from propwatch.readers.records.sheet_reader import SheetRead
from propwatch.readers.results import Kind
from propwatch_models.readings import COLUMNS, Readings
from propwatch_models.units import Mask

_LEAST_SHARE_IN_COMMON = 0.8


def refuse_conflicting_sheets(parts: Sequence[SheetRead], name: str) -> None:
    """Sheets that cover the same times with other figures are other ships, or other engines."""
    for number, later in enumerate(parts):
        for earlier in parts[:number]:
            _, old, new = np.intersect1d(
                earlier.readings.time_s, later.readings.time_s, return_indices=True
            )
            differing = _differ(
                earlier.readings.take(old), later.readings.take(new), later.kind
            ).sum()
            if differing >= 3 and 2 * differing > max(len(earlier.rows), len(later.rows)):
                sheets = " and ".join(
                    p.rows.name.removeprefix(f"{name}, ") for p in (earlier, later)
                )
                raise PropwatchError(
                    f"{name}: {sheets} give different figures for the same times. In the profile, "
                    'name the sheets to read, as [files] sheets = ["this one"].'
                )


def _differ(one: Readings, other: Readings, kind: Kind) -> Mask:
    """A report is a whole, but a logger's row may hold just some of the channels."""
    blank = np.logical_and if kind == "noon" else np.logical_or
    differ = np.zeros(len(one), np.bool_)
    for name in {*one.columns, *other.columns}:
        differ |= (one[name] != other[name]) & ~blank(np.isnan(one[name]), np.isnan(other[name]))
    return differ


def merge(parts: Sequence[SheetRead]) -> Readings:
    """The good rows in order of time. Of two with the same time, the later in the file counts.

    But an event, such as a bunkering, never replaces a report, and a logger's rows that share a
    time are joined, so that a blank erases nothing.
    """
    if not parts:
        return Readings.concatenate([])
    readings = parts[0].readings
    if len(parts) > 1:
        readings = Readings.concatenate([part.readings for part in parts])
    ends = np.cumsum([len(part.rows) for part in parts])

    def remark(rows: Mask, text: str) -> None:
        for part, its_rows in zip(parts, np.split(rows, ends[:-1]), strict=True):
            part.rows.remark(its_rows, text)

    empty = np.ones(len(readings), np.bool_)
    for column in readings.columns.values():
        if empty.any():
            empty &= np.isnan(column)
    remark(empty, "rows with a time but no figures were passed over")
    left_out = empty | np.concatenate([part.rows.refused for part in parts])
    if not left_out.any() and (readings.time_s[1:] > readings.time_s[:-1]).all():
        return readings
    if parts[0].kind == "noon":
        ran = (np.abs(readings.of_the_engine()) > 0).any(axis=0) & ~left_out
        events = ~ran & np.isin(readings.time_s, readings.time_s[ran])
        remark(
            events & ~left_out, "a row with no running, at the time of a report, was passed over"
        )
        left_out |= events
    rows = np.flatnonzero(~left_out)
    rows = rows[np.argsort(readings.time_s[rows], kind="stable")]
    repeats = np.flatnonzero(np.diff(readings.time_s[rows]) == 0)
    old, new = rows[repeats], rows[repeats + 1]
    changed = _differ(readings.take(old), readings.take(new), parts[0].kind)
    same = ~_differ(readings.take(old), readings.take(new), "noon")
    for found, text in (
        (new[changed], "a later row replaced an earlier one with the same time"),
        (new[same], "exact repeats of an earlier row were dropped"),
    ):
        remark(np.bincount(found, minlength=len(readings)) > 0, text)
    if parts[0].kind == "telemetry":
        return readings.take(rows).one_row_a_time()
    return readings.take(np.delete(rows, repeats))


def join(readings: Readings, beside: SheetRead) -> Readings | None:
    """With the further columns of a sheet for the same times, such as the deck's; else None."""
    extra = merge([beside])
    _, here, there = np.intersect1d(readings.time_s, extra.time_s, return_indices=True)
    names = [name for name in extra.columns if not readings.has(name)]
    if not names or len(here) < max(2, _LEAST_SHARE_IN_COMMON * len(extra)):
        return None
    columns = dict(readings.columns)
    for name in names:
        columns[name] = np.full(len(readings), np.nan)
        columns[name][here] = extra[name][there]
    return Readings(readings.time_s, {name: columns[name] for name in COLUMNS if name in columns})
