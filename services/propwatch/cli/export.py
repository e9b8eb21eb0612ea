"""propwatch export"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

if TYPE_CHECKING:
    from propwatch.settings import Settings


def export(
    folder: Annotated[Path, typer.Argument(help="A new or empty folder.")],
    url: Annotated[
        str | None,
        typer.Option(
            help="A running 'propwatch serve'. Else PROPWATCH_KAFKA, or PROPWATCH_URL, or the "
            "SQLite file in PROPWATCH_DATA_DIR."
        ),
    ] = None,
) -> None:
    """Write all that is stored as a fleet folder, which 'analyze' and 'send' read."""
    import asyncio
    import logging

    from propwatch.cli import terminal
    from propwatch.export.folder import NOTE_FILE, check_is_free, write_export
    from propwatch.export.server import server_source
    from propwatch.export.sources import kafka_source
    from propwatch.gateway.database_export import file_source
    from propwatch.settings import Settings, load
    from propwatch_models.wording.phrases import counted

    settings = load(Settings)
    if url:
        settings = settings.model_copy(update={"url": url, "kafka": ()})
    logging.getLogger("aiokafka").setLevel(logging.CRITICAL)  # the error says it better
    check_is_free(folder)
    match choose_source(settings):
        case "kafka":
            source = asyncio.run(kafka_source(settings))
        case "server":
            source = server_source(settings, scratch=folder)
        case "file":
            source = file_source(settings.data_dir)
    with terminal.progress() as progress:
        exported = write_export(source, folder, progress)
    print(f"{counted(len(exported.vessels), 'ship')} exported from {source.name} to {folder}")
    if exported.problems:
        for problem in exported.problems:
            terminal.say(problem)
        terminal.say(f"The export is incomplete, as {folder / NOTE_FILE} says.")
        raise typer.Exit(1 if exported.vessels else 2)


def choose_source(settings: "Settings") -> Literal["kafka", "server", "file"]:
    """As `send` chooses, but a data folder comes before the default address."""
    from propwatch.gateway.database import FILE_NAME

    if settings.kafka:
        return "kafka"
    given = settings.model_fields_set
    has_folder = "data_dir" in given or (settings.data_dir / FILE_NAME).exists()
    return "file" if has_folder and "url" not in given else "server"
