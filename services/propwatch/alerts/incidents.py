"""An incident is a run of episodes with too little good running between them to call it over."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, Self

from propwatch.alerts.coverage import Coverage, covered_s, covered_until_s
from propwatch_models.engine.overloads import Episode, OverloadKind
from propwatch_models.observations.blocks import BLOCK_S
from propwatch_models.units import DAY_S, HOUR_S, to_time_s

Status = Literal["beyond", "inside", "unknown", "over"]
"""`inside` is a lull, which is not yet long enough to be `over`."""

RECURRING_FACTOR = 3
"""After an overload has come back, the engine must stay well inside for this many times longer."""
_APART_S = 12 * HOUR_S
"""Episodes further apart than this are unrelated, whether or not the engine was seen between."""
BLIND_S = 3 * BLOCK_S
"""In a lull, rpm without power for this long means that sight is lost."""


@dataclass(frozen=True)
class Incident:
    episodes: tuple[Episode, ...]
    """In order of their ends."""
    status: Status
    sight_lost_s: int | None = None
    final: bool = False
    """Newer data cannot add to it."""

    @classmethod
    def of_one(cls, episode: Episode) -> Self:
        if episode.sight_lost_at:
            return cls((episode,), "unknown", to_time_s(episode.sight_lost_at), final=True)
        return cls((episode,), "beyond" if episode.ongoing else "over", final=not episode.ongoing)

    @property
    def start_s(self) -> int:
        return min(to_time_s(episode.start) for episode in self.episodes)

    @property
    def end_s(self) -> int:
        return to_time_s(self.episodes[-1].end)

    @property
    def grounds(self) -> frozenset[str]:
        return frozenset().union(*map(grounds_of, self.episodes))


def limit_of(kind: OverloadKind) -> OverloadKind:
    """Torque and power overloads pass the same line, at different speeds."""
    return "torque" if kind == "power" else kind


def limit_and_shaft(episode: Episode) -> str:
    return f"{limit_of(episode.kind)}{episode.shaft or ''}"


def grounds_of(episode: Episode) -> frozenset[str]:
    """The things about an episode that people must hear once in an incident."""
    limit, critical = limit_and_shaft(episode), episode.severity == "critical"
    grounds = {
        limit: True,
        f"{limit} critical": critical,
        "overload limit": critical and episode.beyond_overload_limit,
        "power limitation": episode.passed_power_limitation,
    }
    return frozenset(ground for ground, holds in grounds.items() if holds)


def worst(episodes: Iterable[Episode]) -> Episode:
    return max(
        episodes,
        key=lambda e: (e.severity == "critical", len(grounds_of(e)), e.peak_pct_of_limit or 0),
    )


def find_incidents(
    episodes: Sequence[Episode],
    earlier_ends_s: Sequence[int],
    coverage: Coverage,
    newest_s: int,
    quiet_s: float,
) -> Iterator[Incident]:
    """The incidents among one source's episodes, oldest first.

    One is over when the engine has been seen inside its limits for `quiet_s`.
    """
    ends_s = list(earlier_ends_s)
    run: list[Episode] = []
    ordered = sorted(episodes, key=lambda episode: episode.start)
    for episode, following in zip(ordered, [*ordered[1:], None], strict=False):
        run = sorted([*run, episode], key=lambda episode: (episode.ongoing, episode.end))
        start_s, end_s = to_time_s(run[0].start), to_time_s(run[-1].end)
        recurs = len(run) > 1 or any(0 <= start_s - before_s < _APART_S for before_s in ends_s)
        until_s = to_time_s(following.start) if following else newest_s
        incident = _judged(
            tuple(run),
            coverage,
            until_s,
            quiet_s,
            recurs=recurs,
            abandoned=until_s - end_s > (_APART_S if following else DAY_S + _APART_S),
        )
        if following is None or incident.final:
            yield incident
            ends_s.append(end_s)
            run = []


def _judged(
    run: tuple[Episode, ...],
    coverage: Coverage,
    until_s: int,
    quiet_s: float,
    *,
    recurs: bool,
    abandoned: bool,
) -> Incident:
    """`abandoned` says that the data has gone on so long that no quiet time is waited for."""
    last = Incident.of_one(run[-1])
    if last.status == "beyond" or run[-1].source == "noon_report":  # a report is a whole day
        return Incident(run, last.status, last.sight_lost_s, last.final)
    on_load = any(limit_of(episode.kind) == "torque" for episode in run)
    seen, eased = (coverage.power, coverage.eased) if on_load else (coverage.rpm, coverage.rpm)
    # The block in which sight was lost has good samples, but from before the loss.
    since_s = (last.sight_lost_s // BLOCK_S + 1) * BLOCK_S if last.sight_lost_s else last.end_s
    inside_s = covered_s(seen, since_s, until_s)
    quiet_for_s = covered_s(eased, since_s, until_s) / RECURRING_FACTOR if recurs else inside_s
    if quiet_for_s >= quiet_s or inside_s >= _APART_S:
        return Incident(run, "over", last.sight_lost_s, final=True)
    if last.sight_lost_s and not inside_s:
        return Incident(run, "unknown", last.sight_lost_s, final=abandoned)
    if abandoned:
        return Incident(run, "over", last.sight_lost_s, final=True)
    if covered_until_s(coverage.rpm) - covered_until_s(seen) >= BLIND_S:
        return Incident(run, "unknown", max(covered_until_s(seen), last.end_s))
    return Incident(run, "inside", last.sight_lost_s)
