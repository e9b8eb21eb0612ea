import pytest

from tests.release.pins import PINS
from tests.release.site import running_site


@pytest.fixture(scope="module", params=PINS, ids=lambda pin: pin.folder.name)
def pin(request):
    return request.param


@pytest.fixture(scope="module")
def site(pin, tmp_path_factory):
    with running_site(tmp_path_factory.mktemp("site"), pin.load("story.json.gz")) as site:
        yield site
