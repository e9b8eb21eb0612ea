"""How far one ship's answers can be believed: the checks, the signals and the track record."""

from typing import Any

from dashboards.generator import pages, styles
from dashboards.generator.panels import Panel, figures, listing
from dashboards.generator.queries import SHIP, Column, Query
from dashboards.generator.styles import Style
from propwatch.report import labels

_NOT_ASSESSED = "This ship has not been assessed."
_NONE_FOUND = "None found, or not assessed."


def dashboard() -> dict[str, Any]:
    left_out = [
        Column("reason", "Why", Style(words=labels.LEFT_OUT)),
        Column("days", "Reports and days", styles.COUNT, 100),
    ]
    missing = [Column("what", "Missing"), Column("needed_for", "Needed for")]
    content = [
        _checks(),
        _stored(),
        _watched(),
        _signal_faults(),
        _events(),
        _track_record(),
        listing(
            "Left out of the trend",
            "Noon reports and days of telemetry. Time in port is no fault.",
            (12, 9),
            Query("left_out", left_out, [SHIP]),
            empty=_NONE_FOUND,
            order=["-Reports and days"],
        ),
        listing(
            "What more data would bring",
            "The most valuable first.",
            (12, 7),
            Query("missing", missing, [SHIP]),
            empty=_NONE_FOUND,
        ),
        listing(
            "What the fit assumed or could not separate",
            "Read these before spending money on the ship's figures.",
            (12, 7),
            Query("note", [Column("text", "Note")], [SHIP, "\"about\" = 'trend'"]),
            empty=_NONE_FOUND,
        ),
    ]
    about = "The checks behind the advice, the logger's faults, and how past predictions fared."
    return pages.page(pages.DATA_HEALTH, about, content, time=("now-1y", "now"))


def _checks() -> Panel:
    outcome = Style(
        words={"failed": "Failed", "not_possible": "Not possible", "passed": "Passed"},
        colours={"failed": "red", "not_possible": "orange", "passed": "green"},
    )
    columns = [
        Column("outcome", "Outcome", outcome, 120),
        Column("label", "Check", width=340),
        Column("detail", "What was found"),
    ]
    return listing(
        "The checks behind the advice, failed ones first",
        "Any failure stops advice to change the propeller.",
        (24, 10),
        Query("evidence_check", columns, [SHIP]),
        empty="No check has been made: the ship has too little data, or has not been assessed.",
    )


def _stored() -> Panel:
    columns = [
        Column("data_noon_reports", "Noon reports", styles.COUNT),
        Column("data_telemetry_days", "Days of telemetry", styles.COUNT),
        Column("data_used_in_trend", "Used in the trend", styles.COUNT),
        Column("data_rows_rejected", "Impossible rows", styles.above_zero("orange")),
        Column("power_source", "Power from", Style(words={"meter": "Meter", "fuel": "Fuel"})),
    ]
    about = "Impossible rows have an rpm or power that the engine cannot give."
    query = Query("assessment", columns, [SHIP])
    return figures("The data", about, (14, 3), query, empty=_NOT_ASSESSED)


def _watched() -> Panel:
    columns = [
        Column("signals_watched_pct", "Share", styles.PERCENT),
        Column("signals_watched_hours", "Watched", styles.HOURS),
        Column('"signals_running_hours" + "signals_unknown_hours"', "Out of", styles.HOURS),
    ]
    return figures(
        "Running time that the logger watched",
        "With a good rpm and a good power, of the time that it logged in which the engine ran, or "
        "may have. Days on which it sent nothing are not counted.",
        (10, 3),
        Query("assessment", columns, [SHIP]),
        empty="No telemetry has been assessed",
    )


def _signal_faults() -> Panel:
    columns = [
        Column("start_ms", "From", styles.MOMENT, 160),
        Column("hours", "Lasted", styles.HOURS, 90),
        Column("kind", "Fault", Style(words=labels.SIGNAL_FAULT)),
        Column("channel", "In", Style(words=labels.SIGNAL)),
        Column("shaft", "Shaft", styles.SHAFT),
    ]
    return listing(
        "The logger's longest faults",
        "An overload in these spans would have gone unseen.",
        (24, 6),
        Query("signal_fault", columns, [SHIP]),
        empty="None found, or no telemetry has been assessed.",
    )


def _events() -> Panel:
    kinds = Style(words={**labels.DETECTED, "possible_recovery": "Possible cleaning"})
    columns = [
        Column("date_ms", "Date", styles.DATE, 120),
        Column("kind", "What", kinds, 130),
        Column("ongoing", "Still so", styles.YES_IS_BAD, 70),
        Column("description", "Evidence"),
    ]
    return listing(
        "Sensor faults, and cleanings that no log mentions",
        "Newest first, whatever the time range.",
        (24, 6),
        Query("detected_event", columns, [SHIP]),
        empty="None found. The checks above say whether there was enough data to look.",
        order=["-Date"],
    )


def _track_record() -> Panel:
    predicted = Style(words={"power_kw": "Power", "fuel_me_t_per_day": "Fuel"})
    columns = [
        Column("start_ms", "Quarter", styles.QUARTER),
        Column("predicted", "Predicted", predicted, 95),
        Column("given", "From", Style(words={"speed": "Speed", "rpm": "Rpm"}), 80),
        Column("days", "Days", styles.COUNT, 60),
        Column("error_pct", "Error of a day", styles.PERCENT, 85),
        Column("bias_pct", "Error of the total", styles.PERCENT, 85),
        Column("within_range_pct", "Days inside their range", styles.WHOLE_PERCENT, 110),
    ]
    return listing(
        "Track record",
        "Each quarter's full days at sea were predicted from the data before it. A total above "
        "zero means that too much was predicted.",
        (12, 9),
        Query("track_record", columns, [SHIP], "ORDER BY time DESC"),
        empty="No quarter has been scored, so predictions are untested on this ship.",
    )
