"""From the labels around a value to the heading that a table would give it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from propwatch.readers import limits
from propwatch.readers.formats.sheet import as_text
from propwatch.readers.headings.glossary import Glossary
from propwatch.readers.headings.grades import FUEL_GRADES
from propwatch.readers.headings.units import find_unit, is_unit
from propwatch.readers.headings.vocabulary import (
    BESIDE_THE_POINT,
    FUEL_AMOUNTS,
    FUEL_OF_THE_SHIP,
    OTHER_THINGS,
    terms_of,
)
from propwatch.readers.headings.words import words_of

_FIGURE = re.compile(r"(?i)\s*(?:[-+−]?[.,]?\d(?!\d?[.)] +[a-z])|(?:-+|nil|n/a)\s*$)")
_NUMBERING = re.compile(r"^\(?[A-Z]{0,2}\d{0,2}[.)/]\s+|^[A-Z]\d\d?\s+")
_NUMBER_AND_WORDS = re.compile(r"([-+]?[\d.,' ]*\d) ?([^\W\d].*|[(%°].*)")
_SLASH_WITHIN_A_WORD = re.compile(r"(?i)\b([mad])/([eg])\b")
_LOCAL_AND_UTC = re.compile(r"(?i)(\d\d):?(\d\d) ?LT[ /(=]+(\d\d):?(\d\d) ?(?:UTC|GMT|Z)\)?$")

_OF_TEXT = ("time", "utc_offset", "vessel", "fuel_grade")
_SUBJECTS = ("engine", "aux", "generator", "boiler", "fuel", "used", "wind", "draught", "distance")
_FUEL = (*FUEL_AMOUNTS, *FUEL_OF_THE_SHIP)
_OF_ANY_ENGINE = ("rpm", "revolutions", "power_kw", "energy_kwh", "hours", *_FUEL)
_OF_ANYTHING = ("sog_kn", "distance_nm", "heading_deg", *_OF_ANY_ENGINE)


def is_figure(text: str) -> bool:
    """Whether a cell is a value that starts with a digit, or says that there is none."""
    return bool(_FIGURE.match(text))


@dataclass(frozen=True)
class Place:
    """The texts that bear on one value. Any may be empty."""

    section: str
    lead: str
    """A label before the label, as 'Draught' in 'Draught, Fwd, 11.1, Aft, 11.4'."""
    label: str
    above: str
    is_only: bool
    """No other value follows the label, under another text."""


class Labels:
    """The labels of one file, within the limit for a file."""

    def __init__(self, name: str, glossary: Glossary) -> None:
        self.name, self._glossary = name, glossary
        self._meanings: dict[str, str] = {}

    def meaning(self, label: str) -> str:
        """The quantity that it names; empty if none."""
        if label not in self._meanings:
            limits.check(self.name, len(self._meanings), limits.FORM_LABELS, "different labels")
            self._meanings[label] = self._glossary.quantity_of(label) or ""
        return self._meanings[label]

    def takes_words(self, label: str) -> bool:
        """Whether its value may be a word, as a name or 'NE 4' is."""
        quantity = label[:1].isalpha() and (
            self.meaning(label) or self.meaning(label.partition("/")[0])
        )
        return bool(quantity and quantity.startswith((*_OF_TEXT, "wind", "rel_wind")))

    def after(self, previous: str, label: str) -> str:
        """A bare label goes on from the heading before it, as 'MGO' does from 'ME VLSFO'."""
        before, own = terms_of(previous), terms_of(label) - {"spec", "?t", "?mt", "?kw"}
        if self.meaning(previous) in _FUEL:
            whose = [
                term for term in ("engine", "aux", "generator", "boiler", "total") if term in before
            ]
            if own <= FUEL_GRADES | {"used"} and (own & FUEL_GRADES or not label):
                return " ".join([*whose, "fuel", label])
            if own in ({"engine"}, {"aux"}, {"boiler"}) and not whose:
                return " ".join([label, "fuel", *sorted(before & FUEL_GRADES)])
        elif before & {"aux", "boiler", "generator"} and own - {"?pct"} in ({"load"}, {"power"}):
            return f"{previous} {label}"
        return label

    def unnumbered(self, label: str) -> str:
        label = label.strip(" :.=")
        return label if self.meaning(label) else _NUMBERING.sub("", label)

    def in_section(self, section: str, label: str) -> str:
        """A label takes its sense from its section, as 'RPM' does under 'Generators'."""
        if not section or "_" in label or self._glossary.names(label):
            return label
        about, own, quantity = terms_of(section), terms_of(label), self.meaning(label)
        whole = f"{section} {label}"
        if "bunkers" in about and own & {"engine", "used", "aux", "boiler"}:
            about -= {"other"}
        if "lube" in about or {"aside", "total"} <= about:  # or a voyage's totals
            return (
                whole if quantity in ("", *(_FUEL if "lube" in about else _OF_ANYTHING)) else label
            )
        if self._may_be_blank(section, quantity) or (quantity and own & {"engine", "shaft"}):
            return label
        if "other" in about:
            return whole if quantity in ("", *_OF_ANYTHING) and "sailed" not in own else label
        subject = " ".join(term for term in _SUBJECTS if term in about)
        if joined := next(filter(self.meaning, (whole, f"{subject} {label}")), None):
            return label if quantity == "time" else joined
        is_anothers = about & {*OTHER_THINGS, "generator"} and quantity in _OF_ANY_ENGINE
        return whole if is_anothers or (subject and not quantity) else label

    def _may_be_blank(self, section: str, of_label: str) -> bool:
        """What seems a section may be a label whose value was left blank, as 'Cargo temp'."""
        about = terms_of(section)
        if "other" in about:
            return not about <= {
                "other",
                "bunkers",
                "fuel",
                "fo",
                "?data",
                "?party",
                "?on",
                "?board",
                "?t",
                "?mt",
            }
        is_specific = about & FUEL_GRADES or of_label not in ("", *_FUEL)
        return bool(self.meaning(section) and len(about) > 1 and is_specific)

    def named(self, place: Place, value: object, words: str) -> Iterator[tuple[str, object]]:
        """Headings and values. `words` follow the value in a cell of their own, as a unit may."""
        for label, part in self._apart(place.label, value):
            quantity, figure, after = self.meaning(label or place.above), part, words
            if quantity == "time" and isinstance(part, str):
                figure = _LOCAL_AND_UTC.sub(_with_offset, part)
            elif quantity not in _OF_TEXT and (split := _NUMBER_AND_WORDS.fullmatch(as_text(part))):
                figure, after = (
                    (part, words) if words or not isinstance(part, str) else split.groups()
                )
            headings = self._headings(replace(place, label=label), after)
            if fuller := next(
                filter(self.meaning, (f"{h} {after}" for h in headings if after)), None
            ):
                yield fuller, figure
            elif headings:
                heading = next(filter(self.meaning, headings), headings[0])
                is_units = find_unit(self.meaning(heading), words_of(words))
                yield heading, f"{as_text(part)} {words}" if is_units else part if after else figure

    def _headings(self, place: Place, after: str) -> list[str]:
        """The fullest first. A label alone goes for one value, unless each has words of its own."""
        lead, label, above = place.lead, place.label, place.above
        ways = [(lead, label, above), (label, above)] if above else []
        is_only_value = place.is_only and not terms_of(above) & BESIDE_THE_POINT
        if label and (is_only_value or (after and not is_unit(words_of(after)))):
            ways += [(lead, label), (label,)]
        if above and not (self.meaning(label) or terms_of(label) & BESIDE_THE_POINT):
            ways += [(above,)]
        is_led_elsewhere = terms_of(lead) & BESIDE_THE_POINT
        return [
            self.in_section(
                lead if is_led_elsewhere and lead not in way else place.section,
                " ".join(filter(None, way)),
            )
            for way in ways
        ]

    def _apart(self, label: str, value: object) -> Iterator[tuple[str, object]]:
        """'Draft F/A (m)' with '11.1/11.4' is two entries."""
        values = as_text(value).split("/")
        name, bracket, unit = _SLASH_WITHIN_A_WORD.sub(r"\1\2", label).partition("(")
        labels = [part.strip() for part in name.split("/")]
        if len(values) < 2 or len(labels) != len(values):
            yield label, value
            return
        shared = ["", *[labels[0].rpartition(" ")[0]] * (len(labels) - 1)]
        for start, part, figure in zip(shared, labels, values, strict=True):
            ways = [f"{a} {part} {b}".strip() for a in (start, "") for b in (bracket + unit, "")]
            yield next(filter(self.meaning, ways), ways[0]), figure.strip()


def _with_offset(times: re.Match[str]) -> str:
    """'12:00 LT / 04:00 UTC' as '12:00 +08:00'. Near the date line that could be a day out."""
    hour, minute, utc_hour, utc_minute = map(int, times.groups())
    ahead_min = (60 * (hour - utc_hour) + minute - utc_minute + 720) % 1440 - 720
    hours, minutes = divmod(abs(ahead_min), 60)
    offset = f"{'-' if ahead_min < 0 else '+'}{hours:02}:{minutes:02}"
    return f"{hour:02}:{minute:02} {offset if ahead_min > -10 * 60 else ''}".strip()
