"""A long list, a page at a time."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Query

ROWS_A_PAGE = 50

PageNumber = Annotated[int, Query(alias="page", ge=1, le=1_000_000)]


@dataclass(frozen=True)
class Paging:
    asked: int
    rows: int

    @property
    def last(self) -> int:
        return max(-(-self.rows // ROWS_A_PAGE), 1)

    @property
    def number(self) -> int:
        """The list may have shrunk since the link was made."""
        return min(self.asked, self.last)

    @property
    def shown(self) -> slice:
        return slice((self.number - 1) * ROWS_A_PAGE, self.number * ROWS_A_PAGE)
