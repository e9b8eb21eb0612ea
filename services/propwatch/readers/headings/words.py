"""Text reduced to plain words, so that case, accents, spacing and punctuation do not matter."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache

Words = tuple[str, ...]

_CAMEL_CASE = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z][A-Za-z])(?=[A-Z][a-z]{2})")
_WORD = re.compile(r"[^\W\d_]+|\d+")
_PLUS_MINUS = re.compile(r"\+ ?/? ?-|±")
_LONGEST_PHRASE = 4
_LONGEST_RUN_TOGETHER = 40


@lru_cache(maxsize=4096)
def words_of(text: str) -> Words:
    """'Potencia M/P (kW)' gives potencia, m, p, kw. 'per' goes, as a slash does."""
    text = text[:300].replace("º", "°").replace("%", " pct ")
    text = _PLUS_MINUS.sub(" offset ", text)
    text = unicodedata.normalize("NFKD", text).replace("°", " deg ")
    text = "".join(c for c in text if not unicodedata.combining(c))
    found = _WORD.findall(_CAMEL_CASE.sub(" ", text).casefold())
    return tuple(word for word in found if word not in ("per", "por"))


@lru_cache(maxsize=4096)
def apart(word: str, known: frozenset[str]) -> Words:
    """'shaftpowerkw' as shaft, power, kw; or the word itself, unless all its parts are known."""
    if word in known or len(word) > _LONGEST_RUN_TOGETHER:
        return (word,)
    for cut in range(len(word) - 2, 1, -1):
        first, rest = word[:cut], word[cut:]
        if first in known and (cut > 2 or first in ("me", "ae")):
            parts = apart(rest, known)
            if parts[-1] in known:
                return first, *parts
    return (word,)


def spellings(meanings: Mapping[str, str]) -> dict[Words, str]:
    """From each meaning's spellings, separated by commas, to a look-up of them."""
    return {
        words_of(spelling): meaning
        for meaning, text in meanings.items()
        for spelling in text.split(",")
    }


def translate(words: Words, known: Mapping[Words, str]) -> Iterable[str]:
    """The meanings of the longest known phrases. An unknown word comes as itself, after a '?'."""
    at = 0
    while at < len(words):
        for length in range(min(_LONGEST_PHRASE, len(words) - at), 0, -1):
            if (meaning := known.get(words[at : at + length])) is not None:
                yield from meaning.split()
                break
        else:
            yield "?" + words[at]
        at += length
