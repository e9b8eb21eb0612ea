"""What every table of the profile has in common."""

import re
from collections.abc import Iterator
from difflib import get_close_matches
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ValidationInfo, field_validator, model_validator


class Section(BaseModel):
    """A frozen table of the profile. An unknown key is an error that names the nearest one."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        if isinstance(given, dict):
            unknown = [str(key) for key in given if key not in cls.model_fields]
            if unknown:
                raise ValueError("; ".join(cls._explain_unknown(key) for key in unknown))
        return given

    @field_validator("*", mode="before")
    @classmethod
    def _take_choices_in_any_case(cls, given: Any, info: ValidationInfo) -> Any:
        """'Bulk Carrier' is bulk_carrier."""
        choices = set(_choices(cls.model_fields[info.field_name or ""].annotation))

        def as_choice(value: Any) -> Any:
            plain = isinstance(value, str) and re.sub(r"[ -]+", "_", value.lower())
            return plain if plain in choices else value

        if choices and isinstance(given, list | tuple):
            return [as_choice(item) for item in given]
        return as_choice(given)

    @classmethod
    def _explain_unknown(cls, key: str) -> str:
        for table, field in cls.model_fields.items():
            if key in getattr(field.annotation, "model_fields", ()):
                return f"'{key}' belongs under [{table}]"
        nearest = get_close_matches(key.lower(), cls.model_fields, n=1, cutoff=0.5)
        if nearest:
            return f"unknown key '{key}': did you mean '{nearest[0]}'?"
        return f"unknown key '{key}': the keys here are {', '.join(cls.model_fields)}"


def _choices(annotation: Any) -> Iterator[str]:
    for part in get_args(annotation):
        if get_origin(annotation) is Literal:
            yield part
        else:
            yield from _choices(part)
