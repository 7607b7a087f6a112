import pytest

from tests import services
from tests.installation import Installation


@pytest.fixture
def installation(tmp_path):
    with Installation(tmp_path) as installation:
        yield installation


@pytest.fixture
def statuses_only(settings, tmp_path):
    """For tests that look only at the status of thousands of pages: bare refusals, and sessions in memory."""
    for status in (403, 404):
        (tmp_path / f"{status}.html").touch()
    [engine] = settings.TEMPLATES
    settings.TEMPLATES = [engine | {"DIRS": [tmp_path, *engine["DIRS"]]}]
    settings.SESSION_ENGINE = "django.contrib.sessions.backends.cache"


@pytest.fixture(scope="session")
def postgres():
    with services.postgres() as server:
        yield server


@pytest.fixture
def redis(tmp_path):
    with services.Redis(tmp_path) as server:
        yield server
