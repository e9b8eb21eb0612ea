"""Renders a template into a page that needs nothing but itself."""

from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from propwatch.errors import PropwatchError
from propwatch_models.wording import phrases


@cache
def _plotly_script() -> Markup:
    from plotly.offline import get_plotlyjs

    return Markup(get_plotlyjs())


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("propwatch.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    for name in (
        "figure",
        "percent",
        "interval",
        "roughly",
        "day",
        "month",
        "duration",
        "counted",
        "moment",
    ):
        environment.filters[name] = getattr(phrases, name)
    environment.globals.update(version=version("propwatch"), plotly_script=_plotly_script)
    environment.globals["reword"] = str  # a served page speaks of its forms, not of vessel.toml
    return environment


def render(template: str, **context: Any) -> str:
    """Every value is escaped. A page that extends base.html passes `charts`, figures by id."""
    return _environment().get_template(template).render(**context)


def write_page(path: Path, content: str | bytes) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode(errors="replace") if isinstance(content, str) else content)
    except OSError as error:
        raise PropwatchError(
            f"{path} cannot be written: {error.strerror}. Give another folder with --out."
        ) from error
