"""Rows that are not readings: blanks, totals, repeated headings, remarks, and a cut last line."""

import re
from collections.abc import Collection, Sequence

import numpy as np
import polars as pl

from propwatch.readers.diagnostics import RowLog
from propwatch.readers.formats.sheet import Body, as_text, text_of
from propwatch.readers.headings.glossary import Glossary
from propwatch.readers.headings.layout import Layout
from propwatch.readers.headings.words import words_of
from propwatch_models.units import Mask

_SUMMARY = (
    r"(?i)^(?:\w+ ){0,2}(?:(?:sub-?)?total(?:s|es)?|sum|suma|summary|averages?|avg|mean|promedios?"
    r"|medias?|m[aá]x(?:imum|imo)?|m[ií]n(?:imum|imo)?)\b"
)
_FIGURE = r"^[-+]?[.,]?[0-9]"
_MOST_ROWS_EXAMINED = 200
_MOST_CELLS_IN_A_CAPTION = 2


def find_non_data_rows(body: Body, untimed: Mask, used: Collection[int], rows: RowLog) -> Mask:
    """Among the rows without a time, those that were never meant as readings."""
    cells = {index: text_of(column.filter(untimed)) for index, column in body.cells.items()}

    def anywhere(pattern: str, columns: Collection[int]) -> Mask:
        found = np.zeros(len(untimed), np.bool_)
        found[untimed] = np.logical_or.reduce(
            [cells[index].str.contains(pattern).fill_null(False).to_numpy() for index in columns]
        )
        return found

    labels = [index for index in cells if index <= max(used) or index in used]
    summaries, figures = anywhere(_SUMMARY, labels), anywhere(_FIGURE, used)
    for damaged in body.damaged.values():
        figures |= damaged & (anywhere(_FIGURE, cells) | ~anywhere(".", cells))
    rows.remark(summaries, "totals and averages were passed over")
    remarks = anywhere(r"\w", cells) & ~figures & ~summaries
    rows.remark(remarks, "repeated headings and remarks were passed over")
    return untimed & (summaries | ~figures)


def captions(body: Body, non_data: Mask, first: str) -> pl.Series | None:
    """For each row, the last line of a few words that stands among the rows; None if none does."""
    texts = pl.DataFrame({str(i): text_of(c.filter(non_data)) for i, c in body.cells.items()})
    line = pl.concat_str(pl.all(), separator=" | ", ignore_nulls=True)
    is_caption = pl.sum_horizontal(pl.all().is_not_null()).is_between(1, _MOST_CELLS_IN_A_CAPTION)
    found = texts.select(pl.when(is_caption & ~line.str.contains(_SUMMARY)).then(line)).to_series()
    if found.null_count() == len(found):
        return None
    lines = found.clear(len(non_data)).scatter(np.flatnonzero(non_data), found)
    return lines.forward_fill().fill_null(first)


def check_repeated_headings(
    body: Body, untimed: Mask, layout: Layout, glossary: Glossary, rows: RowLog
) -> None:
    """Refuse files that were joined although their columns or units differ."""
    frame = pl.DataFrame({str(i): cells.filter(untimed) for i, cells in body.cells.items()})
    frame = frame.with_columns(line=body.lines[untimed])
    different = frame.unique(frame.columns[:-1], keep="first", maintain_order=True)
    for *values, line in different.head(_MOST_ROWS_EXAMINED).rows():
        texts = dict(zip(body.cells, map(as_text, values), strict=True))
        meanings = {index: glossary.quantity_of(text) for index, text in texts.items()}
        if len(set(meanings.values()) - {None}) < 2 or "rpm" not in meanings.values():
            continue
        if not any(
            all(words_of(texts[i]) == words_of(row[i]) for i in texts if i < len(row))
            for row in layout.heading_rows
        ):
            raise rows.error(
                f"the headings are repeated at {rows.counted_in} {line}, but not as they were at "
                "first. Save each table as a file or a sheet of its own."
            )


def is_cut_off(last_cells: Sequence[str], is_steady: bool) -> bool:
    """Whether the cell that ends a file, with no line end after it, stops short.

    It does if it lacks the digits that every cell above it has. In a column that cannot fall
    tenfold in a step, that goes for the digits before the decimal mark too.
    """
    *above, last = last_cells
    above = [cell for cell in above if re.search(r"\d", cell)]
    if not above or not last:
        return False
    if last[-1] in ".,":
        return True
    if not re.fullmatch(r"-?[\d.,]+", above[-1]):
        return len({len(cell) for cell in above}) == 1 and len(last) < len(above[0]) > 7
    if not re.fullmatch(r"-?[\d.,]+", last):
        return False
    whole, places = zip(*map(_digits, above), strict=True)
    last_whole, last_places = _digits(last)
    is_fixed = len(set(places)) == 1 and (len(above) >= 20 or any(c[-1] == "0" for c in above))
    if is_fixed and last_places < places[0] and last != "0":
        return True
    return is_steady and not last_places and 0 < 5 * last_whole < min(whole[-5:])


def _digits(number: str) -> tuple[float, int]:
    """The whole part, and how many decimal places follow it."""
    whole, *decimals = re.split(r"[.,](?=\d*$)", number)
    return float(re.sub(r"\D", "", whole) or 0), len(decimals[0]) if decimals else 0
