"""One sheet's cells, chosen columns and diagnostics, as the reading steps share them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from propwatch.readers.diagnostics import RowLog, quoted
from propwatch.readers.formats.sheet import Body, as_text
from propwatch.readers.headings.choice import ColumnChoice
from propwatch_models.profile import VesselProfile
from propwatch_models.profile.files import FileSettings
from propwatch_models.units import Mask


@dataclass(frozen=True)
class Table:
    rows: RowLog
    body: Body
    choice: ColumnChoice
    profile: VesselProfile | None
    headings: Sequence[str] = ()
    figures: frozenset[int] = frozenset()
    """The columns that hold figures, of either shaft or of none."""
    is_part: bool = False
    """The rows are a part of a logger's log, and may be too few to judge a column by."""

    @property
    def settings(self) -> FileSettings:
        return self.profile.files if self.profile else FileSettings()

    def take(self, rows: Mask) -> Self:
        """With only these rows, before any is set aside. The notes stay."""
        body = self.body.take(rows)
        log = RowLog(self.rows.name, body.lines, self.rows.counted_in)
        log.notes = self.rows.notes
        return replace(self, rows=log, body=body)

    def note(self, text: str) -> None:
        self.rows.notes.append(text)

    def cell(self, quantity: str, row: int) -> str:
        """What the file says, for a message."""
        columns = self.choice.columns[quantity]
        texts = [as_text(self.body.cells[column.index][row]).strip() for column in columns]
        if quantity == "time":
            return quoted(" ".join(texts).strip())
        return quoted(" + ".join([text for text in texts if text.strip("0.,")] or texts[:1]))
