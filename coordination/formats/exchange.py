"""What a request says, whichever file it travels in."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum

from coordination.arrangement.assessment import Assessment
from coordination.arrangement.cell import Cell
from coordination.formats.problems import BadInput, Problem
from coordination.formats.table.account import Account
from coordination.words import NOTHING, Statement

_ARC_SECOND = 1 / 3600  # a notice rounds or cuts a position to this
_KILOHERTZ = 0.001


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
class Target:
    """The cell that a notice acts on, named by its frequency and position. A site's sectors share them."""

    frequency_mhz: float
    latitude: float
    longitude: float

    def names(self, cell: Cell) -> bool:
        apart = max(abs(cell.latitude - self.latitude), abs(cell.longitude - self.longitude))
        return apart < _ARC_SECOND and abs(cell.frequency_mhz - self.frequency_mhz) < _KILOHERTZ

    def __str__(self) -> str:
        return f"{self.frequency_mhz:.10g} MHz at {self.latitude:.5f}, {self.longitude:.5f}"


@dataclass(frozen=True, kw_only=True)
class Entry:
    """One cell in a file."""

    ref: str
    cell: Cell | None  # None only in a SUPPRESS or WITHDRAW notice
    action: Action = Action.ADD
    target_ref: str = ""  # the cell that anything but ADD acts on
    target: Target | None = None  # the same, where a notice names it so; `target_ref` may then be empty
    assessment: Assessment | None = None  # given to the writers; a reader fills `stated` instead
    stated: Stated | None = None
    remarks: tuple[str, ...] = ()  # free text, shown and never guessed at
    warnings: tuple[Problem, ...] = ()
    place: Statement = field(default=NOTHING, compare=False)  # its row, where there are `extra` columns
    extra: Mapping[str, str] = field(default_factory=dict, hash=False)  # of the caller's own columns


@dataclass(frozen=True, kw_only=True)
class Unread:
    """A notice or a row that gave no cell, and why."""

    ref: str  # empty if it states none
    place: Statement
    problems: tuple[Problem, ...]
    action: Action = Action.ADD
    target_ref: str = ""
    values: Mapping[str, str] = field(default_factory=dict)  # text by column, as far as it was read
    remarks: tuple[str, ...] = ()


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
    passed_over: tuple[Unread, ...] = ()  # no business of the Arrangement; `warnings` names them too
    unread: tuple[Unread, ...] = ()  # in error, so only in the submission of a PartlyRead
    account: Account | None = field(default=None, compare=False)  # of a table or a sheet


class PartlyRead(BadInput):
    """A whole file in which some cells are in error. Whoever can use the others takes `submission`."""

    def __init__(self, submission: Submission) -> None:
        super().__init__(problem for each in submission.unread for problem in each.problems)
        self.submission = submission
