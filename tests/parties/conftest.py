import pytest

from coordination.parties.models import Role
from tests.people import make_user


@pytest.fixture
def admin(lva):
    return make_user(lva, Role.ADMIN)


@pytest.fixture
def as_admin(admin, as_user):
    return as_user(admin)
