"""Headings that name one of two shafts, such as 'Stbd shaft power' or 'ME2 RPM'."""

from propwatch.readers.headings.vocabulary import parse_heading
from propwatch.readers.headings.words import spellings, words_of

_SHAFT_OF = spellings(
    {"1": "1, 01, port, portside, babor", "2": "2, 02, stbd, starboard, stb, sb, estribor"}
)
_OF_SIDE = {"p": 1, "s": 2, "ps": 1}
"""These name a side at the start of a heading, and elsewhere if it makes no sense otherwise."""


def split_shaft(heading: str) -> tuple[int, str] | None:
    """The shaft, of which the port one is 1, and the heading without it."""
    words = words_of(heading)
    sides = (
        _OF_SIDE if not _OF_SIDE.keys().isdisjoint(words[1:]) and not parse_heading(heading) else {}
    )
    for at, word in enumerate(words):
        before = words[at - 1] if at else ""
        shaft = int(_SHAFT_OF.get((word,), 0)) or (sides if at else _OF_SIDE).get(word, 0)
        if (
            shaft
            and before not in ("in", "at")
            and words[at : at + 2] not in (("s", "g"), ("p", "shaft"))
        ):
            after = words[at + 1 + (words[at + 1 : at + 2] == ("side",)) :]
            return shaft, " ".join((*words[: at - (before == "no")], *after))
    return None
