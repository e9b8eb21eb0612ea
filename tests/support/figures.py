"""The figures on which `analyze` and InfluxDB must agree, in one form."""

import pytest

from propwatch_models.units import to_time_s
from tests.support.influx import query

ESTIMATES = ("margin_pct", "heaviness_pct", "margin_after_docking_pct", "added_power_pct")


def figures_of(analysis):
    ship, seen = analysis.assessment, analysis.observations
    estimates = {name: getattr(ship, name) for name in ESTIMATES}
    return {
        "as_of": to_time_s(ship.as_of),
        "action": ship.advice.action,
        "estimates": pytest.approx({name: e.value for name, e in estimates.items() if e}),
        "records": (ship.data.noon_reports, ship.data.telemetry_samples),
        "reports": ship.data.noon_reports,
        "days": int(seen.from_telemetry.sum()),
        "overloads": sorted((to_time_s(e.start), e.kind, e.severity) for e in ship.overloads),
    }


def figures_in(database, vessel):
    def rows(measurement):
        return query(database, f"SELECT * FROM {measurement} WHERE vessel = '{vessel}'")

    newest = rows("assessment")[-1]
    return {
        "as_of": newest["as_of_ms"] / 1000,
        "action": newest["action"],
        "estimates": {name: newest[name] for name in ESTIMATES if name in newest},
        "records": (newest["data_noon_reports"], newest["data_telemetry_samples"]),
        "reports": len(rows("report")),
        "days": len(rows('"day"')),
        "overloads": sorted((e["time"], e["kind"], e["severity"]) for e in rows("episode")),
    }
