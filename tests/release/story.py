"""What happens to a made-up fleet while a release is recorded. A copy is kept with each pin.

Tests name these ships and acts, so add to the story and take nothing away.

| Ship  | Leaves in store                                                                  |
| ----- | -------------------------------------------------------------------------------- |
| tug   | Corrections and withdrawals of each kind; overloads ended, withdrawn and open    |
| ferry | A trend, and a change of advice                                                  |
| quiet | A silence that has been told                                                     |
| yawl  | A silence that is yet to be told                                                 |
| stray | Reports that wait for a profile                                                  |
| barge | What `send` took from a folder                                                   |
"""

import json
from datetime import UTC, datetime, timedelta

import numpy as np

from tests.support.folders import PROFILE
from tests.support.live import CRITICAL_KW, SAFE_KW, WARNING_KW

_NOW = datetime(2025, 6, 2, 12, tzinfo=UTC)

# Only the ferry's advice is told, since advice may change with the fit.
_MUTED = PROFILE + '[alerts]\nmute = ["advice"]\n'
_TUG = """\
name = "Ægir (made up)"
type = "tug"
[engine]
mcr_kw = 10000
mcr_rpm = 100
barred_rpm = [45, 55]
sfoc_g_kwh = [[50, 178], [100, 174]]
[propeller]
diameter_m = 6.6
pitch_m = 4.9
blades = 4
area_ratio = 0.55
[hull]
length_m = 190
beam_m = 32
design_draught_m = 11
block_coefficient = 0.8
[[trials]]
draught_m = 11
points = [
  { speed_kn = 13, rpm = 88, power_kw = 5890 },
  { speed_kn = 14.5, rpm = 99, power_kw = 8380 },
]
[overload]
counts_after_minutes = 4
[alerts]
mute = ["advice"]
[files]
date_order = "day_first"
[columns]
rpm = "Z17"
"""
_JOBS = """\
date,kind,note
2024-03-11,dry_dock,Cadis
2024-09-01,hull_cleaning,Entered by mistake
2025-01-15,propeller_polish,By divers
"""


def story():
    return {
        "clock_s": {
            name: int(_NOW.timestamp()) + 3600 * hours
            for name, hours in {"earlier": -1, "recorded": 0, "later": 1}.items()
        },
        "acts": {
            "opening": _opening(),
            "history": _history(),
            "outage": _outage(),
            "sequel": _sequel(),
        },
        "folders": _folders(),
    }


def _opening():
    return [
        ("PUT", "tug", _TUG.replace("Ægir", "Misspelt")),
        ("PUT", "ferry", PROFILE + "[propeller]\ndesign_margin_pct = 5\n"),
        ("POST", "ferry/noon", _reports(-2, 3)),
        ("PUT", "quiet", _MUTED + "logger_silent_hours = 0.0005\n"),
        ("POST", "quiet/telemetry", _samples(0, (9, SAFE_KW))),
        ("PUT", "yawl", _MUTED + "logger_silent_hours = 0.5\n"),
        ("POST", "yawl/telemetry", _samples(-10, (10, SAFE_KW))),
        ("POST", "stray/noon", _reports(-5, 4)),
    ]


def _history():
    """All of this reaches InfluxDB and the routes."""
    overload = (20, SAFE_KW), (12, WARNING_KW), (8, CRITICAL_KW), (20, SAFE_KW)
    return [
        ("POST", "ferry/noon", _reports(-119, 117)),
        ("PUT", "tug", _TUG),
        ("POST", "tug/noon", _reports(-12, 10).replace("rpm", "Z17")),
        ("POST", "tug/noon", _report(-11, 8650)),
        ("DELETE", f"tug/noon?{_span(days=(-10, -9))}", ""),
        ("POST", "tug/maintenance", _JOBS),
        ("POST", "tug/maintenance", "date,kind,note\n2024-03-11,dry_dock,Cádiz\n"),
        ("DELETE", "tug/maintenance?start=2024-09-01&end=2024-09-02", ""),
        ("POST", "tug/telemetry", _samples(-360, *overload)),
        ("POST", "tug/telemetry", _samples(-240, (12, WARNING_KW))),
        ("DELETE", f"tug/telemetry?{_span(minutes=(-240, -220))}", ""),
    ]


