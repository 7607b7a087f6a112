import pytest

from coordination.parties.models import Role
from tests.interference.complaints import report
from tests.people import make_user
from tests.requests.conftest import office  # noqa: F401


@pytest.fixture
def complaint(office):  # noqa: F811
    """Our complaint, which has left for Estonia."""
    case = report(office.officer)
    office.sweep()
    return case


@pytest.fixture
def estonian_officer(hosted_est):
    return make_user(hosted_est, Role.OFFICER)
