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
_SHIP_IN_TITLE = re.compile(
    r"(?i)(?:^|[|:-] )(M[./]?[VT]\.? (?:(?!noon|daily|report|voy)[\w'.]++ ?){1,3})"
    r"(?=$|[|,/(-]|noon|daily|report|voy)"
)
_OTHER_EVENT = re.compile(
    r"(?i)depart|arriv|\blast|previous|next|\bET[ABD]|[CE]OSP|revision|bunker"
)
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
    """None unless there is a time and rpm, or two other figures."""
    walk = FormWalk(labels)
    forms: list[Form] = []
    for entries in _reports(walk.entries(grid)):
        since = forms[-1].entries[-1].captions if forms else 0
        captions = walk.above.captions[
            since : max(entries[0].captions, _CAPTIONS_IN_A_TITLE * (not forms))
        ]
        form = Form(
            _with_one_date(entries), " | ".join(filter(None, (*captions, grid.title))), grid
        )
        forms.append(_completed(form, forms[-1] if forms else None))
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
            reports[-1] += block
            before |= figures
        else:
            reports.append(block)
            before = figures
    return reports


def _with_one_date(entries: list[Entry]) -> list[Entry]:
    """Of several dates, the report's is of no other event, and stands nearest above its rpm."""
    times = [at for at, entry in enumerate(entries) if entry.quantity == "time"]
    dated = [at for at in times if _HAS_DATE.search(as_text(entries[at].value))]
    if len({as_text(entries[at].value) for at in dated}) < 2:
        return entries
    own = [at for at in dated if not _OTHER_EVENT.search(entries[at].section)] or dated
    rpm_at = next((at for at, entry in enumerate(entries) if entry.quantity == "rpm"), 0)
    chosen = entries[max((at for at in own if at < rpm_at), default=own[0])]

    def is_another(at: int) -> bool:
        entry = entries[at]
        is_twin = at in dated and entry is not chosen and entry.heading == chosen.heading
        return is_twin or (
            entry.section != chosen.section and bool(_OTHER_EVENT.search(entry.section))
        )

    return [
        replace(entry, heading=f"{entry.heading}, of another event", quantity="")
        if at in times and is_another(at)
        else entry
        for at, entry in enumerate(entries)
    ]


def _completed(form: Form, before: Form | None) -> Form:
    """With the ship and the date that only its title gives, or the date that heads all ships'."""
    first, found = form.entries[0], []
    # A title with a figure in it has been taken for a label and its value.
    heading = "" if first.quantity else f"{first.heading} {as_text(first.value)} | "
    title = (heading + form.title)[: limits.FORM_LINE_CHARACTERS]
    if "vessel" not in form.quantities and (ship := _SHIP_IN_TITLE.search(title)):
        found.append(replace(first, heading="Vessel", quantity="vessel", value=ship[1].strip()))
    form = replace(form, entries=[*found, *form.entries])
    if any(map(_HAS_DATE.search, form.under("time"))):
        return form
    if before and "time" not in form.quantities and before.under("vessel") != form.under("vessel"):
        return replace(
            form, entries=[*(e for e in before.entries if e.quantity == "time"), *form.entries]
        )
    date = _DATE_AND_TIME.search(title)
    found = [replace(first, heading="Date", quantity="time", value=date[0])] if date else []
    return replace(form, entries=[*found, *form.entries])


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
