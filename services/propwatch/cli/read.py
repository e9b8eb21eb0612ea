"""propwatch read"""

import sys
import time
from pathlib import Path
from typing import Annotated

import typer

from propwatch.errors import PropwatchError


def read(
    file: Annotated[Path, typer.Argument(help="Noon reports or a logger's file.")],
    vessel: Annotated[
        Path | None,
        typer.Option(
            metavar="TOML", help="The ship's profile, for its headings, units and engine."
        ),
    ] = None,
) -> None:
    """Print a file as it is understood: CSV in canonical columns, sorted by time."""
    from propwatch.cli.terminal import say
    from propwatch.live.clock import latest_credible_s
    from propwatch.readers import read_profile, read_table
    from propwatch.readers.canonical import write_csv
    from propwatch_models.wording.phrases import counted

    if vessel and vessel.is_dir():
        vessel /= "vessel.toml"
    profile = read_profile(vessel, name=str(vessel)) if vessel else None
    ship = vessel.resolve().parent.name if vessel else None
    latest_s = latest_credible_s(time.time())
    table = read_table(file, name=str(file), profile=profile, latest_s=latest_s, vessel=ship)
    say("Columns:")
    for column in table.columns:
        say(f"  {column}")
    for note in table.notes:
        say(f"Note: {note}")
    for row in table.rejected:
        say(f"Set aside: {row}")
    if unlisted := table.rows_rejected - len(table.rejected):
        say(f"Set aside: {counted(unlisted, 'more row')}")
    if table.rows_rejected and not len(table.readings):
        raise PropwatchError(f"{file}: every row was set aside")
    kept = counted(len(table.readings), "noon report" if table.kind == "noon" else "sample")
    say(f"{counted(table.rows_read, 'row')} read: {kept}, {table.rows_rejected:,} set aside.")
    write_csv(table.readings, sys.stdout)
    if table.rows_rejected:
        raise typer.Exit(1)
