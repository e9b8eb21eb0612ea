"""From results to measurements. docs/influxdb.md describes the layout."""

from collections.abc import Iterator, Sequence

from propwatch.processor.derive import Span
from propwatch.processor.results import Assessed, EpisodesFound, Observed, Result
from propwatch.sinks.influx.assessments import assessment_points
from propwatch.sinks.influx.connection import Connection, where
from propwatch.sinks.influx.curves import curve_points
from propwatch.sinks.influx.operating_points import observed_points
from propwatch.sinks.influx.plans import plan_points
from propwatch.sinks.influx.points import (
    ALL_TIME,
    UNDATED_S,
    Key,
    Measurement,
    SpanPoints,
    fields_of,
    flatten,
)
from propwatch.sinks.influx.trends import trend_points
from propwatch_models.engine.overloads import Episode
from propwatch_models.profile import VesselProfile
from propwatch_models.units import to_time_s

LAYOUT_VERSION = 1

_VESSEL = Measurement("vessel")
_EPISODE = Measurement("episode", tags=("kind", "source", "shaft"))
_OVERLOAD_LEVEL = {"warning": 1, "critical": 2}

_Doubt = tuple[str, int, int, float | None]
"""An episode's kind, start, end and peak."""


class Layout:
    """Lays out one vessel's results, which must come in the processor's order."""

    def __init__(self, connection: Connection, vessel: str) -> None:
        self._connection = connection
        self._vessel = vessel
        self._doubts: set[_Doubt] | None = None

    def points_of(self, result: Result) -> Iterator[SpanPoints]:
        match result:
            case Observed():
                yield observed_points(result)
            case EpisodesFound():
                episodes = [self._with_doubt(episode) for episode in result.episodes]
                yield _episode_points(episodes, (result.start_s, result.end_s))
                # Only the span round the newest data knows of every episode still going on.
                if result.start_s <= result.newest_s < result.end_s or not result.newest_s:
                    yield self._vessel_points(result.profile, result.newest_s, episodes)
            case Assessed(analysis=analysis):
                as_of, overloads = analysis.assessment.as_of, analysis.assessment.overloads
                self._doubts = {_doubt(episode) for episode in overloads if episode.doubtful}
                yield _episode_points(overloads, ALL_TIME)
                newest_s = to_time_s(as_of) if as_of else 0
                yield self._vessel_points(analysis.profile, newest_s, overloads)
                yield curve_points(analysis)
                yield from trend_points(analysis)
                yield from plan_points(analysis)
                yield from assessment_points(analysis)

    def _with_doubt(self, episode: Episode) -> Episode:
        """Only an assessment marks an episode doubtful. Keep the mark until the episode changes."""
        if episode.source != "noon_report":
            return episode
        if self._doubts is None:
            own = where({"vessel": self._vessel}, ALL_TIME)
            [rows] = self._connection.query(
                f'SELECT * FROM "episode" WHERE {own} AND doubtful = true'
            )
            self._doubts = {
                (row["kind"], row["time"], int(row["end_ms"]) // 1000, row.get("peak_pct_of_limit"))
                for row in rows
            }
        return episode.as_doubtful() if _doubt(episode) in self._doubts else episode

    def _vessel_points(
        self, profile: VesselProfile, newest_s: int, episodes: Sequence[Episode]
    ) -> SpanPoints:
        levels = (_OVERLOAD_LEVEL[e.severity] for e in episodes if e.ongoing and not e.doubtful)
        name = profile.name or self._vessel
        fields = {
            "layout_version": LAYOUT_VERSION,
            "name": name,
            "id_and_name": " ".join([self._vessel, *name.split()]),  # Grafana's picker reads one
            "type": profile.type,
            "ship_class": profile.ship_class,
            "mcr_kw": profile.engine.mcr_kw,
            "rated_shaft_rpm": profile.engine.rated_shaft_rpm,
            "newest_ms": 1000 * newest_s or None,
            "overload_now": max(levels, default=0),
        }
        return SpanPoints(_VESSEL, {Key(UNDATED_S): fields_of(fields)}, (UNDATED_S, UNDATED_S + 1))


def _doubt(episode: Episode) -> _Doubt:
    return episode.kind, to_time_s(episode.start), to_time_s(episode.end), episode.peak_pct_of_limit


def _episode_points(episodes: Sequence[Episode], span: Span) -> SpanPoints:
    points = {
        Key(
            to_time_s(episode.start), (episode.kind, episode.source, str(episode.shaft or ""))
        ): fields_of(flatten(episode, without=("start", *_EPISODE.tags)))
        for episode in episodes
    }
    return SpanPoints(_EPISODE, points, span)
