"""ISO 19848 time series in JSON, after the schema in DNV's Vista SDK."""

from collections.abc import Iterator, Sequence
from typing import Any

from propwatch.errors import PropwatchError
from propwatch.readers import limits
from propwatch.readers.diagnostics import listed
from propwatch.readers.formats.sheet import Grid, as_text
from propwatch_models.wording.phrases import counted

# The standard leaves quality codes to the ship: these are good in its samples, IEC 61162 and OPC.
_GOOD_QUALITY = {"", "0", "a", "192", "good", "ok"}


def flatten(package: Any, name: str, channels: Sequence[str], notes: list[str]) -> Grid:
    """One row a time stamp and one column a mapped channel."""
    if isinstance(package, dict) and "DataChannelList" in package:
        raise PropwatchError(
            f"{name}: this is an ISO 19848 list of channels, which holds no readings. Look up the "
            "ids of rpm and power in it, put them under [columns], and send the time series."
        )
    wanted = {channel.casefold() for channel in channels}
    seen: dict[str, None] = {}
    rows: dict[str, dict[str, Any]] = {}
    doubtful = 0
    try:
        for stamp, channel, value, quality in _values(package):
            seen[channel] = None
            if channel.casefold() in wanted:
                good = as_text(quality).lower() in _GOOD_QUALITY
                rows.setdefault(stamp, {})[channel] = value if good else None
                doubtful += not good
    except (AttributeError, KeyError, TypeError, ValueError):
        raise PropwatchError(
            f"{name}: this ISO 19848 package does not follow the schema: each DataSet of its "
            "TimeSeriesData needs a TimeStamp, and one Value for each DataChannelID"
        ) from None
    mapped = [channel for channel in seen if channel.casefold() in wanted]
    if seen and not mapped:
        raise PropwatchError(
            f"{name}: no channel of this ISO 19848 package is mapped. Under [columns] in the "
            f'profile, give the id of each, as in rpm = "0010". The ids here are {listed(seen)}.'
        )
    if len(mapped) < len(seen):
        notes.append(f"channels not mapped: {listed(c for c in seen if c not in mapped)}")
    if doubtful:
        notes.append(f"left blank for a bad quality code: {counted(doubtful, 'value')}")
    limits.check(name, len(rows) * len(mapped), limits.CELLS_IN_MEMORY, "cells")
    cells = [[stamp, *map(row.get, mapped)] for stamp, row in rows.items()]
    return Grid(name, [["TimeStamp", *(mapped or ["rpm"])], *cells], range(len(cells) + 1))


def _values(package: Any) -> Iterator[tuple[str, str, Any, Any]]:
    for series in package["TimeSeriesData"]:
        for table in series.get("TabularData") or ():
            channels = [as_text(channel) for channel in table.get("DataChannelID") or ()]
            for row in table.get("DataSet") or ():
                qualities = row.get("Quality") or [None] * len(channels)
                for channel, value, quality in zip(channels, row["Value"], qualities, strict=True):
                    yield as_text(row["TimeStamp"]), channel, value, quality
        for event in (series.get("EventData") or {}).get("DataSet") or ():
            stamp, channel = as_text(event["TimeStamp"]), as_text(event["DataChannelID"])
            yield stamp, channel, event["Value"], event.get("Quality")
