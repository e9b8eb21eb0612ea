"""propwatch send"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from propwatch.errors import PropwatchError

if TYPE_CHECKING:
    from propwatch.settings import Settings


def send(
    folder: Annotated[
        Path | None, typer.Argument(help="A fleet folder, or one vessel's folder.")
    ] = None,
    url: Annotated[
        str | None,
        typer.Option(help="A running 'propwatch serve'. Else PROPWATCH_KAFKA, or PROPWATCH_URL."),
    ] = None,
    replace: Annotated[
        bool, typer.Option("--replace", help="Withdraw these ships' records that the folder lacks.")
    ] = False,
    demo: Annotated[
        bool, typer.Option("--demo", help="Replay the simulated demo fleet as live traffic.")
    ] = False,
    minutes: Annotated[float | None, typer.Option(min=0, help="Stop the demo after this.")] = None,
) -> None:
    """Send a folder to Kafka or to a running server. It is safe to repeat."""
    import asyncio
    import logging

    from propwatch.settings import Settings, load

    if demo == (folder is not None):
        raise PropwatchError("give either a folder to send, or --demo.")
    settings = load(Settings)
    if url:
        settings = settings.model_copy(update={"url": url, "kafka": ()})
    logging.getLogger("aiokafka").setLevel(logging.CRITICAL)  # the error says it better
    if folder is None:
        asyncio.run(_send_demo(settings, minutes))
    else:
        raise typer.Exit(asyncio.run(_send_folder(folder, settings, replace)))


async def _send_demo(settings: "Settings", minutes: float | None) -> None:
    from propwatch.cli import terminal
    from propwatch.sender.demo import replay_demo
    from propwatch.sender.targets import open_target

    async with open_target(settings) as target:
        await replay_demo(target, minutes, terminal.say)


async def _send_folder(folder: Path, settings: "Settings", replace: bool) -> int:
    from propwatch.cli import terminal
    from propwatch.fleet.common import CommonFiles
    from propwatch.fleet.paths import find_vessels, vessel_id
    from propwatch.live.ships import explain
    from propwatch.live.storage import StorageError
    from propwatch.sender.folder import SentVessel, send_vessel
    from propwatch.sender.targets import open_target

    folders = find_vessels(folder)
    common = CommonFiles.of(folder, folders)
    sent: list[SentVessel] = []
    failed: list[str] = []
    async with open_target(settings) as target:
        with terminal.progress() as progress:

            def on_file(name: str) -> None:
                progress(name, (len(sent) + len(failed)) / len(folders))

            for ship in folders:
                try:
                    sent.append(
                        await send_vessel(ship, target, settings.data_dir, replace, on_file, common)
                    )
                except StorageError:
                    raise
                except Exception as error:  # one ship must not cost the others
                    failed.append(f"{vessel_id(ship)} was not sent: {explain(ship.name, error)}")
    unsent = common.outcomes()
    failed += (
        problem for file in unsent if file.error or file.unmatched for problem in file.problems()
    )
    notes = (note for file in unsent for note in file.notes)
    for problem in (*notes, *failed, *(problem for v in sent for problem in v.problems())):
        terminal.say(problem)
    for vessel in sent:
        print(vessel.summary(target))
    return 2 if not sent else 1 if failed or any(v.refused_input for v in sent) else 0
