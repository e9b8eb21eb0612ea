"""The Standardised Vessel Dataset's noon fields, where a file heads them with their IMO codes.

Their names are ordinary headings. The codes are the IMO Compendium's, from a third party's list.
"""

import re

_NAMES = {
    136: "Ship call sign",
    140: "Ship IMO number",
    142: "Ship name",
    326: "Ship MMSI number",
    332: "Course over ground",
    333: "Speed over ground",
    357: "Ship draught",
    600: "Elapsed time",
    603: "Ship reporting date time",
    612: "Distance through water",
    613: "Distance over ground",
    616: "Speed through water",
    617: "Speed propeller",
    620: "Ship true heading",
    621: "Draught forward",
    622: "Draught aft",
    625: "Wind force",
    626: "Wind direction, estimated, relative",
    627: "Wind direction, estimated, true",
    632: "Sea height",
    635: "Swell height",
    654: "Fuel type",
    669: "Total fuel quantity consumed",
    670: "Fuel consumed, by Main Engine",
    672: "Fuel consumed, by Diesel Generator",
    673: "Fuel consumed, by Auxiliary Boiler",
    881: "Fuel, lower calorific value",
    893: "Fuel consumed, by Auxiliary Engine",
}
_CODE = re.compile(r"(?i)(?<![a-z])IMO[ _-]?(0[0-9]{3})(?![0-9])")


def without_code(heading: str) -> str:
    """The name beside the code, or else the one that the code stands for."""
    code = _CODE.search(heading)
    if code is None:
        return heading
    name = _CODE.sub(" ", heading)
    return name if re.search(r"[^\W_]", name) else _NAMES.get(int(code[1]), heading)
