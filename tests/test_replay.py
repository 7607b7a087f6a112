import pytest
from django.db import connection, transaction
from django.utils import timezone

from tests.replay import replayed
from tests.requests.conftest import office  # noqa: F401
from tests.requests.office import on_day


def contents():
    with connection.cursor() as cursor:
        tables = connection.introspection.table_names()
        return {table: cursor.execute(f"SELECT * FROM {table} ORDER BY 1").fetchall() for table in tables}


@pytest.fixture
def builds():
    return []


@pytest.fixture
def sending(builds):
    @replayed
    def send(office):  # noqa: F811
        builds.append(office.submit("A"))
        office.sweep(45)
        return builds[-1]

    return send


def test_a_replay_leaves_the_rows_letters_and_time_of_the_build(office, sending, builds):  # noqa: F811
    def outcome():
        office.go_to(0)
        office.left.clear()
        with transaction.atomic():
            found = sending(office).reference, list(office.left), timezone.now(), contents()
            transaction.set_rollback(True)
        return found

    built, again = outcome(), outcome()
    assert (again[0], len(again[1]), again[2]) == ("LVA-2027-0001", 1, on_day(45))
    if connection.vendor == "sqlite":
        assert (again, len(builds)) == (built, 1)


def test_a_fixture_is_built_anew_once_another_has_been_set_up(office, sending, builds, request):  # noqa: F811
    with transaction.atomic():
        sending(office)
        transaction.set_rollback(True)
    request.getfixturevalue("hosted_est")
    assert (sending(office).recipient.hosted, len(builds)) == (True, 2)
