"""Spans of time as people and spreadsheets write them."""

import re

_DURATION = re.compile(
    r"(?:(?P<days>\d) ?(?:d|days?),? ?"
    # A spreadsheet shows a span as that long after its first day.
    r"|(?P<date>(?:1899|190[04])[-/]\d\d[-/]\d\d|\d\d?[-/.]\d\d?[-/.](?:1899|190[04]))[T ]*)?"
    r"(?:(?:PT)?(?P<hours>\d{1,6}) ?(?::|h|hrs?|hours?) ?(?P<minutes>[0-5]?\d) ?"
    r"(?::(?P<seconds>[0-5]\d)(?:\.\d+)?|m|mins?|minutes?)?(?: ?h| ?hrs?)? ?(?P<half>[ap]m)?)?",
    re.IGNORECASE | re.ASCII,
)


def read_duration_h(text: str) -> float | None:
    """Such as 23:54, 23 h 54 min, '1 day, 1:00:00', or 1900-01-01 01:00 for 25 hours."""
    match = _DURATION.fullmatch(text)
    if not match or not (match["hours"] or match["date"]):
        return None
    hours = int(match["hours"] or 0)
    if match["half"]:
        hours = hours % 12 + 12 * (match["half"].lower() == "pm")
    days = _days_after_the_first(match["date"]) if match["date"] else int(match["days"] or 0)
    return 24 * days + hours + int(match["minutes"] or 0) / 60 + int(match["seconds"] or 0) / 3600


def _days_after_the_first(date: str) -> int:
    """The month is January, so the day is the other number, whichever way round they stand."""
    *month_and_day, year = sorted(map(int, re.split(r"\D", date)))
    day = 0 if 0 in month_and_day else max(month_and_day)
    return {1899: 0, 1900: day, 1904: day - 1}[year]
