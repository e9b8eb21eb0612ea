"""Logging, and the lock on the data folder, for a long-running process."""

import logging
import re
import sqlite3
from pathlib import Path

from propwatch.errors import PropwatchError
from propwatch.settings import Settings

_LEAKY_LOGGERS = ("urllib3", "requests", "influxdb_client", "requests_oauthlib", "oauthlib")


class _OneLineFormatter(logging.Formatter):
    """Users' text cannot forge a line of the log, or send control codes to a terminal."""

    def formatMessage(self, record: logging.LogRecord) -> str:
        return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", super().formatMessage(record))


def start_logging(settings: Settings) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_OneLineFormatter("%(asctime)s %(levelname)s %(message)s"))
    libraries = logging.INFO if settings.log_level == "debug" else logging.WARNING
    logging.basicConfig(level=libraries, handlers=[handler], force=True)
    logging.getLogger("propwatch").setLevel(settings.log_level.upper())
    for name in _LEAKY_LOGGERS:
        logging.getLogger(name).setLevel(logging.CRITICAL)


def lock_folder(folder: Path) -> sqlite3.Connection | None:
    """Make the folder, and keep others out until the lock is closed or this process ends.

    None if another process has it. SQLite's lock is used because it works on every system.
    """
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock = sqlite3.connect(folder / "in-use.lock", timeout=0, check_same_thread=False)
        lock.execute("BEGIN EXCLUSIVE")
    except (OSError, sqlite3.Error) as error:
        if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_BUSY:
            return None
        raise PropwatchError(
            f"{folder} cannot be written ({getattr(error, 'strerror', error)}): "
            "set PROPWATCH_DATA_DIR to a folder that you may write to."
        ) from None
    return lock
