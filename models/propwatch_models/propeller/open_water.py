"""Open-water curves: thrust and torque coefficients against the advance ratio.

J = Va/(nD), KT = T/(ρn²D⁴) and KQ = Q/(ρn²D⁵), with n in revolutions a second.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike

from propwatch_models.findings import Finding
from propwatch_models.propeller import coefficients
from propwatch_models.units import Floats
from propwatch_models.wording.sentences import say

B_BLADES = (2, 7)
B_AREA_RATIOS = (0.30, 1.05)
B_PITCH_RATIOS = (0.5, 1.4)
KA_PITCH_RATIOS = (0.6, 1.4)

_SAMPLES = 501  # straight lines between this many points stay within 1e-6 of a polynomial


class OutsideSeriesError(ValueError):
    """The propeller is unlike any that was tested for the series."""


@dataclass(frozen=True, eq=False)
class OpenWater:
    """One propeller's curves, finely sampled. Every method gives NaN outside `j_range`."""

    name: str
    j_samples: Floats
    kt_samples: Floats
    """The whole unit's thrust, with that of any nozzle."""
    kq_samples: Floats
    kt_nozzle_samples: Floats
    caveats: tuple[str, ...] = ()
    """Each way in which the series was stretched beyond its valid range."""

    @property
    def j_range(self) -> tuple[float, float]:
        """For a series, from the bollard to zero thrust."""
        return float(self.j_samples[0]), float(self.j_samples[-1])

    def kt(self, j: ArrayLike) -> Floats:
        return _look_up(j, self.j_samples, self.kt_samples)

    def kt_nozzle(self, j: ArrayLike) -> Floats:
        return _look_up(j, self.j_samples, self.kt_nozzle_samples)

    def kq(self, j: ArrayLike) -> Floats:
        return _look_up(j, self.j_samples, self.kq_samples)

    def efficiency(self, j: ArrayLike) -> Floats:
        return np.asarray(np.asarray(j) * self.kt(j) / (2 * np.pi * self.kq(j)))

    def j_at_kq(self, kq: ArrayLike) -> Floats:
        """Torque identity: the advance ratio at which the propeller absorbs this torque."""
        return _look_up(-np.asarray(kq, dtype=float), -self.kq_samples, self.j_samples)

    def j_at_thrust(self, thrust_loading: ArrayLike) -> Floats:
        """Thrust identity: the advance ratio at which KT/J² = T/(ρ·Va²·D²), whatever the rpm."""
        # An angle stays finite at both the bollard and zero thrust, where KT/J² or J²/KT do not.
        angles = np.arctan2(self.j_samples, np.sqrt(np.maximum(self.kt_samples, 0)))
        with np.errstate(invalid="ignore"):
            return _look_up(np.arctan2(1, np.sqrt(thrust_loading)), angles, self.j_samples)

    def scaled(self, kt_factor: float = 1.0, kq_factor: float = 1.0) -> Self:
        """The curves with thrust and torque each times a factor."""
        return replace(
            self,
            kt_samples=self.kt_samples * kt_factor,
            kt_nozzle_samples=self.kt_nozzle_samples * kt_factor,
            kq_samples=self.kq_samples * kq_factor,
        )


def wageningen_b(
    blades: int, area_ratio: float, pitch_ratio: float, *, extrapolate: bool = False
) -> OpenWater:
    """The Wageningen B-series (Oosterveld and van Oossanen, 1975), at model scale.

    Valid for 2 to 7 blades, area ratios of 0.30 to 1.05 and P/D of 0.5 to 1.4. Outside that it
    raises `OutsideSeriesError`, or with `extrapolate` says so in `caveats`.
    """
    caveats = _check_range(
        "Wageningen B",
        extrapolate,
        ("blades", blades, B_BLADES),
        ("area_ratio", area_ratio, B_AREA_RATIOS),
        ("pitch_ratio", pitch_ratio, B_PITCH_RATIOS),
    )
    kt, kq = (_in_j(terms, pitch_ratio, area_ratio, blades) for terms in _B_TERMS)
    name = f"Wageningen B{blades}-{100 * area_ratio:.0f}"
    return _sampled(name, kt, kq, np.zeros(1), caveats)


