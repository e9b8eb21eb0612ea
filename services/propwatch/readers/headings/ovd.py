"""The log abstract of DNV's Operational Vessel Data (OVD) format.

It gives both averages over a report's period and snapshots at its end. An average rpm beside a
snapshot of power is a point that the engine never ran at, so only one family is read.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace

from propwatch.readers.headings import vocabulary
from propwatch.readers.headings.units import UNITS
from propwatch.readers.headings.vocabulary import Meaning
from propwatch.readers.headings.words import words_of

_FIELDS = (  # the best field for each quantity first
    ("Date_UTC", "time", "date utc"),
    ("Time_UTC", "time", "time utc"),
    ("IMO", "vessel", "imo"),
    ("ME_1_Running_Hours", "hours", ""),
    ("Time_Elapsed_Sailing", "hours", ""),
    ("Time_Since_Previous_Report", "hours", ""),
    ("Draft_Actual_Fore", "draught_fore_m", ""),
    ("Draft_Actual_Aft", "draught_aft_m", ""),
    ("Wind_Force_Bft", "wind_bft", ""),
    ("Wind_Force_Kn", "wind_speed_kn", ""),
    ("Temperature_Water", "sea_temp_c", ""),
    ("Water_Depth", "depth_m", ""),
    ("Average_Propeller_Speed", "rpm", "average shaft"),
    ("ME_1_Average_load", "power_kw", "average"),
    ("ME_1_Work", "energy_kwh", "average period"),
    ("Average_Speed_Through_Water", "stw_kn", "average"),
    ("Average_Speed_GPS", "sog_kn", "average"),
    ("Distance", "distance_nm", "average"),
    ("Distance_Through_Water", "water_distance_nm", "average"),
    ("ME_1_Speed_RPM", "rpm", "snapshot engine"),
    ("ME_1_Load", "power_kw", "snapshot"),
    ("Speed_Through_Water", "stw_kn", "snapshot"),
    ("Speed_GPS", "sog_kn", "snapshot"),
)
_MEANINGS = {
    words_of(field): Meaning(
        quantity, UNITS[quantity][0] if quantity in UNITS else None, rank, frozenset(terms.split())
    )
    for rank, (field, quantity, terms) in enumerate(_FIELDS)
}
_GRADES = {"lpgp": "propane", "lpgb": "butane", "m": "methanol", "e": "ethanol"}


def is_log_abstract(headings: Sequence[str]) -> bool:
    quantities = [meaning.quantity for meaning in map(parse_heading, headings) if meaning]
    return "time" in quantities and "rpm" in quantities


def parse_heading(heading: str) -> Meaning | None:
    words = words_of(heading)
    if "1" in words or not ("consumption" in words[1:] or words == ("me", "fuel", "type")):
        return _MEANINGS.get(words)
    meaning = vocabulary.parse_heading(" ".join(_GRADES.get(word, word) for word in words))
    if meaning is None or meaning.quantity not in UNITS:
        return meaning
    terms = meaning.terms | {"average"} if meaning.quantity == "fuel_me_t" else meaning.terms
    return replace(meaning, unit=meaning.unit or UNITS[meaning.quantity][0], terms=terms)


def family_left_out(filled: Collection[Meaning]) -> str:
    """Averages are read if they give rpm and power; else snapshots, if they do; else any rpm."""
    averages = {meaning.quantity for meaning in filled if "average" in meaning.terms}
    snapshots = {meaning.quantity for meaning in filled if "snapshot" in meaning.terms}
    if "rpm" in averages and averages & {"power_kw", "energy_kwh"}:
        return "snapshot"
    if "rpm" in snapshots and ("power_kw" in snapshots or "rpm" not in averages):
        return "average"
    return "snapshot"
