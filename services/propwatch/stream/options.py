"""faust's settings."""

from difflib import get_close_matches
from pathlib import Path
from typing import Any

import faust
from faust.types.settings import Settings as FaustSettings

from propwatch.errors import PropwatchError
from propwatch.settings import Settings
from propwatch.stream.topics import tls_context

ROCKSDB_OPTIONS = {"block_cache_size": 16 << 20, "write_buffer_size": 16 << 20}
"""For each partition. faust's own would be 2 GB and 64 MB."""

_FIXED = {
    "id": "set PROPWATCH_KAFKA_PREFIX",
    "version": "set PROPWATCH_KAFKA_PREFIX",
    "producer_acks": "with less than all, a broker's failure would lose data",
    "stream_wait_empty": "without it, two workers could write one ship's state",
    "processing_guarantee": "a replay is harmless, so transactions are not used",
}


def faust_options(settings: Settings, folder: Path, partitions: int) -> dict[str, Any]:
    options: dict[str, Any] = {
        "broker": [f"kafka://{broker}" for broker in settings.kafka],
        "broker_credentials": _credentials(settings),
        "datadir": folder,
        "store": "rocksdb://",
        "web_enabled": False,
        "topic_disable_leader": True,
        "broker_session_timeout": 10,
        "broker_heartbeat_interval": 1,
        "broker_commit_interval": 2,
        "broker_max_poll_records": 5000,
        "stream_buffer_maxsize": 16,  # each is all that one fetch brought
        "stream_recovery_delay": 0,
        "producer_max_batch_size": 256_000,
        "producer_request_timeout": 10,
    }
    # faust empties its queues at the end of each rebalance, which leaves holes in a standby.
    own = {"topic_partitions": partitions, "table_standby_replicas": 0}
    return options | settings.faust_options | own


def check_faust_options(settings: Settings) -> None:
    for name in settings.faust_options:
        if name in _FIXED:
            raise PropwatchError(f"PROPWATCH_FAUST_OPTIONS cannot set {name}: {_FIXED[name]}.")
        if name not in FaustSettings.SETTINGS:
            nearest = get_close_matches(name, FaustSettings.SETTINGS, n=1)
            hint = f" Did you mean '{nearest[0]}'?" if nearest else ""
            raise PropwatchError(f"PROPWATCH_FAUST_OPTIONS: faust has no setting '{name}'.{hint}")


def _credentials(settings: Settings) -> faust.SASLCredentials | faust.SSLCredentials | None:
    tls = tls_context(settings)
    if settings.kafka_user:
        return faust.SASLCredentials(
            username=settings.kafka_user,
            password=settings.kafka_password.get_secret_value(),
            ssl_context=tls,
            mechanism=settings.kafka_mechanism,
        )
    return faust.SSLCredentials(tls) if tls else None
