"""The keys of vessel.toml.

Their defaults are pinned too: a profile is stored without the values that equal them, so a new
default would change profiles that are already stored.
"""

from propwatch_models.profile import VesselProfile
from tests.release.surface import schemas

breaks = schemas.breaks


def describe(folder, released):
    return schemas.fields(VesselProfile.model_json_schema(), "profile", given=True)
