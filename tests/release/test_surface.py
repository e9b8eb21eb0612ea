"""A program that was written against a release finds all that it used. Additions are free."""

import pytest

from tests.release.surface import SURFACES


@pytest.mark.parametrize("name", SURFACES)
def test_nothing_that_the_release_offered_is_broken(pin, name, tmp_path):
    released = pin.load(f"surface/{name}.json")
    today = SURFACES[name].describe(tmp_path, released)
    broken = list(SURFACES[name].breaks(released, today))
    assert not broken, "\n".join(broken)
