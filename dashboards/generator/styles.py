"""How each kind of figure is shown: its unit, its colours and its words."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from propwatch.report import labels
from propwatch_models.actions import Action
from propwatch_models.profile.costs import AdviceRules

PLAIN = "text"
"""The theme's own colour for text."""


@dataclass(frozen=True)
class Style:
    unit: str | None = None
    decimals: int | None = None
    steps: tuple[tuple[float | None, str], ...] = ()
    """The colour from each value upwards. The first value is None."""
    words: Mapping[str, str] = field(default_factory=dict)
    """What to show in place of each stored value."""
    colours: Mapping[str, str] = field(default_factory=dict)
    """Of the stored values that have words."""
    unknown: str = "–"
    link: str | None = None

    @property
    def is_coloured(self) -> bool:
        return bool(self.steps or self.colours)

    def properties(self) -> dict[str, Any]:
        """By the ids of Grafana's field overrides."""
        mapped = {
            stored: {"text": text, "color": self.colours.get(stored, PLAIN), "index": index}
            for index, (stored, text) in enumerate(self.words.items())
        }
        mappings: list[Any] = [{"type": "value", "options": mapped}] if mapped else []
        if self.steps:  # or what is not known takes the colour of the lowest step
            plain = {"text": self.unknown, "color": PLAIN}
            mappings.append({"type": "special", "options": {"match": "null", "result": plain}})
        given = {
            "unit": self.unit,
            "decimals": self.decimals,
            "noValue": self.unknown,
            "thresholds": thresholds(self.steps) if self.steps else None,
            "mappings": mappings or None,
            "links": [{"title": "Open", "url": self.link}] if self.link else None,
        }
        return {name: value for name, value in given.items() if value is not None}


def thresholds(steps: tuple[tuple[float | None, str], ...]) -> dict[str, Any]:
    return {"mode": "absolute", "steps": [{"value": v, "color": colour} for v, colour in steps]}


def above_zero(colour: str) -> Style:
    return Style("none", 0, steps=((None, PLAIN), (0.001, colour)))


TEXT = Style("string")
COUNT = Style("locale", 0)
PERCENT = Style("percent", 1)
WHOLE_PERCENT = Style("percent", 0)
POINTS = Style("suffix:points", 1)
POWER = Style("kwatt")
RPM = Style("rotrpm", 1)
SPEED = Style("velocityknot", 1)
TONNES = Style("masst", 1)
HOURS = Style("suffix:h", 1)
DAYS = Style("suffix:days", 0)
FORCE = Style("suffix:Bft", 1)
MONEY = Style("short")
"""Three figures. The currency is each ship's own, so it is shown beside the sum."""
INTENSITY = Style("none", 2)
"""Grams of CO2 per tonne-mile."""
DATE = Style("time:D MMM YYYY")
QUARTER = Style("time:YYYY [Q]Q")
MOMENT = Style("time:D MMM YYYY HH:mm")
AGO = Style("dateTimeFromNow", unknown="No data yet")

# A ship may set its own least margin, which the charts draw. So no margin is shown as green.
MARGIN = Style(
    "percent", 1, steps=((None, "red"), (0, "orange"), (AdviceRules().least_margin_pct, PLAIN))
)
OF_LIMIT = Style("percent", 1, steps=((None, PLAIN), (100, "red")))

YES_NO = Style(words={"true": "Yes", "false": "No"})
YES_IS_BAD = Style(words=YES_NO.words, colours={"true": "red"})
SEVERITY = Style(
    words={"warning": "Warning", "critical": "Critical"},
    colours={"warning": "orange", "critical": "red"},
)
ACTION = Style(words={action.value: action.label for action in Action})
JOB = Style(words=labels.JOB)
RATING = Style(words={rating: rating for rating in "ABCDE"}, colours={"D": "orange", "E": "red"})
SHAFT = Style(words={"1": "Port", "2": "Starboard"})
SOURCE = Style(words={"telemetry": "Telemetry", "noon_report": "Noon reports"})
MODIFY = Style(
    words={
        "no": "No",
        "possibly": "Possibly",
        "yes": "Yes",
        "cannot_tell": "Cannot tell yet",
        "never_cut": "Never cut",
    },
    unknown="Not known",
    colours={"yes": "orange", "possibly": "yellow"},
)
