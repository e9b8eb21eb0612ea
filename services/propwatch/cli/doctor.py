"""propwatch doctor"""

from typing import Annotated

import typer

_VARIABLES = {
    "Server": "PROPWATCH_URL",
    "Kafka": "PROPWATCH_KAFKA",
    "Alerts": "PROPWATCH_NOTIFY",
    "InfluxDB": "PROPWATCH_INFLUX_URL",
    "Grafana": "PROPWATCH_GRAFANA_URL",
}


def doctor(
    test_alert: Annotated[
        bool, typer.Option("--test-alert", help="Send a test message by every alert route.")
    ] = False,
) -> None:
    """Check the configured Kafka, InfluxDB, Grafana and alert routes, and say what to fix."""
    import logging

    from propwatch.cli.terminal import printable
    from propwatch.doctor.checks import check_all

    logging.basicConfig(handlers=[logging.NullHandler()])  # the findings say it better
    problems = 0
    for subject, findings in check_all(test_alert=test_alert):
        if not findings:
            print(f"-     {subject}: not in use ({_VARIABLES[subject]} is not set).", flush=True)
        for finding in findings:
            problems += not finding.ok
            line = f"{'ok ' if finding.ok else 'FIX'}   {subject}: {finding.text} {finding.fix}"
            print(printable(line.rstrip()), flush=True)
    raise typer.Exit(1 if problems else 0)
