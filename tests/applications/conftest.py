import pytest

from tests.applications.planners import Planner
from tests.requests.conftest import office  # noqa: F401


@pytest.fixture
def planner(office):  # noqa: F811
    return Planner(office, "Example Mobile LV", "planner@mobile.example")


@pytest.fixture
def rival(office):  # noqa: F811
    return Planner(office, "Rival Radio", "planner@rival.example")
