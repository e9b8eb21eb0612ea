"""Forms with labels and values: one report each, stacked into a table."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from propwatch.readers import limits
from propwatch.readers.formats.sheet import Grid, as_text
from propwatch.readers.headings.glossary import key_of
from propwatch.readers.shapes.entries import Entry, FormWalk
from propwatch.readers.shapes.labels import Labels
from propwatch.readers.shapes.sideways import DATE

_DATE_AND_TIME = re.compile(rf"(?i)\b(?:{DATE})\b(?:[ ,/-]{{1,3}}\d\d:?\d\d\b ?(?:UTC|GMT|LT)?)?")
_HAS_DATE = re.compile(rf"(?i){DATE}|^\d{{5}}")
_OF_ANY_REPORT = {"time", "vessel", "utc_offset"}
_OF_RUNNING = {"hours", "power_kw", "distance_nm", "sog_kn", "stw_kn", "fuel_me_t", "revolutions"}
_CAPTIONS_IN_A_TITLE = 3


@dataclass(frozen=True)
class Form:
    entries: Sequence[Entry]
    title: str
    source: Grid
    sheet: int = 0

    @property
    def quantities(self) -> set[str]:
        return {entry.quantity for entry in self.entries} - {""}

    def under(self, quantity: str) -> list[str]:
        return [as_text(entry.value) for entry in self.entries if entry.quantity == quantity]


def forms_in(grid: Grid, labels: Labels) -> list[Form]:
    """None unless there is a time and rpm, or two other figures. A date may be in the title."""
    walk = FormWalk(labels)
    reports = _reports(walk.entries(grid))
    title = " | ".join(filter(None, (grid.title, *walk.captions[:_CAPTIONS_IN_A_TITLE])))
    forms = [Form(entries, title, grid) for entries in reports]
    date = _DATE_AND_TIME.search(title[: limits.FORM_LINE_CHARACTERS])
    if date and len(forms) == 1 and not any(map(_HAS_DATE.search, forms[0].under("time"))):
        reports[0].insert(0, Entry("Date", "time", date[0], reports[0][0].line))
    quantities = {quantity for form in forms for quantity in form.quantities}
    return forms if len(quantities - _OF_ANY_REPORT) >= 2 or {"time", "rpm"} <= quantities else []


def _reports(entries: Iterable[Entry]) -> list[list[Entry]]:
    """Another report begins where the ship or the date comes again, if the figures do too."""
    blocks: list[list[Entry]] = []
    seen: set[str] = set()
    for entry in entries:
        if not blocks or (entry.heading in seen and entry.quantity in _OF_ANY_REPORT):
            blocks.append([])
            seen = set()
        blocks[-1].append(entry)
        seen.add(entry.heading)
    reports: list[list[Entry]] = []
    before: set[str] = set()
    for block in blocks:
        figures = {entry.heading for entry in block if entry.quantity not in {"", *_OF_ANY_REPORT}}
        if reports and before.isdisjoint(figures):
            reports[-1] += block[1:]  # the second date is of something else, such as an arrival
            before |= figures
        else:
            reports.append(block)
            before = figures
    return reports


def stacked(forms: Sequence[Form], name: str) -> list[Grid]:
    """Forms go in one table as long as they give each quantity under the same headings."""
    tables: list[tuple[dict[str, set[str]], list[Form]]] = []
    for form in _joined(forms):
        headings = defaultdict(set)
        for entry in filter(lambda entry: entry.quantity, form.entries):
            headings[entry.quantity].add(key_of(entry.heading))
        for known, members in tables:
            if all(known.get(quantity, own) == own for quantity, own in headings.items()):
                known |= headings
                members.append(form)
                break
        else:
            tables.append((dict(headings), [form]))
            limits.check(name, len(tables), limits.FORM_BLOCKS, "kinds of form")
    return [_table(members, name) for _, members in tables]


def _joined(forms: Sequence[Form]) -> list[Form]:
    """The deck's and the engine room's sheets for one time are one report."""
    joined = list(forms[:1])
    for form in forms[1:]:
        last = joined[-1]
        shared = last.quantities & form.quantities
        if shared <= _OF_ANY_REPORT and all(form.under(q) == last.under(q) for q in shared):
            own = (entry for entry in form.entries if entry.quantity not in shared)
            joined[-1] = replace(last, entries=[*last.entries, *own])
        else:
            joined.append(form)
    return joined


def _table(forms: Sequence[Form], name: str) -> Grid:
    """A label that comes twice in a form makes two columns, as it would in a table."""
    headings: dict[tuple[str, int], str] = {}
    rows: list[dict[tuple[str, int], object]] = []
    for form in forms:
        counts: Counter[str] = Counter()
        rows.append({})
        for entry in form.entries:
            counts[key := key_of(entry.heading)] += 1
            headings.setdefault((key, counts[key]), entry.heading)
            rows[-1][key, counts[key]] = entry.value
        limits.check(name, len(headings), limits.COLUMNS, "different labels")
    limits.check(name, len(headings) * len(rows), limits.CELLS_IN_MEMORY, "cells")
    if all(map(_lay_idle, forms)):
        headings["rpm", 0] = "rpm"
    first, by_sheet = forms[0].source, len({form.sheet for form in forms}) > 1
    return Grid(
        name if by_sheet else first.name,
        [list(headings.values()), *([row.get(key) for key in headings] for row in rows)],
        [0, *(form.sheet if by_sheet else form.entries[0].line for form in forms)],
        "sheet" if by_sheet else first.counted_in,
        counts_from_1904=first.counts_from_1904,
        form_titles=[form.title for form in forms],
    )


def _lay_idle(form: Form) -> bool:
    """A report from port may have no line for rpm at all."""
    running = (text for quantity in _OF_RUNNING for text in form.under(quantity))
    return "rpm" not in form.quantities and not any(re.search("[1-9]", text) for text in running)
