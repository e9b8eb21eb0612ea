"""Which records a second `send` withdraws."""

import numpy as np
import pytest

from propwatch.errors import PropwatchError
from propwatch.processor import MaintenanceLogged
from propwatch.sender.manifest import Digests, Manifest, stale_spans
from propwatch_models.maintenance import Maintenance
from propwatch_models.readings import Readings
from propwatch_models.units import to_datetime
from tests.support.voyage import (
    DAY,
    HOUR,
    START_S,
    VESSEL,
    logged,
    plant,
    reported,
    reports,
    steaming,
)


def noon(days, figures=None, name="a.csv"):
    rpm = 80 + np.array(figures or days)
    return {("noon", name): Digests.of(reported(reports(days, rpm=rpm, power_kw=70 * rpm)))}


@pytest.mark.parametrize(
    ("before", "now", "withdrawn"),
    [
        pytest.param(noon([1, 2, 3]), noon([1, 2, 3, 4]), [], id="a report is added"),
        pytest.param(noon([1, 2, 3]), noon([1, 2, 3], [1, 9, 3]), [], id="a figure is corrected"),
        pytest.param(noon([1, 2, 9]), noon([1, 2, 3], [1, 2, 9]), [9], id="the last date"),
        pytest.param(noon([0, 5, 6]), noon([5, 6, 7], [5, 6, 0]), [0], id="the first date"),
        pytest.param(noon([1, 2, 5]), noon([1, 3, 5]), [2], id="a date and its figures"),
        pytest.param(noon([1, 2, 3]), noon([2, 3]), [1], id="the first is struck out"),
        pytest.param(noon([1]), noon([2], [1], "b.csv"), [1], id="a lone report, renamed too"),
        pytest.param(noon([1, 2, 3]), noon([2, 3, 4]), [], id="a file of the latest days"),
        pytest.param(noon([1, 2, 3, 4]), noon([3, 4]), [], id="a file is cut to its latest days"),
        pytest.param(noon([1]), noon([2]), [], id="a file of the latest day"),
        pytest.param(noon([1, 2]), noon([3], name="b.csv"), [], id="a file is put away"),
        pytest.param(noon([1, 2]), noon([1]) | noon([2], name="b.csv"), [], id="a file is split"),
    ],
)
def test_only_what_was_moved_or_struck_out_is_withdrawn(before, now, withdrawn):
    noons_s = [START_S + 12 * HOUR + day * DAY for day in withdrawn]
    assert list(stale_spans(before, now)) == [("noon", (s, s + 1)) for s in noons_s]


def test_a_logger_file_in_another_time_zone_leaves_nothing_behind():
    samples = steaming(3)
    shifted = Readings(samples.time_s + 8 * HOUR, samples.columns)
    before, now = ({("telemetry", "a"): Digests.of(logged(rows))} for rows in (samples, shifted))
    assert list(stale_spans(before, now)) == [("telemetry", (START_S, samples.time_s[-1] + 1))]


def test_a_job_whose_kind_is_corrected_is_withdrawn():
    def listed(kind):
        jobs = (Maintenance(date=to_datetime(START_S).date(), kind=kind),)
        return {
            ("maintenance", "m"): Digests.of(
                MaintenanceLogged(vessel=VESSEL, revision=0, jobs=jobs)
            )
        }

    stale = stale_spans(listed("dry_dock"), listed("hull_cleaning"))
    assert list(stale) == [("maintenance", (START_S, START_S + 1))]


def test_the_note_is_kept_between_runs(tmp_path):
    path = tmp_path / "sent" / "ship.npz"
    assert Manifest.load(path) == Manifest()
    Manifest(noon([1, 2, 3]), 7).save(path)
    kept = Manifest.load(path)
    assert kept.revision == 7
    assert len(list(stale_spans(kept.files, noon([1, 3])))) == 1
    path.write_text("damaged")
    with pytest.raises(PropwatchError, match="Delete it"):
        Manifest.load(path)


def test_a_sample_that_has_lost_a_value_is_withdrawn_but_not_one_that_changed():
    samples = steaming(1)
    edited = plant(plant(samples, 0, 15, power_kw=np.nan), 15, 15, power_kw=7000)
    before, now = ({("telemetry", "a"): Digests.of(logged(rows))} for rows in (samples, edited))
    assert list(stale_spans(before, now)) == [("telemetry", (START_S, START_S + 1))]
