"""Messages that were written for vessel.toml, put in the words of the pages."""

import re

from propwatch.readers.headings.glossary import COLUMN_KEYS
from propwatch.report import labels
from propwatch.report.columns import column_name
from propwatch.report.profile_labels import LABELS

_PHRASES = {
    r"each \[\[trials\]\] table": "each trial",
    r",? as (\[\[trials\]\]|type in the profile)": ", in her profile",
    r"\[\[trials\]\]": "sea trials",
    r"in (maintenance\.csv|the maintenance list)": "among her jobs",
    r"to the maintenance list": "to her jobs",
    r"put other_names = \[(.*)\] at the top of": r"add \1 to other_names in",
    r"pitch_m, blades and": "pitch_m, “Number of blades” and",
    r"set modifications = \[\]": "tick “This propeller is uncut”",
    r" is \[lowest, highest\]": " is the lowest and the highest",
    r"ducted = true": "“In a nozzle” set to Yes",
    r' = "all_consumers"': " set to “All consumers”",
}
_IN_A_TABLE = re.compile(
    r"(?:(?P<before>\w+) under )?\[(?P<table>[a-z.]+)\]"
    r"(?: in the profile| (?P<after>\w+)(?P<equals> = )?)?"
)


def without_toml(text: str, table: str = "") -> str:
    """`table` is the one that the message is about, if that is known."""

    def named(found: re.Match[str]) -> str:
        word = found[0]
        key = None if word in COLUMN_KEYS and not table else key_named(word, table)
        words = LABELS[key] if key else labels.JOB.get(word)
        return f"“{words}”" if words else word

    for pattern, words in _PHRASES.items():
        text = re.sub(pattern, words, text)
    return re.sub(r"(?<![\w'\"])[a-z]+_\w+(?![\w'\"])", named, _IN_A_TABLE.sub(_placed, text))


def key_named(word: str, table: str) -> str | None:
    """The key that a message about this table means by a word."""
    keys = [key for key in LABELS if "_" in word and key.rpartition(".")[2] == word]
    return min(keys, key=lambda key: (not key.startswith(table), key.count(".")), default=None)


def _placed(found: re.Match[str]) -> str:
    table, before, after = found["table"], found["before"], found["after"]
    if table not in LABELS:
        return found[0]

    def box(word: str | None) -> str | None:
        is_column = table in ("columns", "units") and word in COLUMN_KEYS
        words = column_name(word or "") if is_column else LABELS.get(f"{table}.{word}")
        return words and f"“{words}”"

    start = f"{box(before) or before} under " if before else ""
    place = f"“{LABELS[table]}” in her profile"
    if box(after):
        return f"{start}{box(after)} (under {place}){' to ' if found['equals'] else ''}"
    return start + place + (f" {after}{found['equals'] or ''}" if after else "")
