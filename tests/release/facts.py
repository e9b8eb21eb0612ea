"""What a server shows of the data that it holds, without the fitted figures and the sentences."""

from tests.support.influx import everything

_COUNTS = ("noon_reports", "telemetry_samples", "telemetry_days")
_EPISODE = ("kind", "source", "severity", "ongoing", "peak_rpm", "peak_power_kw")
_MEASURED = ("rpm", "power_kw", "stw_kn", "sog_kn", "draught_m", "wave_height_m", "sea_temp_c")
_STORED_FIELDS = {
    "vessel": ("name", "type", "mcr_kw", "rated_shaft_rpm", "newest_ms", "overload_now"),
    "assessment": tuple(f"data_{count}" for count in _COUNTS),
    "report": ("hours", *_MEASURED),
    "block": _MEASURED,
    "day": (),
    "episode": (*_EPISODE, "end_ms"),
    "job": ("kind", "note"),
}


def served_ships(server):
    fleet = _get(server, "/v1/vessels")
    ships = {
        ship["id"]: _pick(ship, ("name", "as_of"))
        | _pick(ship["data"], ("first", *_COUNTS))
        | {"overloads": [_pick(one, (*_EPISODE, "start", "end")) for one in ship["overloads"]]}
        for ship in fleet["vessels"]
    }
    return ships | {ship["id"]: "not assessed" for ship in fleet["failed"]}


def served_alerts(server):
    """Whole and by id: an alert that was raised is a stored fact, sentences and all."""
    return {
        entry["alert"]["id"]: entry["alert"]
        for vessel in served_ships(server)
        for entry in _get(server, f"/v1/vessels/{vessel}/alerts")
    }


def bucket_facts(bucket):
    held = everything(bucket)
    points = [
        (f"{measurement} {row['vessel']} {row['time']}", _pick(row, fields))
        for measurement, fields in _STORED_FIELDS.items()
        for row in held.get(measurement, ())
        if row.get("logged", True)  # a job that is not logged was found by the fit
    ]
    assert len(dict(points)) == len(points), "a point is there twice"
    return dict(points)


def but_for_advice(delivered):
    """A better fit may change the advice, and so rightly tell of it."""
    return {
        route: [alert for alert in alerts if not alert.endswith("-advice")]
        for route, alerts in delivered.items()
    }


def cut_to(today, released):
    """Today's document without the fields that it has gained, to be compared with the release's."""
    if isinstance(today, dict) and isinstance(released, dict):
        return {key: cut_to(today[key], released[key]) for key in released if key in today}
    if isinstance(today, list) and isinstance(released, list) and len(today) == len(released):
        return [cut_to(*pair) for pair in zip(today, released, strict=True)]
    return today


def _get(server, path):
    return server.http.get(path).raise_for_status().json()


def _pick(row, names):
    picked = {name: row[name] for name in names if name in row}
    return {name: round(v, 2) if isinstance(v, float) else v for name, v in picked.items()}
