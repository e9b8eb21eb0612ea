"""Whether a propeller behaves as one of fixed pitch. Every threshold here is assumed."""

import numpy as np

from propwatch_models.observations.table import Observations
from propwatch_models.readings import first_given

_ROWS_APART = 20
"""Rows are compared with those this far back: mostly another voyage, but much the same hull."""
_MOST_TORQUE_CHANGE = 0.08
"""The median change of log power at the same rpm. Weather and noise give 0.02 to 0.06."""
_STEADY_RPM_SHARE = 0.3
_SAME_WAY_SHARE = 0.75


def pitch_varies(observations: Observations) -> bool:
    """Power changes widely at the same rpm, and either rpm hardly moves or speed follows power.

    With fixed pitch, more power at the same rpm comes with less speed and never with more.
    """
    rows = observations.take(observations.usable & (observations.power_kw > 0))
    if len(rows) < 2 * _ROWS_APART:
        return False
    cube, speed_kn = rows.rpm**3, first_given(rows.stw_kn, rows.sog_kn)
    logs = np.log([rows.power_kw / cube, cube, speed_kn / rows.rpm])
    torque, rpm, speed = logs[:, _ROWS_APART:] - logs[:, :-_ROWS_APART]
    change = np.median(np.abs(torque))
    together = (torque * speed)[~np.isnan(speed) & (np.abs(torque) > change)] > 0
    steady_rpm = np.median(np.abs(rpm)) < _STEADY_RPM_SHARE * change
    follows = together.sum() > _SAME_WAY_SHARE * max(len(together), _ROWS_APART)
    return bool(change > _MOST_TORQUE_CHANGE and (steady_rpm or follows))
