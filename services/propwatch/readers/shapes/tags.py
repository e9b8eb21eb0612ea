"""A tag to a row, as historians export it, turned into a table with a column for each tag."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import polars as pl

from propwatch.readers import limits
from propwatch.readers.formats.sheet import Body, ColumnRequest, Sheet, text_of
from propwatch.readers.headings.glossary import Glossary, without_tag_unit
from propwatch.readers.headings.words import spellings, words_of
from propwatch.readers.results import CountedIn

_ROLES = spellings(
    {
        "tag": "tag, tag name, tagname, tag id, signal, signal name, channel, channel name, "
        "channel id, parameter, variable, sensor, point, point name, item, measurement, metric, "
        "name, description, etiqueta, senal",
        "value": "value, val, tag value, reading, valor",
        "unit": "unit, units, uom, eng units, engineering units, unidad",
    }
)
_OF_ROW = ("time", "year", "month", "utc_offset", "vessel")


@dataclass(frozen=True)
class _Tags:
    """`long` has a row for each value, with the row of the new table that it goes to."""

    name: str
    title: str
    counted_in: CountedIn
    headings: Sequence[str]
    shared: Body
    """The new table's first columns, such as the time."""
    long: pl.DataFrame
    sources: dict[int, tuple[str, str]]
    """For each further column, its tag and the column of `long` that fills it."""

    @property
    def top(self) -> list[Sequence[str]]:
        return [self.headings]

    def body(self, wanted: ColumnRequest) -> Body:
        cells, count = dict(self.shared.cells), len(self.shared.lines)
        needed = self.sources.keys() & wanted.columns
        limits.check(self.name, count * len(needed), limits.PARQUET_CELLS, "cells")
        for index in needed:
            tag, column = self.sources[index]
            own = self.long.filter(pl.col("tag") == tag)
            blank = own[column].clear(count)
            cells[index] = blank.scatter(own["row"], own[column])
        return replace(self.shared, cells=cells)


def tags_as_columns(sheet: Sheet, glossary: Glossary) -> Sheet:
    """The sheet itself, unless its headings are a time, a tag and a value."""
    for number, headings in enumerate(sheet.top):
        named = {_ROLES.get(words_of(h)): i for i, h in reversed(list(enumerate(headings)))}
        if "tag" in named and "value" in named:
            found = glossary.candidates(headings)
            quantities = {column.meaning.quantity: column.index for column in found}
            if "time" in quantities and "rpm" not in quantities:
                roles = {role: index for role, index in named.items() if role}
                roles |= {"quality": quantities["quality"]} if "quality" in quantities else {}
                shared = {
                    c.index: c.meaning.quantity for c in found if c.meaning.quantity in _OF_ROW
                }
                return _pivot(sheet, number, roles, shared)
    return sheet


def _pivot(sheet: Sheet, heading_row: int, roles: dict[str, int], shared: dict[int, str]) -> Sheet:
    """A tag that comes twice for one time starts another row, so that no value is lost here."""
    above = sheet.top[heading_row]
    used, dates = [*shared, *roles.values()], [i for i in shared if shared[i] == "time"]
    body = sheet.body(ColumnRequest(heading_row + 1, len(above), used, dates=dates))
    keys = [str(index) for index in shared]
    long = pl.DataFrame(
        {
            **{str(index): body.cells[index] for index in shared},
            **{role: text_of(body.cells[index]) for role, index in roles.items()},
            "value": body.cells[roles["value"]],
            **{f"damaged {number}": rows for number, rows in enumerate(body.damaged.values())},
        }
    ).with_row_index("place")
    tag = pl.col("tag").fill_null("")
    if "unit" in roles:
        unit = pl.coalesce("unit", pl.col("unit").drop_nulls().first().over("tag"))
        tag = pl.concat_str(tag, " [in " + unit + "]", ignore_nulls=True)
    # A damaged row stays a row of its own, to be set aside by its line.
    apart = pl.any_horizontal(pl.lit(False), pl.col("^damaged .*$"))
    long = long.with_columns(tag=tag, apart=pl.when(apart).then("place"))
    spelt = long["tag"].unique(maintain_order=True).to_list()
    limits.check(sheet.name, len(spelt), limits.COLUMNS, "tags")
    usual = {words_of(name): name for name in reversed(spelt)}
    long = long.with_columns(pl.col("tag").replace({n: usual[words_of(n)] for n in spelt}))
    long = long.with_columns(turn=pl.col("place").cum_count().over(*keys, "tag"))
    long = long.with_columns(first=pl.col("place").min().over(*keys, "turn", "apart"))
    long = long.with_columns(row=pl.col("first").rank("dense") - 1)
    tags = long["tag"].unique(maintain_order=True).to_list()

    headings, sources = [above[index] for index in shared], {}
    for column, suffix in (("value", ""), ("quality", f" {above[roles.get('quality', 0)]}")):
        for name in tags if column in roles else ():
            sources[len(headings)] = (name, column)
            headings.append(without_tag_unit(name) + suffix if suffix else name)
    starts = (long["place"] == long["first"]).to_numpy()
    rows = replace(body, unterminated_tail=()).take(starts) if len(starts) else body
    cells = {number: rows.cells[index] for number, index in enumerate(shared)}
    first_columns = replace(rows, cells=cells, merged={})
    return _Tags(sheet.name, sheet.title, sheet.counted_in, headings, first_columns, long, sources)
