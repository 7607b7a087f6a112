import pytest

from tests.replay import replayed
from tests.requests.office import DAY_0, Office


@pytest.fixture
def office(officer, settings, time_machine, monkeypatch):
    """Latvia's office on 11 January 2027, with a mail server that accepts everything."""
    time_machine.move_to(DAY_0, tick=False)
    return Office(officer, settings, time_machine, monkeypatch)


@pytest.fixture
@replayed
def case(office):
    """Our request for cells A and B, received by Estonia on day 0."""
    case = office.submit("A", "B")
    office.sweep()
    return case
