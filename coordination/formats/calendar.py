"""Deadlines as an iCalendar feed."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from icalendar import Calendar, Event


@dataclass(frozen=True, kw_only=True)
class Day:
    uid: str  # stays the same when the date moves, so that a calendar moves the entry
    on: date
    title: str
    description: str


def write_calendar(name: str, days: Iterable[Day], now: datetime) -> bytes:
    calendar = Calendar()
    calendar.add("prodid", "-//coordination//deadlines//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", name)
    for day in days:
        event = Event()
        event.add("uid", day.uid)
        event.add("dtstamp", now)
        event.add("dtstart", day.on)
        event.add("dtend", day.on + timedelta(1))
        event.add("summary", _text(day.title))
        event.add("description", _text(day.description))
        event.add("transp", "TRANSPARENT")
        calendar.add_component(event)
    return calendar.to_ical()


def _text(text: str) -> str:
    return "\n".join("".join(filter(str.isprintable, line)) for line in text.splitlines())
