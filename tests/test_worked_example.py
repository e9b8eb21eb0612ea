"""The manual's worked example follows from its ship and the priors, rounded as a reader would."""

import re
from math import cos, exp, log, radians, sqrt
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from propwatch_models.trends.fit import priors
from propwatch_models.trends.fit.weather import typical_torque_per_speed
from propwatch_models.units import YEAR_DAYS, to_datetime

PAGE = (Path(__file__).parents[1] / "docs" / "example.md").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def example():
    names = {}
    exec(re.search(r"^```python\n(.*?)^```", PAGE, re.M | re.S)[1], names)
    return SimpleNamespace(**names)


def missing(phrases):
    words = " ".join(PAGE.split())
    return [phrase for phrase in phrases if phrase not in words]


def by_hand(example):
    """Each figure of the calculation, in the words around it."""
    profile, rows = example.ship.profile, example.reports.take(example.reports.usable)
    low, high = profile.trials[0].points[-2:]
    for run in (low, high):
        yield f"| {run.rpm} | {run.power_kw:,.0f} | {run.speed_kn:.2f} |"
    a = round(log(high.power_kw / low.power_kw) / log(high.rpm / low.rpm), 2)
    b = round(log(high.speed_kn / low.speed_kn) / log(high.rpm / low.rpm), 2)
    k = round(a / b, 2)
    nominal_rpm = round(profile.engine.mcr_rpm * 0.75 ** (1 / 3), 1)
    light = round(low.rpm / nominal_rpm, 3)
    yield from (f"= {a} ", f"= {b} ", f"= {k} ", f"{nominal_rpm} − 1 = {100 * light - 100:.1f} %")

    r = round(typical_torque_per_speed(profile), 2)
    still, mean, ahead = priors.SWELL_AND_STEERING.mean, priors.WIND.mean, priors.WIND_AHEAD.mean
    yield from (f"w = {still} + (24 / 20)² × ({mean} + {ahead} × cos", f"gains {r} times")
    calm = []
    for i in range(-5, 0):
        day, rpm = f"{to_datetime(rows.time_s[i]):%d %b}", rows.rpm[i]
        kw, kn = rows.power_kw[i], rows.stw_kn[i]
        wind_kn, angle = round(rows.wind_speed_kn[i]), rows.wind_angle_deg[i]
        assert rows.draught_m[i] == profile.hull.design_draught_m
        yield f"| {day} | {rpm} | {kw:,.0f} | {kn} | {wind_kn} | {angle:.0f}° |"
        new_kw = round(low.power_kw * (rpm / low.rpm) ** a)
        new_kn = round(low.speed_kn * (rpm / low.rpm) ** b, 2)
        q, s = round(log(kw / new_kw), 3), round(log(new_kn / kn), 3)
        w = round(still + (wind_kn / 20) ** 2 * (mean + ahead * cos(radians(angle))), 3)
        calm.append((round(q - r * w, 3), s - w))
        cells = " | ".join(f"{figure:.3f}" for figure in (q, s, w, *calm[-1]))
        yield f"| {day} | {new_kw:,} | {new_kn:.2f} | {cells} |"
    q, s = np.mean(calm, axis=0).round(3)
    yield f"| Mean | | | | | | **{q}** | **{s}** |"
    yield f"{light:.3f} × exp(−{q} / {a}) − 1 = {100 * light * exp(-q / a) - 100:.1f} %"
    yield f"exp({q} + {k} × {s}) − 1 = {100 * exp(q + k * s) - 100:.0f} %"

    age_days, docked_days = (
        (example.story.last_date - j.date).days for j in example.ship.maintenance
    )
    years = round(age_days / YEAR_DAYS, 1)
    a_year = round(priors.AGEING_A_YEAR.median * sqrt(priors.LAW_TORQUE_PER_SPEED / r), 4)
    rho = round(priors.HULL_TORQUE_FACTOR.median * r, 2)
    aged_s = round(a_year * years, 3)
    aged_q = round(rho * aged_s, 3)
    yield from (f"{a_year} × {years} = {aged_s}", f"{rho} × {aged_s} = {aged_q}")
    yield f"exp(−{aged_q} / {a}) − 1 = {100 * light * exp(-aged_q / a) - 100:.1f} %"

    blade_q = priors.BLADE_ROUGHNESS.median * (1 - exp(-docked_days / priors.BLADE_DAYS.median))
    blades = round(blade_q * (1 + k * priors.BLADE_SPEED_PER_TORQUE.median), 3)
    wear, ageing = round(q + k * s, 3), round(aged_q + k * aged_s, 3)
    hull, odds = round(wear - ageing - blades, 3), priors.CLEANING_SHARE.median
    share = round(odds / (1 + odds), 2)
    saving_pct = round(100 - 100 * exp(-share * hull), 1)
    yield f"{blades} after {docked_days} days"
    yield f"{wear} − {ageing} − {blades} = {hull}"
    yield f"exp(−{share} × {hull}) = {saving_pct} %"

    facts = example.ship.profile, example.reports, example.ship.maintenance
    service, prices = example.assess("", *facts).trend.outlook.service, example.result.plan.prices
    kw, sfoc, at_sea = (
        round(service.power_kw),
        profile.engine.sfoc_g_kwh,
        round(service.sea_share, 2),
    )
    fuel_t = round(kw * sfoc * 24 * at_sea / 1e6, 1)
    saved = round(fuel_t * prices.fuel_per_t * saving_pct / 100)
    yield f"{kw:,} kW × {sfoc:.0f} g/kWh × 24 h × {at_sea:.2f} = {fuel_t} t"
    yield f"{prices.hull_cleaning:,.0f} USD / {saved} = {prices.hull_cleaning / saved:.0f} days"
    yield f"about {prices.dry_dock / prices.hull_cleaning:.0f} times"


def test_the_arithmetic_by_hand(example):
    assert missing(by_hand(example)) == []


def test_what_the_full_fit_says(example):
    def cells(name, places):
        given, truth = getattr(example.result, name), getattr(example.ship.truth, name)[-1]
        value, low, high, truth = (f"{x:.{places}f}" for x in (*dict(given).values(), truth))
        return f"| {value} ({low} to {high}) | {truth} |"

    result = example.result
    phrases = [
        cells("margin_pct", 1),
        cells("margin_after_docking_pct", 1),
        cells("added_power_pct", 0),
        f"from {example.reports.usable.sum():,} reports",
        f"advises `{result.advice.action}`",
        re.search(r"save \d+ % \(.*?\)", result.advice.reason)[0],
        f"itself in {result.plan.jobs[0].payback_days:.0f} days",
    ]
    assert missing(phrases) == []
