"""A ship's history of changes, in words."""

import datetime
import json
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from propwatch.live.history import Change, Difference
from propwatch.report import boxes, labels
from propwatch.report.boxes import Box, as_text
from propwatch.report.columns import column_name
from propwatch.report.profile_form import FORM
from propwatch.report.profile_labels import choice, full_label, label
from propwatch_models.wording.phrases import day

HEADINGS = {
    "added": "Ship added",
    "profile": "Profile changed",
    "jobs": "Jobs changed",
    "withdrawal": "Data withdrawn",
    "removal": "Ship removed, with all her data",
}


def in_words(change: Change) -> list[str]:
    describe = {"jobs": _of_job, "withdrawal": _of_withdrawal}.get(change.kind, _of_profile)
    return [
        one.subject if one.before is None and one.after is None else describe(one)
        for one in change.differences
    ]


def between_profiles(before: Any, after: Any, key: str = "") -> Iterator[str]:
    """Both are as JSON would have them."""
    if isinstance(before, dict) or isinstance(after, dict):
        before, after = before or {}, after or {}
        for name in before | after:
            yield from between_profiles(before.get(name), after.get(name), boxes.within(key, name))
    elif before != after:
        was, now = (
            None if one is None else json.dumps(one) if isinstance(one, list) else as_text(one)
            for one in (before, after)
        )
        yield _of_profile(Difference(subject=key, before=was, after=now))


def _of_profile(difference: Difference) -> str:
    box, name, beyond = boxes.find(FORM, difference.subject.split("."))
    subject = ": ".join([full_label(name), *(column_name(str(step)) for step in beyond)])
    before, after = (_value(box, text) for text in (difference.before, difference.after))
    usual = "not given" if beyond or box.default in (None, ()) else _worded(box, box.default)
    if before is None and usual == "not given":
        return f"{subject}: set to {after}"
    return f"{subject}: from {before or usual} to {after or usual}"


def _value(box: Box, text: str | None) -> str | None:
    if text and text.startswith("[") and box.kind != "text":
        with suppress(ValueError):  # a long list is cut short
            return _worded(box, json.loads(text))
        return "a long list"
    return text and _worded(box, text)


def _worded(box: Box, value: Any) -> str:
    if isinstance(value, dict):
        parts = ((box.parts.get(name, box), own) for name, own in value.items())
        return f"({'; '.join(f'{label(part.key)}: {_worded(part, own)}' for part, own in parts)})"
    if isinstance(value, list):
        item = box.parts.get("row", box)
        words = (as_text(v) if isinstance(v, list) else _worded(item, v) for v in value)
        return ", ".join(words) or "none"
    text = as_text(value)
    return choice(text) if text in box.parts.get("value", box).choices else text


def _of_job(difference: Difference) -> str:
    date, kind = difference.subject.split()
    job = f"{labels.JOB.get(kind, kind)} of {day(datetime.date.fromisoformat(date))}"
    before, after = difference.before, difference.after
    if before is not None and after is not None:
        return f"{job}: its note changed from “{before}” to “{after}”"
    note = f" ({before or after})" if before or after else ""
    return f"{job} {'logged' if before is None else 'struck out'}{note}"


def _of_withdrawal(difference: Difference) -> str:
    what = "Noon reports" if difference.subject == "noon" else "Logger data"
    return f"{what} from {difference.before}"
