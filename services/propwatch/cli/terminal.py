"""What `analyze` prints. The answer goes to standard output, and all else to standard error."""

import re
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path

from propwatch.errors import PropwatchError
from propwatch.fleet import FailedVessel, FileOutcome, VesselAnalysis, analyze_vessel
from propwatch.fleet.analysis import OnProgress
from propwatch.fleet.paths import find_vessels
from propwatch.fleet.summary import ShipSummary, by_urgency
from propwatch_models.wording.phrases import duration, figure, interval

_QUIET_S = 5


def printable(text: str) -> str:
    """Users' text with nothing in it that a terminal would obey."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff]", " ", text)


def say(text: str) -> None:
    print(printable(text), file=sys.stderr)


def progress() -> AbstractContextManager[OnProgress]:
    """A bar on a terminal; in a log, a line every few seconds."""
    return _bar() if sys.stderr.isatty() else nullcontext(_occasional_lines())


@contextmanager
def _bar() -> Iterator[OnProgress]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = (BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False))
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Reading", total=1)
        yield lambda name, done: bar.update(task, description=printable(name), completed=done)


def _occasional_lines() -> OnProgress:
    said_at = time.monotonic()

    def update(name: str, done: float) -> None:
        nonlocal said_at
        if time.monotonic() - said_at > _QUIET_S:
            say(f"{done:.0%} done; at {name}")
            said_at = time.monotonic()

    return update


def analyze_one(folder: Path) -> VesselAnalysis:
    """For a command that takes one ship. It shows progress, and says what was refused."""
    folders = find_vessels(folder)
    if len(folders) > 1:
        raise PropwatchError(
            f"{folder} holds a fleet. Give one ship's folder, such as {folders[0]}."
        )
    with progress() as update:
        vessel = analyze_vessel(folders[0], on_file=lambda name: update(name, 0))
    print_problems(vessel.files)
    return vessel


def print_problems(files: Iterable[FileOutcome], failed: Iterable[FailedVessel] = ()) -> None:
    for ship in failed:
        say(f"{ship.id} was not assessed: {ship.reason}")
    for file in files:
        for problem in file.problems():
            say(problem)


def print_fleet(summaries: Iterable[ShipSummary]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    from propwatch_models.planning.urgency import Urgency

    styles = {Urgency.ACT_NOW: "bold red", Urgency.PLAN: "bold yellow", Urgency.SOUND: "green"}
    ships = by_urgency(summaries)
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    table.add_column("Ship", overflow="fold")
    for heading in ("Margin %", "After\ndocking %", "Added\npower %", "Overload,\n12 months"):
        table.add_column(heading, justify="right", no_wrap=True)
    table.add_column("Advice")
    for ship in ships:
        hours = ship.overload_hours_last_year
        table.add_row(
            ship.id,
            _estimate(ship, "margin_pct", 1),
            _estimate(ship, "margin_after_docking_pct", 1),
            _estimate(ship, "added_power_pct", 0),
            duration(hours) if hours else "none" if ship.power_source else "-",
            Text(ship.action.label, styles.get(ship.urgency, "")),
        )
    console = Console(highlight=False)
    console.print(table)
    for ship in ships:
        name = ship.id if ship.name == ship.id else f"{ship.name} ({ship.id})"
        console.print(Text.assemble((printable(name), "bold"), ": ", printable(ship.reason), "\n"))


def _estimate(ship: ShipSummary, name: str, decimals: int) -> str:
    estimate = getattr(ship, name)
    if estimate is None:
        return "-"
    if name in ship.in_doubt:
        return "in doubt"
    return f"{figure(estimate.value, decimals)}\n[dim]{interval(estimate, decimals)}[/dim]"
