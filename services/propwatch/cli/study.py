"""propwatch study"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from propwatch.errors import PropwatchError

if TYPE_CHECKING:
    from propwatch.report.study_case import StudyCase


def study(
    folder: Annotated[Path, typer.Argument(metavar="VESSEL_FOLDER", help="One vessel's folder.")],
    gain_pct: Annotated[
        float | None,
        typer.Option(
            metavar="X",
            help="A what-if: size each option for X % more rpm at the same power. Needs no data.",
        ),
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print JSON in place of the table.")
    ] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the printable study here.")
    ] = None,
) -> None:
    """Compare ways to make a heavy propeller lighter, with sizes."""
    import json

    from propwatch.cli import terminal
    from propwatch.report.page import write_page
    from propwatch.report.study_case import GAINS_PCT, build_case
    from propwatch.report.study_page import render_study

    if gain_pct is not None and not GAINS_PCT[0] <= gain_pct <= GAINS_PCT[1]:
        raise PropwatchError(
            f"--gain-pct is the rpm gain in per cent, from {GAINS_PCT[0]} to {GAINS_PCT[1]}: "
            "for 3 % more rpm, give 3."
        )
    vessel = terminal.analyze_one(folder)
    case = build_case(vessel.analysis, gain_pct)
    if out:
        page = out / f"study-{vessel.analysis.assessment.id}.html"
        write_page(page, render_study(case))
        terminal.say(f"Study: {page.resolve()}")
    if as_json:
        print(json.dumps(case.as_json(), indent=2))
    else:
        _print_case(case)
    if case.lacks_facts:
        needs = "; ".join(case.study.missing)
        raise PropwatchError(f"the study needs {needs}." if needs else case.study.conclusion)
    if vessel.refused_input:
        raise typer.Exit(1)


def _print_case(case: "StudyCase") -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    from propwatch.cli.terminal import printable
    from propwatch.report.study_case import NOTICE
    from propwatch.report.study_tables import OPTION_NAMES, as_sentence, column_names, comparison

    console, found = Console(highlight=False), case.study

    def paragraph(lead: str, *sentences: str) -> None:
        rest = " ".join(filter(None, sentences))
        console.print(Text.assemble((printable(lead), "bold"), printable(rest), "\n"))

    paragraph(f"{case.analysis.assessment.name}: {case.heading}")
    paragraph("", case.standing)
    paragraph("", found.conclusion)
    if found.doing_nothing:
        paragraph("", found.doing_nothing.summary)
    for warning in found.warnings:
        paragraph("Warning: ", warning)
    if found.missing:
        paragraph("A study needs: ", f"{'; '.join(found.missing)}.")
    if not found.options:
        return
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True, show_edge=False)
    table.add_column(overflow="fold")
    for name in column_names(found):
        table.add_column(name.replace(" ", "\n", 1), justify="right", overflow="fold")
    for rows in comparison(found):
        for row in rows:
            table.add_row(Text(printable(row.label)), *row.cells)
        table.add_section()
    console.print(table, "")
    if found.pricing:
        paragraph("Prices: ", found.pricing.summary)
    for option in found.options:
        against = ("Not feasible.", *option.why_not) if option.why_not else option.cautions
        paragraph(f"{OPTION_NAMES[option.action]}: ", as_sentence(option.size), *against)
    paragraph("", NOTICE, "--out writes the cut table, the checks and the assumptions.")
