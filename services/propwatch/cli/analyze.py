"""propwatch analyze"""

from pathlib import Path
from typing import Annotated

import typer


def analyze(
    folder: Annotated[Path, typer.Argument(help="A fleet folder, or one vessel's folder.")],
    as_json: Annotated[
        bool, typer.Option("--json", help="Print JSON in place of the table.")
    ] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the HTML report here.")
    ] = None,
) -> None:
    """Assess each ship: overloads, margin left, and what to do."""
    from propwatch.cli.tuning import tune_for_batch_work

    tune_for_batch_work()

    import json

    from propwatch.cli import terminal
    from propwatch.fleet import analyze_fleet

    with terminal.progress() as progress:
        fleet = analyze_fleet(folder, progress=progress)
    terminal.print_problems(fleet)
    if as_json:
        print(json.dumps(fleet.as_json(), indent=2))
    elif fleet.vessels:
        terminal.print_fleet(fleet)
    if out and fleet.vessels:
        from propwatch.report import write_report

        terminal.say(f"Report: {write_report(fleet, out).resolve()}")

    if fleet.refused_input:
        read_something = any(vessel.analysis.assessment.as_of for vessel in fleet.vessels)
        raise typer.Exit(1 if read_something else 2)
