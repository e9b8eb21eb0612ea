"""What the models conclude, before it is put into words."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, init=False)
class Finding:
    """A code and the figures behind it. `wording` has the sentence for each code."""

    code: str
    figures: Mapping[str, Any]

    def __init__(self, code: str, /, **figures: Any) -> None:
        object.__setattr__(self, "code", code)
        object.__setattr__(self, "figures", figures)
