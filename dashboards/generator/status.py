"""Each ship's engine and advice, and whether the data behind them is recent.

Nothing is written while a ship is silent, so the queries themselves compare with the clock. They
start from `vessel`, which has every ship, assessed or not.
"""

from dataclasses import replace
from itertools import product

from dashboards.generator import styles
from dashboards.generator.panels import Panel, listing
from dashboards.generator.queries import BY_SHIP, SHIP, STALE, Column, Query
from dashboards.generator.styles import PLAIN, Style
from propwatch.report import labels
from propwatch_models.planning.urgency import Urgency

_RECENT = ("time >= now() - 3d", "time < now() + 1d")  # later rows are mistyped
_SHOWS_LOAD = """("pct_of_limit" >= 0 OR "use" = 'stopped')"""
_ONE_IF_ANY = 'count("{0}") / count("{0}")'

# The engine's state is a sum, so that the worst sorts first: this much for each level of overload,
# this much for an overload that was lost from sight, and -1 for each source that shows the load.
_OVERLOAD, _LOST = 100, 10
UNSEEN = [("Engine", level * _OVERLOAD - 0.5, level * _OVERLOAD + 2 * _LOST) for level in range(3)]

_SEEN_OVERLOADED = "Overloaded", "Critical overload"
_LAST_SEEN_OVERLOADED = "Overloaded when last seen", "Critical when last seen"

_OLD, _NOT_ASSESSED = -0.5, Urgency.UNKNOWN.rank - 0.25  # each sorts before its like


def _engine_style() -> Style:
    said = {}
    for level, lost, sources in product(range(3), range(2), range(3)):
        if level:
            words = _SEEN_OVERLOADED if sources else _LAST_SEEN_OVERLOADED
            shown = words[level - 1], "red"
        elif not sources:
            shown = "No usable recent data", "orange"
        else:
            shown = (
                ("Lost sight of an overload", "orange")
                if lost
                else ("No overload when last seen", PLAIN)
            )
        said[level * _OVERLOAD + lost * _LOST - sources] = shown
    return _worded(said)


def _urgency_style() -> Style:
    colours = {Urgency.ACT_NOW: "red", Urgency.PLAN: "orange", Urgency.WATCH: "yellow"}
    said = {_NOT_ASSESSED: ("Not assessed", "orange")}
    for urgency in Urgency:
        words = labels.URGENCY[urgency]
        said[urgency.rank] = words, colours.get(urgency, PLAIN)
        said[urgency.rank + _OLD] = f"{words} (old data)", colours.get(urgency, "orange")
    return _worded(said)


def _worded(said: dict[float, tuple[str, str]] | dict[int, tuple[str, str]]) -> Style:
    return Style(
        words={f"{code:g}": words for code, (words, _) in said.items()},
        colours={f"{code:g}": colour for code, (_, colour) in said.items()},
    )


NEWEST = Column("newest_ms", "Newest data", styles.AGO, 125)
_ENGINE = Column(f'"overload_now" * {_OVERLOAD}', "Engine", _engine_style(), 190, "sum")
_URGENCY = Column("urgency_rank", "Urgency", _urgency_style(), 155)


def engine(ship: Column, *where: str) -> list[Query]:
    """The columns Ship, Engine and Newest data."""
    seen = replace(_ENGINE, selected=f"-1 * {_ONE_IF_ANY.format('use')}")
    lost = replace(_ENGINE, selected=f"{_LOST} * {_ONE_IF_ANY.format('sight_lost_at_ms')}")
    return [
        Query("vessel", [ship, _ENGINE, NEWEST], where, BY_SHIP),
        Query(("block", "report"), [seen], [*where, *_RECENT, _SHOWS_LOAD], BY_SHIP),
        Query("episode", [lost], [*where, *_RECENT, '"doubtful" = false'], BY_SHIP),
    ]


def advice(*where: str) -> list[Query]:
    """Urgency, advice and failed checks. Each query's urgency replaces the one before."""
    unassessed = replace(_URGENCY, selected=f'"layout_version" * 0 + {_NOT_ASSESSED}')
    old = replace(_URGENCY, selected=f'"urgency_rank" - {-_OLD}')
    assessed = [
        _URGENCY,
        Column("action", "Maintenance advice", styles.ACTION, 215),
        Column("checks_failed", "Failed checks", styles.above_zero("orange"), 70),
    ]
    return [
        Query("vessel", [unassessed], where, BY_SHIP),
        Query("assessment", assessed, where, BY_SHIP),
        Query("assessment", [old], [*where, STALE], BY_SHIP),
    ]


def of_one_ship() -> Panel:
    """Opens each one-ship dashboard, so that old or doubted figures below it are seen to be so."""
    return listing(
        "This ship now",
        "Whatever the time range. Every figure below rests on data up to the newest.",
        (24, 4),
        *engine(Column("name", "Ship"), SHIP),
        *advice(SHIP),
        empty="Choose one ship above.",
    )
