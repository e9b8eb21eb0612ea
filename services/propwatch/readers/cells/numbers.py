"""Numbers with either decimal mark, thousands separators, a unit, or a word for "not given"."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from propwatch.readers.cells.durations import read_duration_h
from propwatch.readers.formats.sheet import text_of
from propwatch.readers.headings.units import Unit, find_unit
from propwatch.readers.headings.words import spellings, translate, words_of
from propwatch_models.profile.files import DecimalMark
from propwatch_models.units import Floats, Mask

_NOT_GIVEN = re.compile(
    r"[-–—_.*/ ]*|x+|n[./]?[ad]\.?|nan|null|none|nil|missing|no data|not available|unknown|<na>"
    r"|s/d|sin datos?|#[\w/¡¿]+[!?]?",
    re.IGNORECASE,
)
_NUMBER_AND_UNIT = re.compile(r"([-+]?[.,]?\d(?:[\d.,' ]*\d)?)\s*(\D.*)?", re.ASCII)
_GROUPED = re.compile(r"([-+]?[1-9]\d{0,2})((?P<by>[.,' ])\d{3}(?:(?P=by)\d{3})*)([.,]\d+)?")
_PLAIN = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)
_FEET_AND_INCHES = re.compile(r"(\d+) ?(?:'|ft)[ -]?(?:(\d\d?) ?(?:\"|''|in)?)?")
_WIND_FORCE = re.compile(r"(?:[NSEWO]{1,3}|F|BF|BFT)?[ /x-]*(\d\d?)(?: ?[-/] ?(\d\d?))?", re.I)
_FORE_AND_AFT = re.compile(r"(\d\d?[.,]\d\d?) ?m? ?/ ?(\d\d?[.,]\d\d?) ?m?", re.ASCII)
_FROM_A_POINT = re.compile(r"[NSEWO]{1,3}[ /x-]*(\d+ ?[a-z/]{2,5})", re.IGNORECASE | re.ASCII)
_SIDE = re.compile(r"(P|S|PORT|STBD)? ?([\d.,]+) ?°? ?(P|S|PORT|STBD)?", re.IGNORECASE)
_COMPASS = words_of("N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW")
_OFF_THE_BOW = spellings(
    {
        "": "on, the, from, wind, de, por, la, starboard, stbd, stb, estribor",
        "port": "port, babor",
        "0": "head, ahead, dead ahead, proa",
        "45": "bow, amura",
        "90": "beam, abeam, traves",
        "135": "quarter, aleta",
        "180": "astern, stern, following, tail, popa",
    }
)
_DECIMAL_OR_THOUSANDS = r"^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$"
_UNREADABLE = "inf"
_MOST_ODD_CELLS = 200_000


@dataclass(frozen=True)
class NumberColumn:
    """A column of numbers. NaN is not given, and infinity is unreadable."""

    values: Floats
    """With a lone point or comma read as the decimal mark."""
    ambiguous: Mapping[DecimalMark, Mask] = field(default_factory=dict)
    """Cells such as 7.480, in which this mark may instead separate thousands."""
    marks_seen: frozenset[DecimalMark] = frozenset()
    """The decimal marks of the cells that leave no doubt."""
    typed_units: Mapping[Unit, Mask] = field(default_factory=dict)

    def given(self, decimal_mark: DecimalMark) -> Floats:
        thousands = self.ambiguous.get("," if decimal_mark == "." else ".")
        if thousands is None:
            return self.values
        return np.where(thousands, np.round(self.values * 1000), self.values)


def read_numbers(cells: pl.Series, quantity: str) -> NumberColumn:
    if cells.dtype == pl.Float64:
        return NumberColumn(cells.to_numpy())
    text = text_of(cells)
    values = to_floats(text)
    typed_units = {}
    odd = values.is_null() & text.is_not_null()
    if odd.any():
        originals = text.filter(odd).unique(maintain_order=True).head(_MOST_ODD_CELLS).to_list()
        tidied = {original: _tidy(original, quantity) for original in originals}
        for unit in dict.fromkeys(unit for _, unit in tidied.values() if unit):
            typed = [original for original, (_, its) in tidied.items() if its is unit]
            typed_units[unit] = _mask(text.is_in(typed))
        text = text.replace(originals, [plain for plain, _ in tidied.values()])
        values = to_floats(text).fill_null(np.inf).zip_with(text.is_not_null(), values)
    is_ambiguous = _mask(text.str.contains(_DECIMAL_OR_THOUSANDS))
    ambiguous: dict[DecimalMark, Mask] = {}
    marks_seen: set[DecimalMark] = set()
    for mark in (".", ","):
        marked = _mask(text.str.contains(mark, literal=True))
        if (marked & is_ambiguous).any():
            ambiguous[mark] = marked & is_ambiguous
        if (marked & ~is_ambiguous).any() and quantity != "hours":
            marks_seen.add(mark)
    return NumberColumn(values.to_numpy(), ambiguous, frozenset(marks_seen), typed_units)


def to_floats(text: pl.Series) -> pl.Series:
    return text.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)


def median_size(values: Floats) -> float:
    """The median size of the figures that are not zero; NaN if there are none."""
    sizes = np.abs(values[:: max(1, len(values) // 20_000)])
    sizes = sizes[(sizes > 0) & np.isfinite(sizes)]
    return float(np.median(sizes)) if len(sizes) else np.nan


def _mask(flags: pl.Series) -> Mask:
    return flags.fill_null(False).to_numpy()


def _tidy(cell: str, quantity: str) -> tuple[str, Unit | None]:
    """A cell as a plain number with at most one mark, and the unit typed after it."""
    text = unicodedata.normalize("NFKC", cell[:80].replace("º", "°")).strip().lstrip("'")
    text = text.replace("−", "-").replace("’", "'")
    if _NOT_GIVEN.fullmatch(text):
        return "nan", None
    if _PLAIN.fullmatch(text):
        return text, None
    if special := _in_special_form(text, quantity):
        return special
    match = _NUMBER_AND_UNIT.fullmatch(text)
    if match is None:
        return _UNREADABLE, None
    number, unit = match[1], find_unit(quantity, words_of(match[2] or ""))
    if match[2] and unit is None:
        return _UNREADABLE, None
    if _PLAIN.fullmatch(number):
        return number, unit
    grouped = _GROUPED.fullmatch(number)
    if grouped is None or (grouped[4] or "").startswith(grouped["by"]):
        return _UNREADABLE, None
    return grouped[1] + grouped[2].replace(grouped["by"], "") + (grouped[4] or ""), unit


def _in_special_form(text: str, quantity: str) -> tuple[str, Unit | None] | None:
    """Forms that belong to one quantity: 23:30 hours, 36' 6" of draught, wind NE 4-5."""
    if quantity == "hours" and (hours := read_duration_h(text)) is not None:
        return _as_exponent(hours), find_unit(quantity, ("h",))
    if quantity.startswith("draught") and (match := _FEET_AND_INCHES.fullmatch(text)):
        return _as_exponent(int(match[1]) + int(match[2] or 0) / 12), find_unit(quantity, ("ft",))
    if quantity == "draught_m" and (match := _FORE_AND_AFT.fullmatch(text)):
        return _as_exponent(sum(float(d.replace(",", ".")) for d in match.groups()) / 2), None
    if quantity == "wind_speed_kn" and (match := _FROM_A_POINT.fullmatch(text)):
        return _tidy(match[1], quantity)
    if quantity == "wind_bft" and text.lower() in ("calm", "calma"):
        return "0", None
    if quantity == "wind_bft" and (match := _WIND_FORCE.fullmatch(text)):
        return _as_exponent((int(match[1]) + int(match[2] or match[1])) / 2), None
    point = text.lower().replace("o", "w")  # oeste
    if quantity in ("wind_direction_deg", "heading_deg") and point in _COMPASS:
        return _as_exponent(22.5 * _COMPASS.index(point)), None
    if quantity.endswith("angle_deg") and (angle := _angle_in_words(text)) is not None:
        return _as_exponent(angle), find_unit(quantity, ("deg",))
    if quantity.endswith(("angle_deg", "rudder_deg")) and (match := _SIDE.fullmatch(text)):
        side = (match[1] or match[3] or "").upper()
        return ("-" if side.startswith("P") else "") + match[2], None
    return None


def _angle_in_words(text: str) -> float | None:
    """Such as 'head' or 'port quarter'. Port is negative."""
    meanings = set(translate(words_of(text), _OFF_THE_BOW))
    angles = meanings - {"port"}
    if len(angles) != 1 or not (angle := angles.pop()).isdigit():
        return None
    return -float(angle) if "port" in meanings else float(angle)


def _as_exponent(value: float) -> str:
    """Without a decimal point, which would be taken as evidence of the file's decimal mark."""
    return f"{round(value * 1e9)}e-9"
