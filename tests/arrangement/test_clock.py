from dataclasses import replace
from datetime import UTC, date, datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from coordination.arrangement.clock import Clock
from coordination.arrangement.treaty import signed

PERIODS = signed().periods
GUARANTEED = replace(PERIODS, late_reminder_extends=True)


@pytest.mark.parametrize(
    ("received", "reminder", "last_day", "deadline"),
    [
        ("2027-01-11", "2027-02-25T09:00:00+02:00", "2027-03-17", "2027-03-18T00:00:00+02:00"),
        ("2027-01-22", "2027-03-08T09:00:00+02:00", "2027-03-28", "2027-03-29T00:00:00+03:00"),
        ("2028-01-15", "2028-02-29T09:00:00+02:00", "2028-03-20", "2028-03-21T00:00:00+02:00"),
        ("2027-08-27", "2027-10-11T09:00:00+03:00", "2027-10-31", "2027-11-01T00:00:00+02:00"),
    ],
)
def test_days_are_calendar_days_in_riga(received, reminder, last_day, deadline):
    clock = Clock(PERIODS, date.fromisoformat(received))
    assert [each.isoformat() for each in (clock.reminder_at, clock.last_day, clock.deadline)] == [
        reminder,
        last_day,
        deadline,
    ]


@given(st.dates(date(2022, 9, 9), date(2060, 1, 1)))
def test_the_clock_runs_out_at_the_first_instant_of_day_66(received):
    clock = Clock(PERIODS, received)
    deadline = clock.deadline.astimezone(UTC)
    before = deadline - timedelta(microseconds=1)
    assert (clock.day(before), clock.has_run_out(before)) == (65, False)
    assert (clock.day(deadline), clock.has_run_out(deadline)) == (66, True)


def test_a_late_reminder_does_not_move_the_last_day():
    assert Clock(PERIODS, date(2027, 1, 11), date(2027, 3, 10)).last_day == date(2027, 3, 17)


def test_the_switch_guarantees_twenty_days_after_the_reminder():
    assert Clock(GUARANTEED, date(2027, 1, 11), date(2027, 3, 10)).last_day == date(2027, 3, 30)
    assert not Clock(GUARANTEED, date(2027, 1, 11)).has_run_out(datetime(2030, 1, 1, tzinfo=UTC))


def test_warnings_fall_14_7_and_1_days_before_days_45_and_65():
    clock = Clock(PERIODS, date(2027, 1, 11))
    assert [clock.day(moment) for moment in clock.warnings()] == [31, 38, 44, 51, 58, 64]
