"""Environment variables."""

from propwatch.grafana.settings import GrafanaSettings
from propwatch.settings import Settings
from propwatch.sinks.influx import InfluxSettings
from tests.release.surface import schemas

breaks = schemas.breaks


def describe(folder, released):
    table = {"environment": {}}
    for kind in (Settings, InfluxSettings, GrafanaSettings):
        schema = kind.model_json_schema()
        for name, part in schema["properties"].items():
            path = "environment." + (kind.model_config["env_prefix"] + name).upper()
            required = name in schema.get("required", ())
            table |= schemas.fields(part, path, schema, given=True, required=required)
    # Tokens are written as text, so the names of their parts are not public.
    return {path: field for path, field in table.items() if "_TOKENS[]" not in path}
