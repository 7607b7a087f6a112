import pytest

from coordination.operators import rights
from tests.operators.agreements import NOW, give_right


@pytest.fixture(autouse=True)
def _mail_is_queued(settings):
    settings.EMAIL_URL = "smtp://mail.example"  # nothing here delivers it


@pytest.fixture
def latvian(lva):
    return rights.add_operator(lva, "Example Mobile LV", by=None, now=NOW)


@pytest.fixture
def estonian(lva):
    operator = rights.add_operator(lva.neighbour(), "Example Mobile EE", by=None, now=NOW)
    give_right(operator)
    return operator


@pytest.fixture
def both(latvian, estonian):
    """Only the Estonian one has a right, so that each test gives the Latvian one its own."""
    return [latvian, estonian]


@pytest.fixture
def licensed(both):
    give_right(both[0])
    return both
