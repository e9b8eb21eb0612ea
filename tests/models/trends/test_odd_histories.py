"""Whatever the data, the answer is finite figures or a reason."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from propwatch_models.maintenance import MaintenanceKind
from propwatch_models.observations.table import Observations
from propwatch_models.profile import VesselProfile
from propwatch_models.trends.fit.results import NoTrend
from propwatch_models.units import DAY_S
from propwatch_models.wording.sentences import say
from tests.support.trends import arrays_in, job_after, ship

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

OPTIONAL = ("stw_kn", "sog_kn", "draught_m", "trim_m", "wind_speed_kn", "wind_angle_deg", "hours")


def assert_sound(trend):
    assert all(np.isfinite(array).all() for array in arrays_in(trend))
    for curves in (trend.history, trend.forecast):
        assert (np.diff(curves.time_s) > 0).all()
        for band in (curves.margin_pct, curves.margin_after_docking_pct, curves.added_power_pct):
            assert band is None or ((band.low <= band.value) & (band.value <= band.high)).all()


@pytest.mark.parametrize("days", [0, 1, 29])
def test_under_a_month_at_sea_is_too_new_to_judge(days):
    rows = ship().observations
    result = ship().fit(observations=rows.take(rows.usable).take(slice(0, days)))
    assert isinstance(result, NoTrend)
    assert "A trend needs 30" in say(result.finding)


@pytest.mark.parametrize(
    "missing", [("wind_speed_kn",), ("stw_kn",), ("stw_kn", "sog_kn"), ("draught_m",)], ids=str
)
def test_a_missing_column_widens_the_interval_and_is_mentioned(missing):
    blank = np.full(len(ship().observations), np.nan)
    trend = ship().fit(**dict.fromkeys(missing, blank))
    assert ship().holds_truth(trend, "margin_pct")
    assert trend.added_power_pct.width > ship().trend.added_power_pct.width
    assert len(trend.notes) > len(ship().trend.notes)


def test_constant_readings_give_their_own_margin():
    engine = ship().simulated.profile.engine
    one = np.ones(400)
    rows = Observations.of(
        ship().observations.time_s[-400:],
        rpm=1.03 * engine.mcr_rpm * 0.75 ** (1 / 3) * one,
        power_kw=0.75 * engine.mcr_kw * one,
    )
    trend = ship().fit(VesselProfile(engine=engine), rows, maintenance=())
    assert trend.margin_pct.value == pytest.approx(3, abs=0.4)
    assert trend.detected_events == ()


def test_a_docking_with_no_data_after_it_is_predicted_and_says_so():
    last_s = int(ship().observations.time_s[-1])
    jobs = (*ship().simulated.maintenance, job_after(last_s, 20, MaintenanceKind.DRY_DOCK))
    trend = ship().fit(maintenance=jobs, as_of_s=last_s + 21 * DAY_S)
    promised = ship().trend.margin_after_docking_pct.value
    assert trend.margin_pct.value == pytest.approx(promised, abs=0.15)
    assert trend.maintenance_effects[-1].margin_gain_pct is None
    assert any("not yet measured" in note for note in trend.notes)
    assert ship().fit(maintenance=jobs).margin_pct == ship().trend.margin_pct


def test_twenty_five_years():
    rows, kinds = ship().observations, MaintenanceKind
    span_s = int(rows.time_s[-1] - rows.time_s[0]) + 10 * DAY_S
    years = Observations.merge([replace(rows, time_s=rows.time_s - n * span_s) for n in range(6)])
    jobs = [job_after(years.time_s[0], 900 * n, kinds.DRY_DOCK) for n in range(10)]
    assert_sound(ship().fit(observations=years, maintenance=jobs))


@given(
    first=st.integers(0, 900),
    count=st.integers(25, 160),
    every=st.sampled_from([1, 1, 2, 6]),
    missing=st.sets(st.sampled_from(OPTIONAL)),
    scatter=st.sampled_from([0, 0, 0.3, 1.5]),
    by_fuel=st.floats(0, 1),
    jobs=st.lists(
        st.tuples(
            st.integers(-9000, 2000) | st.integers(-5, 200), st.sampled_from(MaintenanceKind)
        ),
        max_size=8,
    ),
    bare=st.booleans(),
)
def test_any_history_gives_sound_figures_or_a_reason(
    first, count, every, missing, scatter, by_fuel, jobs, bare
):
    rows = ship().observations.take(slice(first, first + count * every, every))
    rng = np.random.default_rng(first)
    rows = replace(
        rows,
        power_kw=rows.power_kw * rng.lognormal(0, scatter, len(rows)),
        stw_kn=rows.stw_kn * rng.lognormal(0, scatter, len(rows)),
        from_fuel=rng.uniform(size=len(rows)) < by_fuel,
    )
    result = ship().fit(
        VesselProfile(engine=ship().simulated.profile.engine) if bare else None,
        rows,
        [job_after(rows.time_s[0], days, kind) for days, kind in jobs],
        **dict.fromkeys(missing, np.full(len(rows), np.nan)),
    )
    if not isinstance(result, NoTrend):
        assert_sound(result)
