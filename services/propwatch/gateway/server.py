"""Runs the HTTP interface until it is told to stop."""

import asyncio
import logging
import signal
import socket

import uvicorn

from propwatch.errors import PropwatchError
from propwatch.gateway.access import is_loopback
from propwatch.gateway.app import create_app
from propwatch.gateway.backends import open_backend
from propwatch.settings import Settings

_log = logging.getLogger(__name__)


def run(settings: Settings, host: str, port: int) -> None:
    if not settings.tokens and not is_loopback(host):
        raise PropwatchError(
            f"anyone who can reach '{host}' could read and change the fleet's data. Set "
            "PROPWATCH_TOKENS to one or more tokens, such as 'openssl rand -hex 24' prints."
        )
    for number in (signal.SIGINT, signal.SIGTERM):  # uvicorn raises these again as it ends
        signal.signal(number, _exit_cleanly)
    asyncio.run(_serve(settings, host, port))


def _exit_cleanly(*_: object) -> None:
    raise SystemExit(0)


async def _serve(settings: Settings, host: str, port: int) -> None:
    with _listen(host, port) as listener:
        where, port = f"[{host}]" if ":" in host else host, listener.getsockname()[1]
        if not (settings.public_url or settings.kafka):  # a worker could not know it
            own = socket.gethostname() if host in ("", "0.0.0.0", "::") else where
            settings = settings.model_copy(update={"public_url": f"http://{own}:{port}"})
        async with open_backend(settings) as backend:
            config = uvicorn.Config(
                create_app(settings, backend),
                log_config=None,
                access_log=False,
                server_header=False,
                lifespan="off",
                timeout_graceful_shutdown=20,
            )
            keeps = "publishing to Kafka" if settings.kafka else f"data in {settings.data_dir}"
            _log.info("Serving http://%s:%d, %s.", where, port, keeps)
            await uvicorn.Server(config).serve([listener])


def _listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family)
    except OSError as error:
        raise PropwatchError(
            f"cannot listen on {host}:{port} ({error.strerror}): choose another --host or --port."
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
