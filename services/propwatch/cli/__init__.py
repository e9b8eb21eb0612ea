"""The command line. Each command imports its libraries when it runs, so that help is quick."""

import sys

import typer

from propwatch import blas
from propwatch.cli import (
    analyze,
    demo,
    doctor,
    export,
    grafana,
    init,
    predict,
    read,
    send,
    serve,
    study,
    what_if,
    worker,
)
from propwatch.errors import PropwatchError


def build_app() -> typer.Typer:
    app = typer.Typer(
        help="Propeller margin, engine overload and docking advice from a ship's own data.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    for command in (
        demo.demo,
        init.init,
        read.read,
        analyze.analyze,
        study.study,
        what_if.what_if,
        predict.predict,
        serve.serve,
        worker.worker,
        send.send,
        export.export,
        doctor.doctor,
    ):
        app.command()(command)
    grafana_commands = typer.Typer(help="Set up an existing Grafana.", no_args_is_help=True)
    grafana_commands.command()(grafana.push)
    app.add_typer(grafana_commands, name="grafana")
    return app


def main() -> None:
    """Exit with 0 when done, 1 when some input was refused, 2 when nothing could be done."""
    blas.limit_for_process()
    try:
        build_app()(prog_name="propwatch")
    except PropwatchError as error:
        print(f"propwatch: {error}", file=sys.stderr)
        sys.exit(2)
