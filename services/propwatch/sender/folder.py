"""Sends one vessel's folder."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import get_args

from propwatch.fleet.common import CommonFiles
from propwatch.fleet.folder import read_vessel
from propwatch.fleet.outcomes import FileOutcome
from propwatch.fleet.paths import TABLE_KINDS, vessel_id
from propwatch.live.clock import latest_credible_s
from propwatch.live.revisions import Revisions
from propwatch.processor import AssessmentAsked, Event, MaintenanceLogged, ProfileGiven, Withdrawn
from propwatch.processor.derive import Span
from propwatch.processor.events import RecordKind
from propwatch.sender.manifest import (
    Digests,
    FileKey,
    Manifest,
    count_within,
    manifest_path,
    stale_spans,
)
from propwatch.sender.targets import NotAllowedError, Target
from propwatch_models.readings import LATEST_TIME_S
from propwatch_models.units import to_datetime
from propwatch_models.wording.phrases import counted

_ALL_TIME = (-LATEST_TIME_S, LATEST_TIME_S)
_MOST_TIMES_LISTED = 20


@dataclass(frozen=True)
class SentVessel:
    id: str
    files: tuple[FileOutcome, ...]
    corrections: int
    """Records that were sent before and have now been withdrawn."""
    warnings: tuple[str, ...]

    @property
    def refused_input(self) -> bool:
        return any(file.error or file.rows_rejected for file in self.files)

    def summary(self, target: Target) -> str:
        rows = sum(file.rows_read - file.rows_rejected for file in self.files)
        stale = f", and {counted(self.corrections, 'withdrawal')}" if self.corrections else ""
        return f"{self.id}: {counted(rows, 'row')}{stale} sent to {target.name}"

    def problems(self) -> Iterator[str]:
        for file in self.files:
            yield from file.problems()
        yield from self.warnings


async def send_vessel(
    folder: Path,
    target: Target,
    data_dir: Path,
    replace: bool,
    on_file: Callable[[str], None],
    common: CommonFiles,
) -> SentVessel:
    """With `replace`, whatever the receiver holds for this ship and the folder lacks is dropped."""
    vessel = vessel_id(folder)
    path = manifest_path(data_dir, target.name, vessel)
    before = Manifest.load(path)
    revisions = Revisions(before.revision)
    first = revisions.next()
    files: list[FileOutcome] = []
    now: dict[FileKey, Digests] = {}
    warnings: list[str] = []
    latest_s = latest_credible_s(time.time())
    for read in read_vessel(folder, first, latest_s, common, needs_profile=False):
        files.append(read.outcome)
        on_file(read.outcome.name)
        event = read.event
        if isinstance(event, MaintenanceLogged):  # jobs may have come by other ways too
            event = event.model_copy(update={"complete": False})
        if isinstance(event, ProfileGiven):
            if not await _publish_if_allowed(target, [event]):
                warnings.append(
                    f"{vessel}: {read.outcome.name} was not taken. The server has another profile "
                    "for this ship, or none, and this token may only send data. Ask the office to "
                    "enter your changes, or to send you its profile."
                )
        elif event:
            await target.publish([event])
            now[event.type, read.outcome.name] = Digests.of(event)
        if event:
            revisions.note(event.revision)

    # A file that cannot be read today says nothing against what it gave before.
    unread = {file.name: file.kind for file in (*files, *common.refused()) if file.error}
    now |= {key: rows for key, rows in before.files.items() if key[1] in unread}
    stale = list(stale_spans(before.files, now))
    in_doubt = {*unread.values(), *(TABLE_KINDS if "unknown" in unread.values() else ())}
    whole = [kind for kind in get_args(RecordKind) if replace and kind not in in_doubt]
    warnings += [
        f"{vessel}: its {kind} records were not replaced, because a file of them was refused."
        for kind in get_args(RecordKind)
        if replace and kind not in whole
    ]
    withdrawals = [
        Withdrawn(vessel=vessel, revision=first, kind=kind, start_s=start_s, end_s=end_s)
        for kind, (start_s, end_s) in stale + [(kind, _ALL_TIME) for kind in whole]
    ]
    if not await _publish_if_allowed(target, [*withdrawals, AssessmentAsked(vessel=vessel)]):
        await target.publish([AssessmentAsked(vessel=vessel)])
        warnings += _not_withdrawn(vessel, stale, replace)
        stale = []
    try:
        Manifest(now, revisions.latest).save(path)
    except OSError as error:
        warnings.append(
            f"{path} cannot be written ({error.strerror}), so a date that is corrected later "
            "will leave its old record standing. Set PROPWATCH_DATA_DIR."
        )
    return SentVessel(vessel, tuple(files), count_within(before.files, stale), tuple(warnings))


async def _publish_if_allowed(target: Target, events: Sequence[Event]) -> bool:
    """A token that may only send data must still get its data through."""
    try:
        await target.publish(events)
    except NotAllowedError:
        return False
    return True


def _not_withdrawn(
    vessel: str, stale: Sequence[tuple[RecordKind, Span]], replace: bool
) -> Iterator[str]:
    if replace:
        yield f"{vessel}: nothing was replaced, because this token may only send data."
    for kind in dict.fromkeys(kind for kind, _ in stale):
        spans = sorted(span for own, span in stale if own == kind)
        times = [
            " to ".join(f"{to_datetime(s):%Y-%m-%d %H:%M}" for s in sorted({start_s, end_s - 1}))
            for start_s, end_s in spans
        ]
        if len(times) > _MOST_TIMES_LISTED:
            times[_MOST_TIMES_LISTED - 1 : -1] = [f"{len(times) - _MOST_TIMES_LISTED} more"]
        yield (
            f"{vessel}: {kind} records that were moved, deleted or blanked here still stand on the "
            "server, because this token may only send data. This is said only once, so ask the "
            f"office now to withdraw them: {', '.join(times)} (UTC)."
        )
