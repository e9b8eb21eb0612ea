"""What each topic's settings should be, and what is wrong with those of a topic that exists."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from propwatch_models.units import DAY_S

_DAY_MS = DAY_S * 1000
_LARGEST_RECORD_BYTES = 1_000_000
_SHORTEST_SAFE_DAYS = 7

FOR_A_WHILE = {"cleanup.policy": "delete", "retention.ms": str(30 * _DAY_MS)}

# Kafka compacts only closed segments, and with no longest lag only once half of a topic is new.
# It closes a segment at the first write after segment.ms.
COMPACTION_TIMES = ("segment.ms", "max.compaction.lag.ms")
FOR_EVER = {
    "cleanup.policy": "compact",
    "segment.ms": str(_DAY_MS),
    "max.compaction.lag.ms": str(7 * _DAY_MS),
}
OFTEN_COMPACTED = FOR_EVER | {"segment.ms": "600000", "max.compaction.lag.ms": "3600000"}


@dataclass(frozen=True)
class Fault:
    text: str
    fix: str
    loses_data: bool = False


@dataclass(frozen=True)
class Topic:
    name: str
    partitions: int
    replicas: int
    wanted: Mapping[str, str]
    settings: Mapping[str, str]
    """Those that the broker tells. It may tell none, and what it leaves out is not judged."""
    own_settings: Mapping[str, str]
    """Those set on the topic itself, not taken from the broker."""

    def number(self, setting: str, if_untold: int) -> int:
        return int(self.settings.get(setting, if_untold))

    @property
    def shorter_times(self) -> dict[str, str]:
        """The settings that it needs in order to be compacted soon enough."""
        return {
            name: most
            for name, most in self.wanted.items()
            if name in COMPACTION_TIMES and self.number(name, 0) > int(most)
        }


def faults_of(topic: Topic, holds_data: bool) -> Iterator[Fault]:
    """A topic that `holds_data` has the only copy of something that a ship sent."""

    def fault(effect: str, change: Mapping[str, object], loses_data: bool = False) -> Fault:
        changes = " and ".join(f"{name} to {value}" for name, value in change.items())
        return Fault(f"{topic.name} {effect}.", f"Set that topic's {changes}.", loses_data)

    wanted = {"cleanup.policy": topic.wanted["cleanup.policy"]}
    policy = topic.settings.get("cleanup.policy", wanted["cleanup.policy"])
    kept_ms, kept_bytes = topic.number("retention.ms", -1), topic.number("retention.bytes", -1)
    if wanted["cleanup.policy"] == "compact":
        if "delete" in policy and max(kept_ms, kept_bytes) >= 0:
            yield fault("has its old entries deleted, but they are needed", wanted, holds_data)
        elif "compact" not in policy:
            yield fault("is never compacted, so it grows without end", wanted)
        elif topic.shorter_times:
            yield fault("is seldom compacted, so it is slow to read", topic.shorter_times)
    elif "compact" in policy:
        yield fault("is compacted, which keeps only each ship's last message", wanted, holds_data)
    elif holds_data and (0 <= kept_ms < _SHORTEST_SAFE_DAYS * _DAY_MS or kept_bytes >= 0):
        longer = {"retention.ms": topic.wanted["retention.ms"], "retention.bytes": -1}
        yield fault("may drop messages while the workers are stopped or behind", longer)

    if topic.number("max.message.bytes", _LARGEST_RECORD_BYTES) < _LARGEST_RECORD_BYTES:
        yield fault("refuses large messages", {"max.message.bytes": _LARGEST_RECORD_BYTES})
    at_risk = "can lose acknowledged data when a broker fails"
    if holds_data and topic.replicas > 2 and topic.number("min.insync.replicas", 2) < 2:
        yield fault(at_risk, {"min.insync.replicas": 2})
    unclean = "unclean.leader.election.enable"
    if holds_data and topic.replicas > 1 and topic.settings.get(unclean) == "true":
        yield fault(at_risk, {unclean: "false"})
