"""The fuel grades that a heading may name, and the lower calorific value of each.

The values are those of IMO resolution MEPC.364(79), taken second-hand, and for FAME that of
Directive (EU) 2018/2001. A trade name states sulphur and not class, so its class is assumed:
VLSFO is taken as heavy fuel oil and ULSFO as light. An unnamed biofuel is taken as B30.
"""

from collections.abc import Mapping

_HEAVY_FUEL_OIL, _FAME = 40.2, 37.0

LCV_MJ_KG: Mapping[str, float] = {
    **dict.fromkeys(("hfo", "lshfo", "hshfo", "hsfo", "lsfo", "vlsfo", "ifo"), _HEAVY_FUEL_OIL),
    **dict.fromkeys(("lfo", "ulsfo"), 41.2),
    **dict.fromkeys(("mdo", "lsmdo", "mgo", "lsmgo", "ulsmgo", "do"), 42.7),
    **dict.fromkeys(("bio", "biofuel", "b30"), 0.7 * _HEAVY_FUEL_OIL + 0.3 * _FAME),
    **dict.fromkeys(("fame", "b100"), _FAME),
    **dict.fromkeys(("lpg", "propane"), 46.3),
    "butane": 45.7,
    "ethane": 46.4,
    "lng": 48.0,
    "methanol": 19.9,
    "ethanol": 26.8,
}