def _outage():
    """InfluxDB and one of the two routes are down, and stay so until the release stops."""
    return [
        ("POST", "tug/noon", _report(-8, 6543)),
        ("DELETE", f"tug/noon?{_span(days=(-7, -6))}", ""),
        ("POST", "tug/telemetry", _samples(-360, (10, 6100))),
        ("DELETE", f"tug/telemetry?{_span(minutes=(-310, -300))}", ""),
        ("POST", "tug/maintenance", "date,kind,note\n2025-04-02,hull_cleaning,At anchor\n"),
        _open_overload(),
    ]


def _sequel():
    """After the upgrade. Each step turns out right only if something stored was understood."""
    time_s = [int((_NOW + timedelta(days)).timestamp()) for days in (-11, -10)]
    readings = {"time_s": time_s, "rpm": [80, 80], "power_kw": [4444, 4444]}
    outdated = {"type": "noon", "vessel": "tug", "revision": 1, "readings": readings}
    return [
        ("DELETE", f"ferry/noon?{_span(days=(-119, -2))}", ""),
        ("POST", "tug/events", json.dumps(outdated)),
        _open_overload(),
        ("POST", "tug/telemetry", _samples(0, (20, SAFE_KW))),
        ("POST", "tug/maintenance", "date,kind,note\n2025-05-01,propeller_polish,In port\n"),
        ("PUT", "stray", _MUTED),
        ("POST", "yawl/events", json.dumps({"type": "assess", "vessel": "yawl"})),
        ("POST", "quiet/events", json.dumps({"type": "assess", "vessel": "quiet"})),
    ]


def _open_overload():
    return "POST", "tug/telemetry", _samples(-20, (12, WARNING_KW), (8, CRITICAL_KW))


def _folders():
    """The moved report is in a renamed file, so only the note of its figures can give it away."""
    reports, samples = _reports(-20, 8), _samples(-3000, (30, SAFE_KW))
    kept = {"barge/vessel.toml": _MUTED}
    return {
        "first": kept
        | {
            "barge/noon/may.csv": reports,
            "barge/telemetry/log.csv": samples,
            "barge/maintenance.csv": _JOBS,
        },
        "corrected": kept
        | {
            "barge/noon/renamed.csv": reports.replace(_time(days=-13), _time(days=-3)),
            "barge/telemetry/log.csv": _without(samples, _time(minutes=-2985)),
            "barge/maintenance.csv": _without(_JOBS, "2024-09-01"),
        },
    }


def _reports(first_day, count):
    rng = np.random.default_rng(abs(first_day))
    lines = ["time,hours,rpm,power_kw,stw_kn,sog_kn,draught_m,wind_bft,wave_height_m,sea_temp_c"]
    for day in range(first_day, first_day + count):
        rpm = rng.uniform(85, 95)
        power_kw = 10_000 * (rpm / 105) ** 3 * rng.normal(1, 0.01)
        rest = rng.normal([rpm / 6.8, rpm / 6.8, 11, 1, 20], [0.1, 0.3, 0.1, 0.2, 1])
        stw, sog, draught, wave, sea = (f"{value:.1f}" for value in rest)
        figures = f"{rpm:.1f},{power_kw:.0f},{stw},{sog},{draught},{day % 4},{wave},{sea}"
        lines.append(f"{_time(days=day)},24,{figures}")
    return "\n".join(lines) + "\n"


def _report(day, power_kw):
    return f"time,hours,rpm,power_kw\n{_time(days=day)},24,90,{power_kw}\n"


def _samples(first_minute, *legs):
    """One a minute near 90 rpm. Each leg is a count and a power. Noise keeps them from freezing."""
    rng = np.random.default_rng(abs(first_minute))
    lines = ["time,rpm,power_kw,stw_kn"]
    for minute, level_kw in enumerate((kw for n, kw in legs for _ in range(n)), first_minute):
        rpm, power_kw, stw_kn = rng.normal([90, level_kw, 13], [0.1, 15, 0.1])
        lines.append(f"{_time(minutes=minute)},{rpm:.2f},{power_kw:.0f},{stw_kn:.2f}")
    return "\n".join(lines) + "\n"


def _without(text, start):
    return "".join(line for line in text.splitlines(True) if not line.startswith(start))


def _span(**ends):
    [(unit, (start, end))] = ends.items()
    return f"start={_time(**{unit: start})}&end={_time(**{unit: end})}"


def _time(**offset):
    return f"{_NOW + timedelta(**offset):%Y-%m-%dT%H:%M:%SZ}"
