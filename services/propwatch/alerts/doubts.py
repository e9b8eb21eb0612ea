"""Keeps an episode from paging as critical while it is in doubt."""

from collections.abc import Collection, Iterable

from propwatch_models.engine.overloads import Episode
from propwatch_models.units import to_time_s

_MOST_CONFIRMED = 20


def needs_confirming(episode: Episode) -> bool:
    """One mistyped report looks like an overload, until the fit has compared it with the rest."""
    return episode.is_one_report and episode.severity == "critical"


def fingerprint(episode: Episode) -> str:
    return f"{to_time_s(episode.end)} {episode.peak_pct_of_limit}"


def confirmed_among(assessed: Iterable[Episode]) -> tuple[str, ...]:
    sure = (episode for episode in assessed if needs_confirming(episode) and not episode.doubtful)
    return tuple(map(fingerprint, sure))[-_MOST_CONFIRMED:]


def capped(episode: Episode, confirmed: Collection[str]) -> Episode:
    """What is doubtful, or is not yet confirmed, is a warning at most."""
    unconfirmed = needs_confirming(episode) and fingerprint(episode) not in confirmed
    if episode.doubtful or unconfirmed:
        return episode.model_copy(update={"severity": "warning"})
    return episode
