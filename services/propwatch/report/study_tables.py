"""The options side by side, in the same words on the page and in the terminal."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from propwatch_models.propeller import Option, Study
from propwatch_models.propeller.results import Check
from propwatch_models.wording.phrases import figure

OPTION_NAMES: Mapping[str, str] = {
    "trim_trailing_edge": "Trim",
    "repitch": "Repitch",
    "crop": "Crop",
    "fit_spare": "Spare",
    "new_propeller": "New propeller",
    "adjust_pitch": "Adjust the pitch",
}


@dataclass(frozen=True)
class Row:
    label: str
    cells: tuple[str, ...]


@dataclass(frozen=True)
class CheckRow:
    """One check: as the propeller is now, then after each option that could be sized."""

    now: Check
    after: tuple[Check, ...]

    def shown(self, value: float | None) -> str:
        return "–" if value is None else figure(value, 0 if self.now.unit else 3)


def _signed(value: float | None, decimals: int) -> str | None:
    if value is None:
        return None
    return f"{value:+,.{decimals}f}" if round(value, decimals) else figure(0, decimals)


def _plain(value: float | None, decimals: int, scale: float = 1) -> str | None:
    return None if value is None else figure(scale * value, decimals)


def _gain_range(option: Option) -> str | None:
    low, high = option.rpm_gain_low_pct, option.rpm_gain_high_pct
    return None if low is None or high is None else f"{figure(low)} to {figure(high)}"


def _years(option: Option) -> str | None:
    years = option.margin_lasts_years
    return "over 20" if years and years > 20 else _plain(years, 0)


def _ballast(option: Option) -> str | None:
    if option.overspeeds_in_ballast is None:
        return None
    return f"at {option.ballast_power_pct:.0f} %" if option.overspeeds_in_ballast else "no"


_FIGURES: Mapping[str, Callable[[Option], str | None]] = {
    "Feasible": lambda o: "yes" if o.feasible else "no",
    "Rpm gain at the same power, %": lambda o: _signed(o.rpm_gain_pct, 1),
    "Likely range of the gain, %": _gain_range,
    "Margin with a clean hull, %": lambda o: _plain(o.margin_pct, 1),
    "Speed at the same power, %": lambda o: _signed(o.speed_change_pct, 2),
    "Speed at the same power, kn": lambda o: _signed(o.speed_change_kn, 2),
    "Speed against a new propeller, %": lambda o: _signed(o.speed_against_new_pct, 2),
    "Efficiency, %": lambda o: _signed(o.efficiency_change_pct, 1),
    "Fuel at the same speed, t a year": lambda o: _signed(o.fuel_change_t_per_year, 0),
    "Power regained in calm water, kW": lambda o: _plain(o.usable_power_gain_kw, 0),
    "Power regained in a storm, kW": lambda o: _plain(o.heavy_weather_power_gain_kw, 0),
    "Past overload hours avoided, %": lambda o: _plain(o.overload_hours_avoided_pct, 0),
    "Years that the margin lasts": _years,
    "Overspeeds in ballast (load)": _ballast,
    "Diameter, mm": lambda o: _plain(o.diameter_m, 0, 1000),
    "Mean pitch, mm": lambda o: _plain(o.pitch_m, 0, 1000),
    "Area ratio": lambda o: _plain(o.area_ratio, 3),
}


def comparison(study: Study) -> list[Row]:
    """A figure that no option has is left out."""
    rows = ((label, [read(option) for option in study.options]) for label, read in _FIGURES.items())
    return [Row(label, tuple(cell or "–" for cell in cells)) for label, cells in rows if any(cells)]


def check_rows(study: Study) -> list[CheckRow]:
    by_check = zip(*(option.checks for option in study.options if option.checks), strict=True)
    return [CheckRow(after[0], after) for after in by_check]


def as_sentence(phrase: str) -> str:
    return f"{phrase[:1].upper()}{phrase[1:]}." if phrase else ""
