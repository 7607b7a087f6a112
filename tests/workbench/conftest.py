import pytest

from coordination.parties.models import Role
from tests.people import make_user
from tests.radio.awkward import hills, write_hgt


@pytest.fixture
def web(as_user, officer):
    return as_user(officer)


@pytest.fixture
def admin(lva):
    return make_user(lva, Role.ADMIN)


@pytest.fixture
def viewer(lva):
    return make_user(lva, Role.VIEWER)


@pytest.fixture
def terrain(settings, tmp_path):
    """The square east of Valka."""
    write_hgt(tmp_path, hills, 57, 26)
    settings.TERRAIN = str(tmp_path)
    return tmp_path
