"""Headings that name one of two shafts, such as 'Stbd shaft power' or 'ME2 RPM'."""

from propwatch.readers.headings.words import spellings, words_of

_SHAFT_OF = spellings(
    {"1": "1, 01, port, portside, babor", "2": "2, 02, stbd, starboard, stb, sb, estribor"}
)
_OF_SIDE = {"p": 1, "s": 2, "ps": 1}
"""These name a side only at the start of a heading: elsewhere they are units."""


def split_shaft(heading: str) -> tuple[int, str] | None:
    """The shaft, of which the port one is 1, and the heading without it."""
    words = words_of(heading)
    for at, word in enumerate(words):
        before = words[at - 1] if at else ""
        shaft = int(_SHAFT_OF.get((word,), 0)) or (_OF_SIDE.get(word, 0) if at == 0 else 0)
        if (
            shaft
            and before not in ("in", "at")
            and words[at : at + 2] not in (("s", "g"), ("p", "shaft"))
        ):
            after = words[at + 1 + (words[at + 1 : at + 2] == ("side",)) :]
            return shaft, " ".join((*words[: at - (before == "no")], *after))
    return None
