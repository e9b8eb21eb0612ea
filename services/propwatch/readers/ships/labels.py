"""The places in a table that may say whose each row is."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
import polars as pl

from propwatch.readers.cells.timestamps import distinct
from propwatch.readers.diagnostics import as_toml, quoted
from propwatch.readers.formats.sheet import text_of
from propwatch.readers.headings.words import words_of
from propwatch.readers.records.opening import Opened
from propwatch.readers.ships.register import ID_KINDS, Register, plain_name
from propwatch_models.units import Ints, Mask

_MOST_UNSURE_LABELS, _MOST_COLUMNS = 200, 60
_NOT_A_SHIP = frozenset(
    words_of(
        "to from port destination origin departure arrival route leg voyage bound event condition "
        "status state mode operation activity type officer master watch remarks comments "
        "puerto destino origen viaje estado evento observaciones"
    )
)
_OF_CORRECTIONS = r"(?i)correc|revis|amend"
_MOST_SHARE_NAMED = 0.6
_ROWS_TO_TELL = 1000


@dataclass(frozen=True)
class Split:
    """One way to divide the rows of all sheets, which may be by ship."""

    where: str
    setting: str
    """What to set under [files] if they are all one ship."""
    kind: str | None
    """Of id, where a heading says that it is the ship's."""
    names: Sequence[str]
    of_row: Ints
    """An index of `names`; -1 for none."""
    names_her: Mask


def splits_of(tables: Sequence[Opened], name: str, register: Register) -> Iterator[Split]:
    """The surest first. The register holds one ship."""
    sizes = [len(opened.table.rows) for opened in tables]

    def joined(columns: Sequence[pl.Series | None]) -> pl.Series:
        pairs = zip(columns, sizes, strict=True)
        return pl.concat(
            [pl.Series(dtype=pl.String).clear(n) if c is None else c for c, n in pairs]
        )

    each = [ship_ids(opened) for opened in tables]
    headings = {kind: own[kind].name for kind in ID_KINDS for own in each if kind in own}
    ids = {kind: joined([own.get(kind) for own in each]) for kind in headings}
    names_her = register.owners(ids, name) == 0 if ids else np.empty(0, np.bool_)
    for kind, heading in headings.items():
        yield Split(quoted(heading), _ignore(heading), kind, *_grouped(ids[kind]), names_her)

    each = [
        {cells.name: cells for cells in islice(other_labels(opened), _MOST_COLUMNS)}
        for opened in tables
    ]
    unsure = {
        (quoted(heading), _ignore(heading)): joined([own.get(heading) for own in each])
        for heading in dict.fromkeys(heading for own in each for heading in own)
    }
    splits = [
        Split(*place, None, *_grouped(cells), register.find_each(cells) == 0)
        for place, cells in unsure.items()
        if 1 < cells.n_unique() <= _MOST_UNSURE_LABELS
    ]
    # A column that has her name in it holds ships' names, whatever its heading.
    yield from (replace(split, kind="name") for split in splits if split.names_her.any())
    if len(tables) > 1 or tables[0].captions is not None:
        cells = joined(list(map(titles, tables)))
        cells = cells.set(cells.str.contains(_OF_CORRECTIONS), None)
        if 1 < cells.n_unique() <= _MOST_UNSURE_LABELS:
            place = "the sheets or their captions", 'sheets = ["the one to read"]'
            yield Split(*place, None, *_grouped(cells), register.find_each(cells) == 0)
    yield from (split for split in splits if not split.names_her.any())


def _ignore(heading: str) -> str:
    return f"ignore = [{as_toml([heading])}]"


def _grouped(cells: pl.Series) -> tuple[list[str], Ints]:
    """The different names, each as it is first spelt, and which of them each row has."""
    texts, of_row = distinct(cells)
    numbers: dict[str, int] = {"": -1}
    names: list[str] = []
    for text in texts:
        if plain_name(text) not in numbers:
            numbers[plain_name(text)] = len(names)
            names.append(text)
    return names, np.array([numbers[plain_name(text)] for text in texts], np.int64)[of_row]


def ship_ids(opened: Opened) -> dict[str, pl.Series]:
    """The columns that are headed as a ship's id, by kind, the surest first."""
    found = {}
    for column in reversed(opened.table.choice.columns.get("vessel", ())):
        kind = next((kind for kind in ID_KINDS if kind in column.meaning.terms), "name")
        cells = text_of(opened.table.body.cells[column.index])
        cells = cells.set(~cells.str.contains(r"[^\W0]").fill_null(False), None)
        if cells.null_count() < len(cells):
            found[kind] = _filled_down(cells).alias(column.heading)
    return {kind: found[kind] for kind in ID_KINDS if kind in found}


def other_labels(opened: Opened) -> Iterator[pl.Series]:
    """Columns that were not understood, and hold a few names or whole numbers."""
    for index, heading in opened.unknown.items():
        cells = (
            opened.table.body.cells.get(index)
            if _NOT_A_SHIP.isdisjoint(words_of(heading))
            else None
        )
        start = None if cells is None else text_of(cells.head(_ROWS_TO_TELL))
        if cells is None or start is None or start.str.contains(r"^[-+]?\d*[.,]\d+$").any():
            continue
        if 2 * _filled_down(start).n_unique() <= len(start) or len(start) < _MOST_UNSURE_LABELS:
            yield _filled_down(text_of(cells)).alias(heading)


def titles(opened: Opened) -> pl.Series:
    """For each row, the caption above it and its sheet's title."""
    if opened.captions is None:
        return pl.repeat(opened.title, len(opened.table.rows), dtype=pl.String, eager=True)
    return (opened.captions + f" | {opened.title}").str.strip_chars(" |")


def _filled_down(cells: pl.Series) -> pl.Series:
    """A name that is written once for a block of rows, as a merged cell is saved in CSV."""
    if not cells.null_count():
        return cells
    named = cells.drop_nulls()
    is_once_a_block = len(named) <= _MOST_SHARE_NAMED * len(cells) or named.n_unique() in (
        1,
        len(named),
    )
    return cells.forward_fill() if is_once_a_block else cells
