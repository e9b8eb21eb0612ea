"""Two engines of 10,000 kW at 100 rpm. At 90 rpm each may give 8,376 kW."""

import io

import numpy as np
import pytest

from propwatch.readers.canonical import write_csv
from propwatch_models.observations.table import Use
from propwatch_models.readings import Readings
from tests.support import alerts
from tests.support.tables import column, read, refusal, ship
from tests.support.voyage import (
    DAY,
    HOUR,
    MINUTE,
    analysis_of,
    assessment_of,
    hold,
    logged,
    plant,
    profiled,
    reported,
    reports,
    steaming,
)

OVER = plant(steaming(3), HOUR, 30 * MINUTE, power_kw=8600)


def twin(engine=None, **tables):
    rating = {"mcr_kw": 20_000, "mcr_rpm": 100} | (engine or {})
    return ship(rating, propeller={"screws": 2}, **tables)


def on(shaft, samples, late_s=0):
    columns = {f"{name}_{shaft}": values for name, values in samples.columns.items()}
    return logged(Readings(samples.time_s + late_s, columns))


@pytest.mark.parametrize(
    ("headings", "columns"),
    [
        ("ME1 RPM,ME1 power (kW),ME2 RPM,ME2 power (kW)", {}),
        ("PortShaftRPM,PortShaftPower,StarboardShaftRPM,StarboardShaftPower", {}),
        ("PS rpm,PS power (kW),SB rpm,SB power (kW)", {}),
        ("RPM No.1,Shaft power No.1,RPM No.2,Shaft power No.2", {}),
        ("Na,Pa,Nb,Pb", {"rpm": ["Na", "Nb"], "power_kw": ["Pa", "Pb"]}),
    ],
)
def test_each_shaft_is_read_and_what_is_read_can_be_read_again(headings, columns):
    rows = "".join(f"2025-03-17 08:0{minute},80,4500,90,6500\n" for minute in range(3))
    table = read(f"time,{headings}\n{rows}", twin(columns=columns))
    write_csv(table.readings, again := io.StringIO())
    for one in (table, read(again.getvalue(), twin())):
        figures = {name: column(one, name)[0] for name in one.readings.columns}
        assert figures == {"rpm_1": 80, "power_kw_1": 4500, "rpm_2": 90, "power_kw_2": 6500}


def test_speeds_are_never_summed_and_a_refusal_tells_of_two_shafts():
    content = "time,Port rpm,Stbd rpm\n2025-03-17 08:00,40,45\n"
    assert "screws = 2" in refusal(content, ship())
    assert "never summed" in refusal(content, ship(columns={"rpm": ["Port rpm", "Stbd rpm"]}))


@pytest.mark.parametrize("late_s", [0, 4])
def test_both_shafts_may_be_overloaded_at_once_and_the_time_counts_once(late_s):
    found = assessment_of([profiled(twin()), on(1, OVER), on(2, OVER, late_s)])
    assert [(e.shaft, e.severity, e.peak_power_kw) for e in found.overloads] == [
        (1, "warning", 8600),
        (2, "warning", 8600),
    ]
    assert (found.overload_hours_last_year, found.signals.watched_pct) == (0.5, 100)


def test_each_shaft_has_its_own_alerts():
    live = alerts.Ship()
    live.send(profiled(twin(), 9))
    live.send(on(1, OVER.take(slice(300))))
    live.send(on(2, OVER.take(slice(300))))
    titles = [alert.title for alert in live.alerts if alert.type == "overload_started"]
    assert [title.partition(" on ")[2][:7] for title in titles] == ["shaft 1", "shaft 2"]


def test_a_fault_in_one_shaft_hides_nothing_of_the_other():
    stuck = hold(steaming(3), 30 * MINUTE, DAY, power_kw=8700)
    found = assessment_of([profiled(twin()), on(1, stuck), on(2, OVER)])
    assert [episode.shaft for episode in found.overloads] == [2]
    assert {fault.shaft for fault in found.signals.faults} == {1}


def test_a_limitation_is_on_the_sum():
    profile = twin({"power_limit_kw": 14_000})
    harder = plant(steaming(3), HOUR, 30 * MINUTE, power_kw=8000)
    (found,) = assessment_of([profiled(profile), on(1, steaming(3)), on(2, harder)]).overloads
    assert (found.shaft, found.passed_power_limitation) == (None, True)
    assert found.mean_power_kw == pytest.approx(14_500, abs=10)


def test_only_days_on_which_both_drive_alike_are_trended():
    second = plant(steaming(72, 60), DAY, DAY, rpm=0, power_kw=0)
    second = plant(second, 2 * DAY, DAY, rpm=60, power_kw=1900)
    days = analysis_of([profiled(twin()), on(1, steaming(72, 60)), on(2, second)]).observations
    assert days.use.tolist() == [Use.USABLE, Use.UNSTEADY, Use.UNSTEADY]
    assert (days.rpm[0], days.power_kw[0]) == pytest.approx((90, 13_000), rel=0.001)


def test_noon_reports_give_each_shaft_or_only_the_total():
    nan = np.nan
    noon = reports(
        [0, 2, 4, 6],
        hours=24,
        rpm=[nan, nan, nan, 90],
        power_kw=[nan, nan, nan, 17_200],
        rpm_1=[90, 90, 0, nan],
        power_kw_1=[6500, 8600, 0, nan],
        rpm_2=[90, 90, 90, nan],
        power_kw_2=[6500, 8600, 8600, nan],
    )
    analysis = analysis_of([profiled(twin()), reported(noon)])
    assert [(e.end.day, e.shaft) for e in analysis.assessment.overloads] == [
        (3, 1),
        (3, 2),
        (5, 2),
        (7, None),
    ]
    assert analysis.observations.use.tolist() == [Use.USABLE] * 2 + [Use.UNSTEADY, Use.USABLE]
    assert analysis.observations.power_kw[0] == 13_000


def test_a_total_power_is_shared_by_the_cube_of_each_speed():
    noon = reports([0], hours=24, rpm_1=90, rpm_2=72, power_kw=8600 * (1 + 0.8**3))
    (found,) = assessment_of([profiled(twin()), reported(noon)]).overloads
    assert (found.shaft, found.peak_power_kw) == (1, 8600)
