"""The clock of item 3.2, in calendar days. Weekends and holidays move nothing."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from coordination.arrangement.treaty import Periods

WARNING_DAYS_AHEAD = (14, 7, 1)


@dataclass(frozen=True)
class Clock:
    periods: Periods
    received_on: date
    reminded_on: date | None = None

    @property
    def reminder_on(self) -> date:
        return self.received_on + timedelta(self.periods.reminder_day)

    @property
    def reminder_at(self) -> datetime:
        return self._at(self.reminder_on, self.periods.reminder_hour)

    @property
    def last_day(self) -> date:
        start = self.reminder_on
        if self.periods.late_reminder_extends and self.reminded_on:
            start = max(start, self.reminded_on)
        return start + timedelta(self.periods.days_after_reminder)

    @property
    def deadline(self) -> datetime:
        """The first moment after the last day, at which silence coordinates."""
        return self._at(self.last_day + timedelta(1))

    def has_run_out(self, now: datetime) -> bool:
        if self.periods.late_reminder_extends and self.reminded_on is None:
            return False  # the guaranteed days have not begun
        return now >= self.deadline

    def day(self, now: datetime) -> int:
        return (now.astimezone(self.periods.zone).date() - self.received_on).days

    def warnings(self) -> list[datetime]:
        """When the Party that must answer is warned, earliest first."""
        days = {
            day - timedelta(ahead)
            for day in (self.reminder_on, self.last_day)
            for ahead in WARNING_DAYS_AHEAD
        }
        return [self._at(day) for day in sorted(days) if day > self.received_on]

    def _at(self, day: date, hour: int = 0) -> datetime:
        return datetime.combine(day, time(hour), self.periods.zone)


def next_after(now: datetime, moments: Iterable[datetime]) -> datetime | None:
    return min((moment for moment in moments if moment > now), default=None)
