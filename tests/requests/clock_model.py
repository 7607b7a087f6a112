"""The rules of the clock for our own requests, written without the product's code."""

from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

DAY = timedelta(1)
SILENT = "coordinated_by_silence"


def riga(day, hour=0):
    return datetime.combine(day, time(hour), ZoneInfo("Europe/Riga"))


@dataclass(frozen=True)
class Mail:
    about: int
    effect: str  # "holds", "holds all", "bounces" or "nothing"
    arrived: datetime


@dataclass
class Model:
    """One request."""

    cells: list[str]
    written: datetime
    left_on: date | None = None
    day_0: date | None = None
    bounced: bool = False
    replies: dict[str, date] = field(default_factory=dict)
    withdrawn: set[str] = field(default_factory=set)
    marked: set[str] = field(default_factory=set)
    unread: list[datetime] = field(default_factory=list)
    doubts: set[str] = field(default_factory=set)  # each lasts until an officer confirms
    owes_correction: bool = False
    paused: bool = False  # its letters that were unsent at a restore
    reminders: int = 0
    marks: int = 0

    @property
    def deadline(self):
        return riga(self.day_0 + timedelta(66))

    @property
    def waiting(self):
        return {ref for ref in self.cells if self.status(ref) == "waiting"}

    def status(self, ref):
        if ref in self.withdrawn:
            return "withdrawn"
        if ref in self.replies and (not self.day_0 or (self.replies[ref] - self.day_0).days <= 65):
            return "refused"
        return SILENT if ref in self.marked else "waiting"

    def revise(self):
        self.marked = {ref for ref in self.marked if self.day_0 and self.status(ref) == SILENT}

    def correct(self, day_0, now, in_doubt):
        self.day_0 = day_0
        self.doubts = self.doubts | {"day 0"} if in_doubt else self.doubts - {"day 0"}
        if now < self.deadline:
            self.marked = set()

    def take_in(self, mail, is_about_it):
        if mail.effect == "bounces" and is_about_it and not self.bounced:
            self.bounced, self.day_0, self.marked = True, None, set()
        elif (mail.effect == "holds" and is_about_it) or (
            mail.effect == "holds all" and self.written <= mail.arrived
        ):
            self.unread.append(mail.arrived)

    def sweep(self, now, server_up, clock_in_doubt):
        if server_up and not self.paused:
            self.owes_correction = False
            if not self.left_on:
                self.left_on = self.day_0 = now.date()
                self.doubts |= {"day 0"} if clock_in_doubt else set()
        if not (self.waiting and self.day_0):
            return
        held = self.doubts or self.owes_correction or any(each < self.deadline for each in self.unread)
        if now >= self.deadline and not held:
            self.marked |= self.waiting
            self.marks += 1
        elif server_up and riga(self.day_0 + timedelta(45), 9) <= now < self.deadline:
            self.reminders = 1


@dataclass
class Records:
    """All that a backup holds."""

    requests: dict[int, Model] = field(default_factory=dict)
    mail_read: int = 0
    last_sweep: datetime | None = None
    stepped_back_from: list[datetime] = field(default_factory=list)  # since the date was last confirmed
    gap: bool = False

    @property
    def date_in_doubt(self):
        return bool(self.stepped_back_from)

    def stands_behind(self, now):
        return any(shown > now + DAY for shown in self.stepped_back_from)

    def sweep(self, now, mailbox, server_up):
        if self.last_sweep and self.last_sweep > now + DAY:
            self.stepped_back_from.append(self.last_sweep)
        self.last_sweep = now
        for pk, model in self.requests.items():
            if model.marked and model.deadline > now + DAY:
                model.marked = set()
                model.doubts.add("early mark")
            for mail in mailbox[self.mail_read :]:
                model.take_in(mail, mail.about == pk)
            model.sweep(now, server_up, self.stands_behind(now))
        self.mail_read = len(mailbox)

    def restored(self):
        self.gap = True
        for model in self.requests.values():
            model.paused = model.paused or model.owes_correction or not model.left_on
            model.doubts |= {"gap"} if model.waiting else set()

    def confirm(self):
        self.stepped_back_from, self.gap = [], False
        for model in self.requests.values():
            model.owes_correction |= "early mark" in model.doubts
            model.doubts, model.paused = set(), False
