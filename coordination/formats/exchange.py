"""What a request says, whichever file it travels in."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from coordination.arrangement.assessment import Assessment
from coordination.arrangement.cell import Cell
from coordination.formats.problems import Problem


class Action(StrEnum):
    ADD = "ADD"
    MODIFY = "MODIFY"
    SUPPRESS = "SUPPRESS"
    WITHDRAW = "WITHDRAW"


@dataclass(frozen=True, kw_only=True)
class Stated:
    """The sender's own figures for a cell, for the whole block."""

    border_dbuv_m: float | None = None
    inner_dbuv_m: float | None = None
    arrangement: str = ""  # the operators' arrangement on which the sender relies


@dataclass(frozen=True, kw_only=True)
class Entry:
    """One cell in a file."""

    ref: str
    cell: Cell | None  # None only in a SUPPRESS or WITHDRAW notice
    action: Action = Action.ADD
    target_ref: str = ""  # the cell that anything but ADD acts on
    assessment: Assessment | None = None  # given to the writers; a reader fills `stated` instead
    stated: Stated | None = None
    remarks: tuple[str, ...] = ()  # free text, shown and never guessed at
    warnings: tuple[Problem, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Submission:
    """A file's cells with its heading. A plain cell table has no heading."""

    entries: tuple[Entry, ...]
    form: str = ""  # as read: "table", "sheet", "itu" or "itu-xml"
    sender: str = ""  # a Party's code
    reference: str = ""
    round: int | None = None
    sent_on: date | None = None
    email: str = ""
    itu_address_code: str = ""
    itu_operating_agency: str = ""
    warnings: tuple[Problem, ...] = ()  # about the file as a whole
