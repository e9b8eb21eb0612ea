"""Files that wait to be confirmed. On disk, they cost no memory and outlast a restart."""

import re
import secrets
import time
from contextlib import suppress
from pathlib import Path

from propwatch.live.storage import StorageError

HELD_FOR_S = 3600
_MOST_FILES = 20


class HeldFiles:
    def __init__(self, data_dir: Path, vessel: str | None) -> None:
        self._folder, self._owner = data_dir / "uploads", vessel or ""

    def hold(self, content: bytes) -> str:
        """Gives the key to it. The oldest files make room."""
        key = secrets.token_hex(16)
        try:
            self._folder.mkdir(mode=0o700, exist_ok=True)
            self._prune(_MOST_FILES - 1)
            (self._folder / f"{key}.{self._owner}").write_bytes(content)
        except OSError as error:
            raise StorageError(f"{self._folder} cannot be written: {error.strerror}") from None
        return key

    def get(self, key: str) -> bytes | None:
        with suppress(OSError):
            self._prune(_MOST_FILES)
            return next((path.read_bytes() for path in self._paths(key)), None)
        return None

    def drop(self, key: str | None = None) -> None:
        """Without a key, all of this ship's."""
        for path in self._folder.glob(f"*.{self._owner}") if key is None else self._paths(key):
            path.unlink(missing_ok=True)

    def _paths(self, key: str) -> list[Path]:
        return [self._folder / f"{key}.{self._owner}"] if re.fullmatch("[0-9a-f]{32}", key) else []

    def _prune(self, most: int) -> None:
        with suppress(FileNotFoundError):  # another request is at it too
            held = sorted((path.stat().st_mtime, path) for path in self._folder.iterdir())
            for newer, (held_at_s, path) in enumerate(reversed(held)):
                if newer >= most or held_at_s < time.time() - HELD_FOR_S:
                    path.unlink()
