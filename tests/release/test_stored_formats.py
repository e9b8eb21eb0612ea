"""What a release stored must open in every later one. Never rewrite these files: add new ones."""

import base64
import json
from pathlib import Path

import pytest

from propwatch.errors import PropwatchError
from propwatch.processor import decode_event
from tests.support.voyage import analysis_of

FORMAT_1 = Path(__file__).with_name("format-1")


def stored_state():
    pieces = json.loads((FORMAT_1 / "state.json").read_text())
    return {key: base64.b64decode(value) for key, value in pieces.items()}


@pytest.mark.parametrize("stored", ["events", "state"])
def test_format_1_opens_whole(stored):
    if stored == "events":
        analysis = analysis_of(
            map(decode_event, (FORMAT_1 / "events.jsonl").read_bytes().splitlines())
        )
    else:
        analysis = analysis_of([], stored_state())
    ship = analysis.assessment
    assert (ship.data.noon_reports, ship.data.telemetry_samples) == (2, 15)
    assert [(e.source, e.peak_power_kw) for e in ship.overloads] == [
        ("telemetry", 8700),
        ("noon_report", 8600),
    ]
    assert [job.note for job in analysis.maintenance] == ["Cádiz"]
    assert analysis.profile.engine.barred_rpm == (45, 55)


def test_a_newer_format_is_refused_with_a_message():
    with pytest.raises(PropwatchError, match="upgrade"):
        analysis_of([], stored_state() | {"ship/index": b'{"format": 2}'})
