"""The [files] table: what a ship's files do not say about themselves."""

from typing import Literal

from pydantic import Field

from propwatch_models.profile.section import Section

DateOrder = Literal["day_first", "month_first", "year_first"]
DecimalMark = Literal[".", ","]


class FileSettings(Section):
    """Each setting settles a doubt. What a file shows of itself comes first."""

    time_zone: str | None = Field(default=None, max_length=64)
    """Of times that give none: a name such as "Europe/Madrid", or an offset such as "+08:00"."""
    date_order: DateOrder | None = None
    decimal_mark: DecimalMark | None = None
    encoding: str | None = Field(default=None, max_length=32)
    """The code page of files that are not Unicode, such as "cp1251"."""
    sheets: tuple[str, ...] = ()
    """The sheets of a workbook to read; by default, every visible one that holds a table."""
    ignore: tuple[str, ...] = ()
    """Headings to leave out."""
    good_quality: tuple[str, ...] = ()
    """What a logger's quality column says of a good figure; anything else is then bad."""
    power_at: Literal["propeller", "engine"] | None = None
    """Engine power has a shaft generator's take-off and the drive's losses taken off it."""
    fuel_density_kg_m3: float | None = Field(default=None, ge=400, le=1100)
    """For fuel given by volume."""
