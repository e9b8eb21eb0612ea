"""Ordinary but awkward situations. Each changes an honest ship's scenario.

Sizes and dates are drawn at random, from ranges that are engineering judgement.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from propwatch.simulator.instruments import SFOC_G_KWH
from propwatch.simulator.scenario import (
    Conditions,
    Job,
    Misreport,
    PowerLimit,
    ShipChange,
    Spell,
    TradeChange,
)
from propwatch_models.maintenance import MaintenanceKind

# Ships take these conditions by turns. An error matters most where it would change the advice.
_ANY = ("ordinary", "healthy", "ordinary", "fouled", "ordinary", "heavy")
_CLEAN = ("healthy", "healthy", "ordinary")
_FOULED = ("fouled", "fouled", "ordinary")
_SOUND = ("ordinary", "healthy", "fouled")
_HEAVY = ("heavy",)

_RESIDUAL_FUEL_MJ_KG = 40.2


@dataclass(frozen=True)
class Situation:
    change: Callable
    """Takes a scenario and a random generator, and gives the changed scenario."""
    hulls: tuple[str, ...] = _ANY
    """The honest stories that it may befall."""
    has_margin: bool = True


def _always(scenario, rng):
    return Spell(0, scenario.days)


def _lately(least_days, most_days):
    def when(scenario, rng):
        return Spell(scenario.days - int(rng.integers(least_days, most_days)), scenario.days)

    return when


def _since_docking(scenario, rng):
    """Since the last docking that has had two months to show."""
    docked = (job.day for job in scenario.jobs if job.kind is MaintenanceKind.DRY_DOCK)
    return Spell(max(day for day in docked if day < scenario.days - 60), scenario.days)


def _afloat_since(scenario, day):
    """No work is done from this day on, so what befalls her then is still there at the end."""
    return replace(scenario, jobs=tuple(job for job in scenario.jobs if job.day < day))


def _on_and_off(spell, share, rng):
    """Runs of a few days that make up about this share of a spell."""
    firsts = range(spell.first_day, spell.end_day, 4)
    return [Spell(first, first + 4) for first in firsts if rng.uniform() < share]


def _both(*changes):
    def change(scenario, rng):
        for each in changes:
            scenario = each(scenario, rng)
        return scenario

    return change


def _set(**fields):
    return lambda scenario, rng: replace(scenario, **fields)


def _draw(ranges, rng):
    return {name: rng.uniform(*between) for name, between in ranges.items()}


# The ship herself changes.


def _refit(**ranges):
    """At a docking, which is all that the log says."""

    def change(scenario, rng):
        day = _since_docking(scenario, rng).first_day
        return replace(scenario, changes=(ShipChange(day, **_draw(ranges, rng)),))

    return change


def _mishap(when, **ranges):
    def change(scenario, rng):
        day = when(scenario, rng).first_day
        mishap = ShipChange(day, **_draw(ranges, rng))
        return replace(_afloat_since(scenario, day), changes=(mishap,))

    return change


def _stripped_coating(scenario, rng):
    day = _lately(200, 420)(scenario, rng).first_day
    scenario = _afloat_since(scenario, day - 150)
    regrowth = ShipChange(day + 1, int(rng.integers(120, 300)), rng.uniform(20, 40))
    brushing = Job(day, MaintenanceKind.HULL_CLEANING, rng.uniform(0.8, 0.95))
    return replace(scenario, jobs=(*scenario.jobs, brushing), changes=(regrowth,))


def _idle(sea_temp_c, friction_pct, reported=True):
    """Five to thirteen weeks at anchor, which ended two to ten weeks ago."""

    def change(scenario, rng):
        days, end_day = int(rng.integers(35, 90)), scenario.days - int(rng.integers(14, 70))
        spell, friction = Spell(end_day - days, end_day), rng.uniform(*friction_pct)
        growth = ShipChange(spell.first_day, days, friction, friction * rng.uniform(0.03, 0.12))
        return replace(
            _afloat_since(scenario, spell.first_day),
            idle_spells=(*scenario.idle_spells, spell),
            changes=(growth,),
            conditions=(Conditions(spell, sea_temp_c=sea_temp_c - scenario.sea_temp_c),),
            reports_in_port=reported,
            gaps=scenario.gaps if reported else (*scenario.gaps, spell),
        )

    return change


# The waters change, or the way that she is run.


def _waters(when, share=1.0, **ranges):
    def change(scenario, rng):
        spell, sizes = when(scenario, rng), _draw(ranges, rng)
        spells = [spell] if share == 1 else _on_and_off(spell, share, rng)
        return replace(scenario, conditions=tuple(Conditions(each, **sizes) for each in spells))

    return change


def _monsoons(scenario, rng):
    """Four months of each year. The record ends late in one."""
    ends = range(scenario.days + int(rng.integers(0, 40)), 0, -365)
    sizes = _draw({"wind_bft": (1, 2), "swell_m": (1.2, 2.5)}, rng)
    seasons = tuple(Conditions(Spell(end - 120, end), **sizes) for end in ends)
    return replace(scenario, conditions=seasons)


def _slow_steaming(scenario, rng):
    load = rng.uniform(0.27, 0.38) - scenario.load
    slowed = _waters(_lately(90, 400), load=(load, load), resistance_pct=(5, 14))
    return slowed(replace(scenario, trade_change=None), rng)


def _light_cargoes(scenario, rng):
    day = _lately(90, 300)(scenario, rng).first_day
    return replace(scenario, trade_change=TradeChange(day, cargo_share=rng.uniform(0.1, 0.4)))


def _power_limitation(scenario, rng):
    limit = PowerLimit(_lately(100, 600)(scenario, rng).first_day, rng.uniform(0.52, 0.68))
    return replace(scenario, power_limit=limit, load=rng.uniform(0.6, 0.7))


def _trailing_shaft(scenario, rng):
    spells = _on_and_off(_always(scenario, rng), rng.uniform(0.1, 0.3), rng)
    sizes = _draw({"resistance_pct": (5, 15), "load": (-0.2, -0.1)}, rng)
    trailing = tuple(Conditions(spell, shafts_trailing=1, **sizes) for spell in spells)
    return replace(scenario, screws=2, conditions=trailing)


# The reports say something else. A habit takes the scenario and draws its own way of writing.


def _reports(habit, when=_always):
    def change(scenario, rng):
        misreport = Misreport(when(scenario, rng), habit(scenario, rng))
        return replace(scenario, misreports=(*scenario.misreports, misreport))

    return change


def _scaled(column, least_pct, most_pct):
    def habit(scenario, rng):
        factor = 1 + rng.uniform(least_pct, most_pct) / 100
        return lambda read, rng: {column: read[column] * factor}

    return habit


def _untidily(habit):
    """The calculated power is rounded, and jogged a little so that it looks like a reading."""

    def untidy_habit(scenario, rng):
        rewrite = habit(scenario, rng)
        noise, step_kw = rng.uniform(0.003, 0.012), rng.choice([10, 50, 100])

        def untidy(read, rng):
            power_kw = rewrite(read, rng)["power_kw"]
            power_kw = power_kw * rng.normal(1, noise, len(power_kw))
            return {"power_kw": step_kw * np.round(power_kw / step_kw)}

        return untidy

    return untidy_habit


def _power_from_rpm(exponent=(3, 3), level=(1, 1), in_ballast=(1, 1)):
    """The rating times a power of rpm. A draught table has a lower line for ballast."""

    def habit(scenario, rng):
        design = scenario.design
        power, factor, light = (rng.uniform(*each) for each in (exponent, level, in_ballast))
        half_laden_m = (design.design_draught_m + design.light_draught_m) / 2

        def rewrite(read, rng):
            line = factor * np.where(read["draught_aft_m"] < half_laden_m, light, 1)
            return {"power_kw": line * design.mcr_kw * (read["rpm"] / design.mcr_rpm) ** power}

        return rewrite

    return habit


def _power_from_fuel(bend=(0, 0)):
    """Fuel over the shop test's consumption, flat or as a curve, whatever the fuel's grade."""

    def habit(scenario, rng):
        sfoc_g_kwh, curve = SFOC_G_KWH * rng.uniform(0.93, 0.99), rng.uniform(*bend)

        def rewrite(read, rng):
            flat_kw = 1e6 * read["fuel_me_t"] / read["hours"] / sfoc_g_kwh
            load = np.minimum(flat_kw / scenario.design.mcr_kw, 1)
            return {"power_kw": flat_kw / (1 + curve * (load - 0.7) ** 2)}

        return rewrite

    return habit


def _power_from_fuel_index(scenario, rng):
    """Index times rpm. Worn pumps need more index, and some index goes to turn the engine over."""
    design, idle_index, worn = scenario.design, rng.uniform(0.04, 0.1), rng.uniform(1.01, 1.07)

    def rewrite(read, rng):
        full_index_kw = design.mcr_kw * read["rpm"] / design.mcr_rpm
        index = worn * (idle_index + (1 - idle_index) * read["power_kw"] / full_index_kw)
        return {"power_kw": index.round(2) * full_index_kw}

    return rewrite


def _take_off(share_of_days):
    """The engine's power and fuel include a shaft generator's, which is much the same each day."""

    def habit(scenario, rng):
        usual_kw = rng.uniform(0.025, 0.055) * scenario.design.mcr_kw

        def rewrite(read, rng):
            count = len(read["rpm"])
            kw = usual_kw * rng.normal(1, 0.12, count) * (rng.uniform(size=count) < share_of_days)
            fuel_t = read["fuel_me_t"] + kw * read["hours"] * SFOC_G_KWH / 1e6
            return {"power_kw": read["power_kw"] + kw, "fuel_me_t": fuel_t}

        return rewrite

    return habit


def _berth_to_berth(scenario, rng):
    """Each report is the mean of a short leg and some hours of manoeuvring at low rpm."""
    usual_hours = rng.uniform(1.5, 3)

    def rewrite(read, rng):
        hours = rng.uniform(8, 22, len(read["rpm"]))
        slow_share = usual_hours * rng.uniform(0.5, 1.5, len(hours)) / hours
        pace = rng.uniform(0.35, 0.55, len(hours))
        speed, power = 1 - slow_share * (1 - pace), 1 - slow_share * (1 - 1.3 * pace**3)
        return {
            "hours": hours,
            **{name: read[name] * speed for name in ("rpm", "stw_kn", "sog_kn")},
            "power_kw": read["power_kw"] * power,
            "fuel_me_t": read["fuel_me_t"] / read["hours"] * hours * power,
        }

    return rewrite


def _constant_rpm(scenario, rng):
    """Pitch sets the speed. Blades that spin fast at a fine pitch waste power."""
    design, zero_pitch_load = scenario.design, rng.uniform(0.08, 0.18)

    def rewrite(read, rng):
        wasted_kw = zero_pitch_load * design.mcr_kw * (1 - (read["rpm"] / design.mcr_rpm) ** 3)
        wasted_kw = np.clip(wasted_kw, 0, zero_pitch_load * design.mcr_kw)
        return {
            "rpm": design.mcr_rpm * rng.normal(0.99, 0.003, len(wasted_kw)),
            "power_kw": read["power_kw"] + wasted_kw,
            "fuel_me_t": read["fuel_me_t"] + wasted_kw * read["hours"] * SFOC_G_KWH / 1e6,
        }

    return rewrite


def _burns(least_mj_kg, most_mj_kg):
    """Another fuel, of this calorific value, goes into the same column."""
    extra_pct = [100 * (_RESIDUAL_FUEL_MJ_KG / mj_kg - 1) for mj_kg in (most_mj_kg, least_mj_kg)]
    return _reports(_scaled("fuel_me_t", *extra_pct), _lately(100, 500))


def _never_under_force_5(scenario, rng):
    """Days over force 4 do not count against the speed warranty."""
    share = rng.uniform(0.6, 1)

    def rewrite(read, rng):
        force = read["wind_bft"]
        return {"wind_bft": np.where(rng.uniform(size=len(force)) < share, force.clip(5), force)}

    return rewrite


def _log_copied_from_ground(scenario, rng):
    return lambda read, rng: {"stw_kn": read["sog_kn"]}


_WITH_FUEL, _NO_FUEL = _set(reports_fuel=True), _set(reports_fuel=False)
_NO_METER, _NO_LOG = _set(has_meter=False), _set(unreported=("stw_kn",))
_NO_DRAUGHT = _set(unreported=("draught_fore_m", "draught_aft_m"))
_NEW_PROPELLER = _refit(pitch_cut_pct=(6, 10), lasting_friction_pct=(-3, 0))
_OTHER_CURVE = _power_from_rpm(exponent=(2.7, 3.3), level=(0.9, 1.02))

SITUATIONS = {
    "clean": Situation(_set(), ("healthy",)),
    "fouled-hull": Situation(_set(), ("fouled",)),
    "heavy-propeller": Situation(_set(), _HEAVY),
    # Power that is calculated
    "cube-law-power": Situation(_reports(_power_from_rpm())),
    "other-exponent": Situation(_reports(_OTHER_CURVE)),
    "draught-table": Situation(_reports(_power_from_rpm(level=(0.9, 1), in_ballast=(0.88, 0.95)))),
    "untidy-cube-law": Situation(_reports(_untidily(_power_from_rpm(level=(0.92, 1.02))))),
    "calculated-lately": Situation(_reports(_untidily(_OTHER_CURVE), _lately(90, 600))),
    "power-from-fuel": Situation(_both(_WITH_FUEL, _reports(_power_from_fuel()))),
    "sfoc-curve": Situation(_both(_WITH_FUEL, _reports(_untidily(_power_from_fuel((0.2, 0.5)))))),
    "from-unreported-fuel": Situation(_both(_NO_FUEL, _reports(_power_from_fuel()))),
    "fuel-index": Situation(_reports(_power_from_fuel_index)),
    # An offset from the first day
    "shaft-generator": Situation(_reports(_take_off(1))),
    "shaft-generator-at-times": Situation(_reports(_take_off(0.5))),
    "brake-power": Situation(_reports(_scaled("power_kw", 2, 5))),
    "meter-reads-high": Situation(_reports(_scaled("power_kw", 5, 12))),
    "meter-reads-low": Situation(_reports(_scaled("power_kw", -12, -4))),
    "short-sea": Situation(_reports(_berth_to_berth)),
    # A step at a docking
    "new-propeller": Situation(_both(_WITH_FUEL, _NEW_PROPELLER), _HEAVY),
    "new-propeller-no-fuel": Situation(_both(_NO_FUEL, _NEW_PROPELLER), _HEAVY),
    "heavier-propeller": Situation(_refit(pitch_cut_pct=(-7, -3)), _SOUND),
    "duct": Situation(_refit(pitch_cut_pct=(-3, -1.5), lasting_friction_pct=(-8, -4)), _SOUND),
    "new-meter-high": Situation(_reports(_scaled("power_kw", 4, 9), _since_docking)),
    "new-meter-low": Situation(_reports(_scaled("power_kw", -9, -4), _since_docking)),
    # A step between dockings
    "meter-replaced-afloat": Situation(_reports(_scaled("power_kw", 4, 9), _lately(60, 500))),
    "propeller-damage": Situation(_mishap(_lately(40, 300), blade_torque_pct=(6, 12)), _CLEAN),
    "rope-on-propeller": Situation(_mishap(_lately(15, 70), blade_torque_pct=(8, 20)), _CLEAN),
    "switch-to-lng": Situation(_both(_NO_METER, _burns(46, 49))),
    "biofuel-blend": Situation(_both(_NO_METER, _burns(37, 39.2))),
    "methanol": Situation(_both(_WITH_FUEL, _burns(20.5, 23))),
    # A change of trade
    "winter-swell": Situation(
        _waters(_lately(100, 190), wind_bft=(0.7, 1.5), swell_m=(1.5, 3), sea_temp_c=(-12, -6)),
        _CLEAN,
    ),
    "monsoon": Situation(_monsoons, _CLEAN),
    "shallow-lately": Situation(
        _waters(_lately(80, 300), 0.8, resistance_pct=(10, 25), wake=(0.01, 0.04)), _CLEAN
    ),
    "brash-ice": Situation(
        _waters(_lately(50, 110), 0.5, resistance_pct=(25, 60), sea_temp_c=(-22, -16)), _CLEAN
    ),
    "slow-steaming": Situation(_slow_steaming, _CLEAN),
    "adverse-current": Situation(
        _both(_NO_LOG, _waters(_lately(70, 200), current_kn=(-0.9, -0.4))), _CLEAN
    ),
    "helping-current": Situation(
        _both(_NO_LOG, _waters(_lately(70, 200), current_kn=(0.4, 0.9))), _FOULED
    ),
    "log-copied-from-ground": Situation(
        _both(
            _reports(_log_copied_from_ground), _waters(_lately(70, 200), current_kn=(-0.8, -0.4))
        ),
        _CLEAN,
    ),
    "no-draught": Situation(_NO_DRAUGHT),
    "ballast-with-no-draught": Situation(_both(_NO_DRAUGHT, _light_cargoes), _FOULED),
    # A crew's habits
    "inflated-beaufort": Situation(_reports(_never_under_force_5, _lately(120, 600)), _FOULED),
    "understated-wind": Situation(
        _reports(_scaled("wind_bft", -45, -25), _lately(120, 400)), _CLEAN
    ),
    "padded-fuel": Situation(
        _both(_WITH_FUEL, _reports(_scaled("fuel_me_t", 4, 10), _lately(120, 400)))
    ),
    "padded-fuel-no-meter": Situation(
        _both(_NO_METER, _reports(_scaled("fuel_me_t", 4, 10), _lately(120, 400)))
    ),
    # Real fouling that is sudden, or that fails to come
    "tropical-idle": Situation(_idle(29, (20, 45)), _CLEAN),
    "unreported-idle": Situation(_idle(29, (20, 45), reported=False), _CLEAN),
    "cold-idle": Situation(_idle(6, (0, 1.5)), _CLEAN),
    "damaged-coating": Situation(_stripped_coating, ("ordinary",)),
    # Machinery
    "power-limitation": Situation(_power_limitation),
    "twin-screw": Situation(_trailing_shaft),
    "cpp-undeclared": Situation(_reports(_constant_rpm), _SOUND, has_margin=False),
}
