from coordination.cases.models.calendar import CalendarLink
from coordination.cases.models.case import Case, Document, Event, Responsibility
from coordination.cases.models.correspondence import Filing, Letter, Unmatched
from coordination.cases.models.doubts import Doubt, Gap, LastSweep, Setback, SkippedNumbers
from coordination.cases.models.request import (
    ADVERSE,
    OUTCOMES,
    Amendment,
    Reply,
    Request,
    RequestedCell,
    Round,
    Stage,
    Status,
)

__all__ = [
    "ADVERSE",
    "OUTCOMES",
    "Amendment",
    "CalendarLink",
    "Case",
    "Document",
    "Doubt",
    "Event",
    "Filing",
    "Gap",
    "LastSweep",
    "Letter",
    "Reply",
    "Request",
    "RequestedCell",
    "Responsibility",
    "Round",
    "Setback",
    "SkippedNumbers",
    "Stage",
    "Status",
    "Unmatched",
]
