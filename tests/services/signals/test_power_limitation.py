"""A 10,000 kW engine that is certified for 7,000."""

import csv

import pytest
from pydantic import ValidationError

from propwatch.fleet import FleetAnalysis, VesselAnalysis
from propwatch.report import write_report
from tests.support.voyage import (
    DAY,
    HOUR,
    MINUTE,
    analysis_of,
    assessment_of,
    logged,
    plant,
    profile_with,
    profiled,
    reported,
    reports,
    steaming,
)


def limited(**engine):
    return profiled(profile_with(power_limit_kw=7000, **engine))


def test_no_allowance_applies():
    samples = plant(steaming(2), HOUR, 10 * MINUTE, power_kw=7200)
    (found,) = assessment_of([limited(), logged(samples)]).overloads
    assert (found.kind, found.severity, found.beyond_overload_limit) == ("power", "critical", False)
    assert (found.passed_power_limitation, found.peak_limited_power_kw) == (True, 7200)


def test_it_holds_from_its_date_and_the_load_diagram_always():
    samples = plant(steaming(26, 60, power_kw=7200), HOUR, 30 * MINUTE, power_kw=8600)
    found = assessment_of([limited(power_limit_from="2025-03-02"), logged(samples)]).overloads
    assert [(e.kind, f"{e.start:%d %H:%M}", e.passed_power_limitation) for e in found] == [
        ("torque", "01 01:00", False),
        ("power", "02 00:00", True),
    ]


def test_a_report_that_began_before_the_date_is_not_held_to_it():
    noon = reported(reports(range(3), rpm=90, power_kw=7600, hours=24))
    (found,) = assessment_of([limited(power_limit_from="2025-03-02"), noon]).overloads
    assert f"{found.start:%d %H:%M}" == "02 12:00"


@pytest.mark.parametrize(("on", "peaks_kw"), [("engine", [7800, 8100]), ("shaft", [7100])])
def test_a_limit_on_the_shaft_leaves_out_the_shaft_generator(on, peaks_kw):
    samples = steaming(3, power_kw=5500, shaft_generator_kw=1000)
    samples = plant(plant(samples, HOUR, 600, power_kw=6800), 2 * HOUR, 600, power_kw=7100)
    found = assessment_of([limited(power_limit_on=on), logged(samples)]).overloads
    assert [episode.peak_limited_power_kw for episode in found] == peaks_kw


def test_a_date_without_a_limit_is_a_mistake():
    with pytest.raises(ValidationError, match="need a power_limit_kw"):
        profile_with(power_limit_from="2025-03-02")


def test_the_report_lists_each_use_as_csv_and_a_name_is_never_a_formula(tmp_path):
    profile = profile_with(power_limit_kw=7000).model_copy(update={"name": "=1+1"})
    samples = plant(steaming(26, 60, wind_speed_kn=30), DAY, 31 * MINUTE, power_kw=7300)
    samples = plant(samples, HOUR, 600, rpm=70, power_kw=5200)
    write_report(
        FleetAnalysis((VesselAnalysis(analysis_of([profiled(profile), logged(samples)])),)),
        tmp_path,
    )
    with (tmp_path / "ships" / "ship-power-limitation.csv").open(encoding="utf-8-sig") as file:
        (use,) = csv.DictReader(file)
    wanted = {"ship": "'=1+1", "start_utc": "2025-03-02 00:00:00", "hours": "0.5"}
    assert use.items() >= (wanted | {"peak_kw": "7300.0", "wind_kn_that_day": "30.0"}).items()
    page = (tmp_path / "ships" / "ship.html").read_text(encoding="utf-8")
    assert 'download="ship-power-limitation.csv"' in page


@pytest.mark.parametrize(("power_kw", "uses"), [(7700, 1), (7200, 0)])
def test_a_clear_use_of_the_reserve_counts_though_it_is_short(power_kw, uses):
    samples = plant(steaming(3, power_kw=6000), HOUR, 3 * MINUTE, power_kw=power_kw)
    assert len(assessment_of([limited(), logged(samples)]).overloads) == uses
