"""Readings as CSV in canonical columns, the form that every other is read into."""

from typing import TextIO

import polars as pl

from propwatch_models.readings import CHANNELS, SHAFT_COLUMNS, Readings

_ROWS_AT_ONCE = 100_000


def write_csv(readings: Readings, out: TextIO) -> None:
    """Only times and numbers are written, so no cell can be a spreadsheet's formula."""
    names = [name for name in (*CHANNELS, *SHAFT_COLUMNS) if name in readings.columns]
    out.write(",".join(["time", *names]) + "\n")
    for start in range(0, len(readings), _ROWS_AT_ONCE):
        piece = readings.take(slice(start, start + _ROWS_AT_ONCE))
        frame = pl.DataFrame(
            {"time": piece.time_s * 1000, **{name: piece[name].round(6) + 0 for name in names}},
            nan_to_null=True,
        ).cast({"time": pl.Datetime("ms")})
        out.write(
            frame.write_csv(
                include_header=False, datetime_format="%Y-%m-%dT%H:%M:%SZ", float_scientific=False
            )
        )
