"""The manifest of what `send` last sent from each file, by which stale records are withdrawn.

The receiver knows records only by their time. It cannot tell that a report has moved to another
date, nor which records came from a folder at all.
"""

import io
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path
from typing import Self, cast, get_args

import numpy as np

from propwatch.errors import PropwatchError
from propwatch.processor import MaintenanceLogged, NoonReported, TelemetryLogged
from propwatch.processor.derive import Span
from propwatch.processor.events import RecordKind
from propwatch_models.readings import COLUMNS
from propwatch_models.units import Ints, to_time_s

_FORMAT = 2
_MOST_WITHDRAWALS_A_FILE = 200
_HASH_MULTIPLIER = np.int64(1_000_003)

FileKey = tuple[RecordKind, str]


@dataclass(frozen=True)
class Digests:
    """A file's records: the time of each, and a hash of its values."""

    time_s: Ints
    digest: Ints
    given: Ints
    """A bit for each channel that the record has. Format 1 lacks it."""

    @classmethod
    def of(cls, event: MaintenanceLogged | NoonReported | TelemetryLogged) -> Self:
        if isinstance(event, MaintenanceLogged):
            time_s = [to_time_s(job.date) for job in event.jobs]
            kinds = [_hash(job.kind) for job in event.jobs]
            return cls(
                np.array(time_s, np.int64),
                np.array(kinds, np.int64),
                np.zeros(len(kinds), np.int64),
            )
        digest, given = np.zeros((2, len(event.readings)), np.int64)
        for name, column in sorted(event.readings.columns.items()):
            given |= ~np.isnan(column) << np.int64(COLUMNS.index(name))
            bits = np.nan_to_num(column, nan=-1).view(np.int64)
            digest = digest * _HASH_MULTIPLIER + (bits ^ (bits >> 29))
        # Rows in port are too much alike to be told apart.
        turning = (event.readings["rpm"] > 0) | (event.readings["revolutions"] > 0)
        return cls(event.readings.time_s, np.where(turning, digest, 0), given)


_EMPTY = Digests(*np.empty((3, 0), np.int64))


@dataclass
class Manifest:
    files: dict[FileKey, Digests] = field(default_factory=dict)
    revision: int = 0

    @classmethod
    def load(cls, path: Path) -> Self:
        try:
            with np.load(path) as stored:
                version, revision = stored["header"].tolist()
                if version > _FORMAT:
                    raise ValueError("it is from a newer propwatch")
                keys = [cast("FileKey", tuple(key)) for key in stored["files"].tolist()]
                files = {key: _stored(stored[str(count)]) for count, key in enumerate(keys)}
        except (FileNotFoundError, NotADirectoryError):
            return cls()
        except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile) as error:
            raise PropwatchError(
                f"{path}, the note of what was sent before, cannot be read ({error}). Delete it."
            ) from None
        return cls(files, revision)

    def save(self, path: Path) -> None:
        arrays = {
            str(count): np.stack([rows.time_s, rows.digest, rows.given])
            for count, rows in enumerate(self.files.values())
        }
        content = io.BytesIO()
        header, names = np.array([_FORMAT, self.revision]), np.array(list(self.files), str)
        np.savez_compressed(content, allow_pickle=False, header=header, files=names, **arrays)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.with_suffix(".new").write_bytes(content.getvalue())
        path.with_suffix(".new").replace(path)


def _stored(rows: Ints) -> Digests:
    return Digests(rows[0], rows[1], rows[2] if len(rows) > 2 else np.zeros_like(rows[0]))


def manifest_path(data_dir: Path, target: str, vessel: str) -> Path:
    return data_dir / "sent" / sha256(target.encode()).hexdigest()[:12] / f"{vessel}.npz"


def stale_spans(
    before: Mapping[FileKey, Digests], now: Mapping[FileKey, Digests]
) -> Iterator[tuple[RecordKind, Span]]:
    """Where records that were sent before have since been moved or struck out.

    A file that has only been put away, or that holds just the latest days, withdraws nothing.
    """
    for kind in get_args(RecordKind):
        old, new = _joined(before, kind), _joined(now, kind)
        arrived = new.digest[~np.isin(new.time_s, old.time_s) & (new.digest != 0)]
        if kind == "telemetry" and np.isin(arrived, old.digest).sum() < 0.99 * len(arrived):
            arrived = arrived[:0]  # a logger repeats some figures by chance; a moved file, all
        for key, rows in before.items():
            if key[0] == kind:
                stale_s = _stale(kind, rows, now.get(key), new, arrived)
                if kind == "telemetry" and key in now:
                    stale_s = np.append(stale_s, _blanked(rows, now[key]))
                yield from ((kind, span) for span in _spans(stale_s))


def count_within(files: Mapping[FileKey, Digests], spans: Sequence[tuple[RecordKind, Span]]) -> int:
    """How many of these files' records the spans hold."""
    times_s = {kind: np.sort(_joined(files, kind).time_s) for kind in {kind for kind, _ in spans}}
    return sum(int(np.diff(np.searchsorted(times_s[kind], span))[0]) for kind, span in spans)


def _stale(
    kind: RecordKind, was: Digests, file: Digests | None, folder: Digests, arrived: Ints
) -> Ints:
    if kind == "maintenance":  # a list is always whole, and one day may have several jobs
        gone = ~np.isin(was.time_s + was.digest, folder.time_s + folder.digest)
        return was.time_s[gone & bool(file or len(folder.time_s))]
    if file and np.array_equal(file.time_s, was.time_s):
        return was.time_s[:0]
    gone = ~np.isin(was.time_s, folder.time_s)
    stale = np.isin(was.digest, arrived)  # the same figures, under another time
    kept_s = np.intersect1d(was.time_s, file.time_s) if file else _EMPTY.time_s
    if file and len(kept_s):  # it is the same file, edited
        rolled_on = file.time_s.max() > was.time_s.max()
        dropped_from_top = was.time_s < kept_s[0]
        stale |= ~dropped_from_top | (dropped_from_top.sum() == 1 and not rolled_on)
    return was.time_s[gone & stale]


def _blanked(was: Digests, file: Digests) -> Ints:
    """The samples that have lost a value. A blank erases nothing, so they are withdrawn first."""
    time_s, old, new = np.intersect1d(was.time_s, file.time_s, True, return_indices=True)
    return np.asarray(time_s[was.given[old] & ~file.given[new] != 0])


def _joined(files: Mapping[FileKey, Digests], kind: RecordKind) -> Digests:
    parts = [_EMPTY, *(rows for key, rows in files.items() if key[0] == kind)]
    return Digests(
        np.concatenate([p.time_s for p in parts]),
        np.concatenate([p.digest for p in parts]),
        np.concatenate([p.given for p in parts]),
    )


def _spans(time_s: Ints) -> list[Span]:
    if len(time_s) > _MOST_WITHDRAWALS_A_FILE:
        return [(int(time_s.min()), int(time_s.max()) + 1)]
    return [(moment_s, moment_s + 1) for moment_s in sorted(set(time_s.tolist()))]


def _hash(text: str) -> int:
    return int.from_bytes(sha256(text.encode()).digest()[:7])
