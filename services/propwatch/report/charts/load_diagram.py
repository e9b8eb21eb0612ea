"""The engine's load diagram, in shaft rpm and engine power."""

from collections.abc import Sequence

import numpy as np

from propwatch.report import labels
from propwatch.report.charts.style import (
    AMBER,
    GREEN,
    INK,
    MUTED,
    RED,
    Figure,
    Trace,
    area,
    axis,
    dates,
    figure,
    line,
    markers,
    numbers,
    tint,
)
from propwatch_models.assessment import Analysis
from propwatch_models.engine.limits import engine_limits
from propwatch_models.engine.margin import nominal_rpm
from propwatch_models.engine.overloads import Episode
from propwatch_models.observations.designed_curve import designed_curve
from propwatch_models.observations.table import Observations
from propwatch_models.profile import Engine
from propwatch_models.units import DAY_S, to_datetime
from propwatch_models.wording.phrases import day

_TOP_LOAD = 1.15
_TOP_SPEED = 1.1
_OLD_TO_NEW = [[0, "#cfe3a8"], [0.35, "#62b8b0"], [0.7, "#2374b0"], [1, "#14205e"]]
_POINT = "%{x:.1f} rpm, %{y:,.0f} kW"


def propeller_curve(
    name: str, margin_pct: float, engine: Engine, colour: str, *, dash: str = "solid"
) -> Trace:
    """The cubic that runs this much light of the nominal curve."""
    load = np.linspace(0.01, _TOP_LOAD, 120)
    rpm = (1 + margin_pct / 100) * nominal_rpm(load * engine.rated_shaft_power_kw, engine)
    curve = line(name, numbers(rpm), numbers(load * engine.mcr_kw, 0), colour, width=1.6, dash=dash)
    return curve | {"hovertemplate": _POINT}


def engine_diagram(engine: Engine, traces: Sequence[Trace], least_speed: float = 0.6) -> Figure:
    """The limits and the nominal curve, with these traces over them."""
    limits = engine_limits(engine)
    speed = np.linspace(0.15, limits.speed_limit, 300)
    rpm = numbers(speed * engine.rated_shaft_rpm)
    continuous_kw = numbers(limits.continuous(speed) * engine.mcr_kw, 0)
    overload_kw = numbers(limits.overload(speed) * engine.mcr_kw, 0)
    top_kw, far_rpm = 2 * engine.mcr_kw, 2 * engine.rated_shaft_rpm
    frame = [
        area(rpm, continuous_kw, overload_kw, tint(AMBER, 0.16)),
        area(rpm, overload_kw, [top_kw] * len(rpm), tint(RED, 0.06)),
        area([rpm[-1], far_rpm], [0, 0], [top_kw, top_kw], tint(RED, 0.06)),
        line("Continuous limit", [*rpm, rpm[-1]], [*continuous_kw, 0], AMBER),
        line("Overload limit", rpm, overload_kw, RED, width=1.4),
        propeller_curve("Nominal curve", 0, engine, MUTED, dash="dash"),
    ]
    if engine.barred_rpm:
        barred_rpm = [edge / engine.gear_ratio for edge in engine.barred_rpm]
        barred = area(barred_rpm, [0, 0], [top_kw, top_kw], tint(MUTED, 0.13))
        frame.append(barred | {"name": "Barred range", "showlegend": True})
    rating = markers(
        "MCR", [engine.rated_shaft_rpm], [engine.mcr_kw], color=INK, size=8, symbol="square"
    )
    top_speed = max(_TOP_SPEED, limits.speed_limit + 0.03)
    return figure(
        [*frame, *traces, rating | {"hovertemplate": _POINT}],
        height=520,
        xaxis=axis(
            "Shaft speed, rpm", range=[s * engine.rated_shaft_rpm for s in (least_speed, top_speed)]
        ),
        yaxis=axis(
            "Engine power, kW",
            range=[0.75 * least_speed**3 * engine.mcr_kw, _TOP_LOAD * engine.mcr_kw],
            tickformat=",",
        ),
    )


