"""The lines of an e-mail, cut into cells as a form would have them."""

import re
from collections.abc import Iterator
from itertools import pairwise

from propwatch.readers import limits
from propwatch.readers.headings.units import is_unit
from propwatch.readers.headings.words import words_of
from propwatch.readers.shapes.labels import Labels

_AFTER_LABEL = r":-(?!\d)|(?<!\d):|:(?!\d\d)|=|\.{2,}+|_{2,}+|…"
_BETWEEN_CELLS = r"\t| {2,}+|\||;| [-–] "
_CUT = re.compile(rf"((?:{_AFTER_LABEL}|{_BETWEEN_CELLS})(?:{_AFTER_LABEL}|[ \t])*+)")
_BETWEEN_ITEMS = re.compile(
    r"(?i)(?: [/&+] | and |, )(?=[a-z])|(?<=[a-z]{3})(?: [/&+] | and |, )(?=\d+[.,]\d)"
    r"|(?<=[\da-z]) \((?=(?:ME|M/E) \d)|(?<=\.\d)\)$"
)
_REMARK = re.compile(r" \((?!ME|M/E|UTC|GMT)[^()]*\d[^()]*\)$")
"""After a value, as in '3016 kW (38% MCR)'."""
_NUMBERING = re.compile(
    r"^[\s•-]*+(?:\(?[A-Z]?\d\d?[A-Za-z]?[.)/](?!\d)\s*+|([a-zA-Z])\1+[.:)/] )?"
)
_FIGURE = re.compile(r"[-+]?[.,]?\d|/$")
_DATE_IN_WORDS = re.compile(
    r"(?i)\d\d?(?:st|nd|rd|th)? (?:jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec)[a-z]*,? \d\d"
)
_ZONE = re.compile(r"(?i)\(?(UTC|GMT|LT|Z|SMT|hrs|[ap]m)\b")


def lines_as_cells(text: str, labels: Labels) -> list[list[str]]:
    lines = text.replace("*", "").split("\n")
    rows = [[] if _is_prose(line) else list(_cells(line, labels)) for line in lines]
    for heads, row in pairwise(rows):  # a small table's first line has nothing in its corner
        are_heads = len(heads) > 1 and not any(map(_FIGURE.match, heads))
        if are_heads and len(row) == len(heads) + 1 and all(map(_FIGURE.match, row[1:])):
            heads.insert(0, "")
    return rows


def _is_prose(line: str) -> bool:
    return len(line) > limits.FORM_LINE_CHARACTERS or len(line.split()) > limits.FORM_LINE_WORDS


def _cells(line: str, labels: Labels) -> Iterator[str]:
    parts, before = _CUT.split(_NUMBERING.sub("", line.strip())), ""
    for piece, cut in zip(parts[::2], [*parts[1::2], ""], strict=True):
        ends_in_label = bool(re.search(_AFTER_LABEL, cut))
        items = [piece] if ends_in_label and not before else _BETWEEN_ITEMS.split(piece)
        for count, item in enumerate(items, 1):
            is_value = before and not labels.takes_words(before) and _FIGURE.match(item)
            words = (_REMARK.sub("", item.strip()) if is_value else item).split()
            while words:
                end = _end_of_cell(words, before, ends_in_label and count == len(items), labels)
                before, words = " ".join(words[:end]), words[end:]
                yield before


def _end_of_cell(words: list[str], before: str, ends_in_label: bool, labels: Labels) -> int:
    """Where only a space keeps labels and values apart, as in 'HFO 17.3 MT MGO 0.5 MT'."""
    figures = [at for at, word in enumerate(words) if _FIGURE.match(word) or _is_month(words, at)]
    if not figures or (ends_in_label and not before):
        return len(words)
    if labels.takes_words(before):
        return _end_of_value(words, figures[-1], ends_in_label) if ends_in_label else len(words)
    if figures[0]:
        return len(words) if ends_in_label else figures[0]
    last = next(at for at, after in pairwise([*figures, 0]) if after != at + 1)
    goes_on = ends_in_label or last != figures[-1]
    return _end_of_value(words, last, ends_in_label) if goes_on else len(words)


def _is_month(words: list[str], at: int) -> bool:
    return bool(at and _DATE_IN_WORDS.match(" ".join(words[at - 1 : at + 2])))


def _end_of_value(words: list[str], last_figure: int, ends_in_label: bool) -> int:
    """After the figure's unit or zone, unless that word is the next label."""
    after = last_figure + 1
    if after >= len(words) - ends_in_label or _FIGURE.match("".join(words[after + 1 : after + 2])):
        return after
    return after + bool(is_unit(words_of(words[after])) or _ZONE.match(words[after]))
