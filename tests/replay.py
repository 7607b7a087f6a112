"""Fixtures that many tests share are built once, and their writes are replayed for the later tests.

A recording serves only where the same fixtures came before it and the next keys are the same. None is used
in a test that commits, or on PostgreSQL, where `.ci/run` thus has every fixture really built.
"""

from copy import deepcopy
from datetime import datetime
from functools import wraps
from typing import NamedTuple

from django.db import connection
from django.utils import timezone


class Recording(NamedTuple):
    writes: list
    left: list  # the letters that the office sent
    ended_at: datetime
    value: object


_set_up = []  # the running test's fixtures so far


def pytest_runtest_logstart():
    _set_up.clear()


def pytest_runtest_call(item):
    _set_up.append(item)  # its body may change anything before it asks for a fixture


def pytest_fixture_setup(fixturedef, request):
    if fixturedef.scope == "function":
        _set_up.append((fixturedef.func, repr(getattr(request, "param", None))))


def replayed(build):
    """For a fixture that takes `office`, and changes only the database, its clock and its sent letters."""
    recordings = {}

    @wraps(build)
    def fixture(office, **others):
        if connection.vendor != "sqlite" or not connection.in_atomic_block:
            return build(office, **others)
        key = tuple(_set_up), _next_keys()
        if key in recordings:
            _replay(recordings[key], office)
        else:
            recordings[key] = _record(lambda: build(office, **others), office)
        return deepcopy(recordings[key].value)

    return fixture


def _next_keys():
    with connection.cursor() as cursor:
        return frozenset(cursor.execute("SELECT name, seq FROM sqlite_sequence").fetchall())


def _record(build, office):
    writes, sent_before = [], len(office.left)

    def note(execute, sql, params, many, context):
        params = list(params) if many else params
        result = execute(sql, params, many, context)
        if not sql.startswith("SELECT"):
            writes.append((sql, params, many))
        return result

    with connection.execute_wrapper(note):
        value = build()
    return Recording(writes, office.left[sent_before:], timezone.localtime(), value)


def _replay(recording, office):
    for sql, params, many in recording.writes:
        with connection.cursor() as cursor:
            (cursor.executemany if many else cursor.execute)(sql, params)
    office.left += recording.left
    office.clock.move_to(recording.ended_at, tick=False)