def ka_in_nozzle(pitch_ratio: float, *, extrapolate: bool = False) -> OpenWater:
    """The four-bladed Ka 4-70 in nozzle 19A (Oosterveld, 1970), at model scale.

    Valid for P/D of 0.6 to 1.4. Outside that it raises `OutsideSeriesError`, or with
    `extrapolate` says so in `caveats`.
    """
    caveats = _check_range("Ka", extrapolate, ("pitch_ratio", pitch_ratio, KA_PITCH_RATIOS))
    kt, kq, kt_nozzle = (_in_j(terms, pitch_ratio) for terms in _KA_TERMS)
    return _sampled("Ka 4-70 in nozzle 19A", kt, kq, kt_nozzle, caveats)


def tabulated(rows: Sequence[Sequence[float]]) -> OpenWater:
    """Straight lines through rows of J, KT and KQ, such as a model basin reports."""
    j, kt, kq = np.array(sorted(map(tuple, rows)), dtype=float).reshape(-1, 3).T
    if len(j) < 2 or (np.diff(j) <= 0).any() or (np.diff(kq) > 0).any():
        raise ValueError("give two or more rows of J, KT, KQ, in which KQ falls as J rises")
    fine = np.union1d(j, np.linspace(j[0], j[-1], _SAMPLES))
    return OpenWater(
        "open-water table", fine, np.interp(fine, j, kt), np.interp(fine, j, kq), 0 * fine
    )


_B_TERMS = (np.array(coefficients.B_KT), np.array(coefficients.B_KQ))
_KA_TERMS = tuple(
    np.array(terms)
    for terms in (coefficients.KA_KT_TOTAL, coefficients.KA_KQ, coefficients.KA_KT_NOZZLE)
)


def _in_j(terms: Floats, *particulars: float) -> Floats:
    """The series' polynomial in J alone, lowest power first."""
    factors = terms[:, 0] * np.prod(np.array(particulars) ** terms[:, 2:], axis=1)
    return np.bincount(terms[:, 1].astype(int), factors).astype(float)


def _sampled(
    name: str, kt: Floats, kq: Floats, kt_nozzle: Floats, caveats: tuple[str, ...]
) -> OpenWater:
    coarse = np.linspace(0, 2, 201)
    thrust = polyval(coarse, kt)
    spent = np.flatnonzero((thrust <= 0) | (polyval(coarse, kq) <= 0))
    if not spent.size or spent[0] < 2:
        raise OutsideSeriesError(" ".join((*caveats, "The series gives no usable curve there.")))
    last = slice(spent[0], spent[0] - 2, -1)
    end = np.interp(0, thrust[last], coarse[last]) if thrust[spent[0]] <= 0 else coarse[last][1]
    j = np.linspace(0, end, _SAMPLES)
    kt, kq, kt_nozzle = (polyval(j, terms).astype(float) for terms in (kt, kq, kt_nozzle))
    return OpenWater(name, j, kt, kq, kt_nozzle, caveats)


def _check_range(
    series: str, extrapolate: bool, *particulars: tuple[str, float, tuple[float, float]]
) -> tuple[str, ...]:
    caveats = tuple(
        say(
            Finding(
                "outside_series", particular=name, value=value, series=series, low=low, high=high
            )
        )
        for name, value, (low, high) in particulars
        if not low - 1e-9 <= value <= high + 1e-9
    )
    if caveats and not extrapolate:
        raise OutsideSeriesError(" ".join(caveats))
    return caveats


def _look_up(at: ArrayLike, rising: Floats, values: Floats) -> Floats:
    return np.asarray(np.interp(np.asarray(at), rising, values, left=np.nan, right=np.nan))
