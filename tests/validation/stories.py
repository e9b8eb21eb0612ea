"""The kinds of simulated ship that are judged. Each is an ordinary ship with something changed."""

import zlib
from dataclasses import replace
from itertools import count
from typing import get_args

import numpy as np

from propwatch.simulator.scenario import Job, OtherLaw, SensorFault
from propwatch.simulator.ship import simulate
from propwatch_models.maintenance import MaintenanceKind
from tests.support.population import ordinary_scenario
from tests.validation.cases import ESTIMATES, simulated_case
from tests.validation.right_actions import right_actions
from tests.validation.situations import SITUATIONS

FIRST_TUNING_SEED = 0
FIRST_HELD_OUT_SEED = 1_000_000
"""Nothing may be tuned on seeds from here on."""


def _ordinary(scenario, rng):
    return scenario


def _unlogged_cleaning(scenario, rng):
    """A cleaning of any size, 14 to 24 months out of dock, takes the place of the logged ones."""
    docked = [-scenario.age_days]
    docked += [job.day for job in scenario.jobs if job.kind is MaintenanceKind.DRY_DOCK]
    days = [day + int(rng.integers(420, 730)) for day in docked]
    day = rng.choice([day for day in days if 120 < day < scenario.days - 90])
    hidden = Job(int(day), MaintenanceKind.HULL_CLEANING, rng.uniform(0.5, 0.85), logged=False)
    return replace(scenario, jobs=(*_without(scenario, MaintenanceKind.HULL_CLEANING), hidden))


def _healthy(scenario, rng):
    decay = replace(
        scenario.decay,
        fouling_pct=rng.uniform(0.5, 3),
        ageing_pct_per_year=rng.uniform(0.1, 0.6),
        blade_torque_pct_per_year=rng.uniform(0.1, 0.5),
    )
    return replace(scenario, design_margin_pct=rng.uniform(4.5, 6.5), age_days=0, decay=decay)


def _fouled(scenario, rng):
    jobs = _without(scenario, MaintenanceKind.HULL_CLEANING)
    return replace(
        scenario, decay=replace(scenario.decay, fouling_pct=rng.uniform(40, 70)), jobs=jobs
    )


def _heavy(scenario, rng):
    decay = replace(scenario.decay, ageing_pct_per_year=rng.uniform(2.5, 4.5))
    return replace(scenario, design_margin_pct=rng.uniform(0.3, 3), decay=decay)


def _drifting_meter(scenario, rng):
    """The meter reads 3 % higher each year, so a propeller with little to spare looks heavy."""
    onset = max(scenario.days - int(rng.integers(365, 2000)), 0)
    return replace(
        scenario,
        design_margin_pct=rng.uniform(2.5, 5),
        reports_fuel=True,
        faults=(SensorFault("power_meter", "drift", onset, 3.0),),
    )


def _with_fault(sensor, kind, least_pct=0, most_pct=0, days_ago=(180, 900)):
    def change(scenario, rng):
        size_pct = rng.choice([-1, 1]) * rng.uniform(least_pct, most_pct)
        fault = SensorFault(sensor, kind, scenario.days - int(rng.integers(*days_ago)), size_pct)
        return replace(scenario, reports_fuel=True, faults=(fault,))

    return change


def _biased_meter(scenario, rng):
    return replace(scenario, meter_bias_pct=rng.normal(0, 0.5))


def _fuel_only(scenario, rng):
    return replace(scenario, has_meter=False)


def _growing(law):
    return lambda scenario, rng: replace(scenario, decay=replace(scenario.decay, fouling_law=law))


def _without(scenario, kind):
    return tuple(job for job in scenario.jobs if job.kind is not kind)


_GROWTH = {f"growth: {law}": _growing(law) for law in get_args(OtherLaw)}
GROWTH_STORIES = tuple(_GROWTH)
AWKWARD_STORIES = tuple(SITUATIONS)

# A story's place here seeds its ships, so add new ones at the end.
STORIES = {
    "ordinary": _ordinary,
    "unlogged cleaning": _unlogged_cleaning,
    "healthy": _healthy,
    "fouled": _fouled,
    "heavy": _heavy,
    "drifting meter": _drifting_meter,
    "stepping meter": _with_fault("power_meter", "step", 5, 10),
    "frozen meter": _with_fault("power_meter", "frozen", days_ago=(30, 300)),
    "drifting log": _with_fault("speed_log", "drift", 2, 4, days_ago=(550, 1400)),
    "stepping log": _with_fault("speed_log", "step", 3, 7),
    "biased meter": _biased_meter,
    "fuel only": _fuel_only,
    **_GROWTH,
}

# A ship is drawn again until its true condition bears out its story. No estimate has a say.
_BEARS_OUT = {
    "healthy": lambda margin, docked, added: margin > 4 and added < 5,
    "fouled": lambda margin, docked, added: added > 50 and docked > 3.5,
    "heavy": lambda margin, docked, added: docked < 0.5,
    "drifting meter": lambda margin, docked, added: 2 < docked < 3.5,
    **dict.fromkeys(_GROWTH, lambda margin, docked, added: added < 100),
}


def draw_case(story, seed):
    """The ship of one of `STORIES` or `AWKWARD_STORIES`. The same seed always gives the same."""
    if story in SITUATIONS:
        return _awkward_case(story, seed)
    ship, _ = _draw_ship(story, [seed, list(STORIES).index(story)])
    return simulated_case(f"{story} {seed}", ship, story)


def _draw_ship(story, key):
    """A ship that bears out her story, and the seed that she was simulated on."""
    bears_out = _BEARS_OUT.get(story, lambda *truth: True)
    for attempt in count():
        rng = np.random.default_rng([*key, attempt])
        scenario = STORIES[story](ordinary_scenario(rng), rng)
        ship_seed = int(rng.integers(2**63))
        ship = simulate(scenario, ship_seed)
        if bears_out(*(getattr(ship.truth, estimate)[-1] for estimate in ESTIMATES)):
            break
    return ship, ship_seed


def _awkward_case(story, seed):
    """An honest ship is drawn first, and then put in the situation."""
    situation, key = SITUATIONS[story], [seed, zlib.crc32(story.encode())]
    (rng,) = np.random.default_rng(key).spawn(1)
    honest, ship_seed = _draw_ship(situation.hulls[sum(key) % len(situation.hulls)], key)
    # No profile vouches for its meter, which is good to a few tenths of a per cent.
    scenario = replace(
        honest.scenario,
        name=f"Simulated {story}-{seed}",
        meter_bias_pct=rng.normal(0, 0.3),
        reports_fuel=bool(rng.uniform() < 0.8),
    )
    ship = simulate(situation.change(scenario, rng), ship_seed)
    case = simulated_case(f"{story}-{seed}", ship, story)
    if situation.has_margin:
        return case
    return replace(
        case,
        truth={**case.truth, "margin_pct": None, "margin_after_docking_pct": None},
        right_actions=right_actions(
            None, ship.truth.cleaning_saves_pct[-1], ship.truth.blade_work_saves_pct[-1]
        ),
    )