def load_diagram(analysis: Analysis) -> Figure:
    """Where the ship has run: each day and report as it was, not corrected for weather."""
    engine, ship = analysis.profile.engine, analysis.assessment
    days = analysis.observations.take(analysis.observations.usable)
    overloads = [  # the diagram is of both engines together
        e.model_copy(update={"peak_power_kw": e.peak_power_kw * (2 if e.shaft else 1)})
        for e in ship.overloads
        if e.peak_power_kw is not None
    ]
    traces = [_operating_points(days)] if len(days) else []
    traces += _designed(analysis)
    if ship.margin_pct:
        traces.append(propeller_curve("Today, in calm water", ship.margin_pct.value, engine, INK))
    traces += _overload_marks(overloads)

    rpm = [episode.peak_rpm for episode in overloads]
    rpm += [float(np.quantile(days.rpm, 0.01))] if len(days) else []
    least_speed = min(0.7, min(rpm, default=np.inf) / engine.rated_shaft_rpm - 0.04)
    diagram = engine_diagram(engine, traces, least_speed)
    for name, peaks in (("xaxis", "peak_rpm"), ("yaxis", "peak_power_kw")):
        shown = diagram["layout"][name]["range"]
        shown[1] = max([shown[1], *(1.02 * getattr(episode, peaks) for episode in overloads)])
    return diagram


def _designed(analysis: Analysis) -> list[Trace]:
    profile, engine = analysis.profile, analysis.profile.engine
    curve = designed_curve(profile)
    if curve.source == "own_data":
        margin_pct = analysis.assessment.design_margin_pct
        name = "Designed curve (from early data)"
        return [] if margin_pct is None else [propeller_curve(name, margin_pct, engine, GREEN)]
    rpm = np.linspace(0.2, 1.2, 120) * engine.rated_shaft_rpm
    power_kw = curve.power_kw(rpm, np.full_like(rpm, np.nan)) / engine.drive_efficiency
    designed = line("Designed curve", numbers(rpm), numbers(power_kw, 0), GREEN, width=1.6)
    return [designed | {"hovertemplate": _POINT}]


def _operating_points(days: Observations) -> Trace:
    ticks_s = np.linspace(days.time_s[0], days.time_s[-1], 5)
    form = "%b %Y" if ticks_s[1] - ticks_s[0] > 31 * DAY_S else "%d %b %Y"
    scale = {
        "tickvals": ticks_s.tolist(),
        "ticktext": [f"{to_datetime(time_s):{form}}" for time_s in ticks_s],
        "thickness": 10,
        "len": 0.7,
        "outlinewidth": 0,
    }
    points = markers(
        "Days at sea",
        numbers(days.rpm),
        numbers(days.engine_power_kw, 0),
        color=days.time_s.tolist(),
        colorscale=_OLD_TO_NEW,
        colorbar=scale,
        size=5,
        opacity=0.8,
    )
    when = [moment[:10] for moment in dates(days.time_s)]
    return points | {"text": when, "hovertemplate": f"%{{text}}<br>{_POINT}<extra></extra>"}


def _overload_marks(episodes: Sequence[Episode]) -> list[Trace]:
    traces = []
    for name, doubtful, symbol in (("Overload", False, "x"), ("Doubtful overload", True, "x-open")):
        if chosen := [episode for episode in episodes if episode.doubtful is doubtful]:
            rpm, power_kw = [e.peak_rpm for e in chosen], [e.peak_power_kw for e in chosen]
            text = [f"{labels.OVERLOAD[e.kind]}, {day(e.peak_time)}" for e in chosen]
            marks = markers(name, rpm, power_kw, color=RED, symbol=symbol, size=9)
            traces.append(marks | {"text": text, "hovertemplate": f"%{{text}}<br>{_POINT}"})
    return traces
