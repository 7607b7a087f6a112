from datetime import UTC, date, datetime

from icalendar import Calendar

from coordination.formats.calendar import Day, write_calendar


def test_line_breaks_in_a_title_start_no_property():
    title = "a;b,c\r\nEND:VEVENT\rBEGIN:VEVENT\u2028X:\x00y"
    day = Day(uid="1", on=date(2027, 3, 17), title=title, description=title)
    [entry] = Calendar.from_ical(write_calendar("x", [day], datetime(2027, 1, 1, tzinfo=UTC))).walk("VEVENT")
    assert entry["summary"] == "a;b,c\nEND:VEVENT\nBEGIN:VEVENT\nX:y"
