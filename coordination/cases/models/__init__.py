from coordination.cases.models.calendar import CalendarLink
from coordination.cases.models.case import Case, Document, Event, Responsibility
from coordination.cases.models.correspondence import Filing, Letter, Unmatched
from coordination.cases.models.request import (
    OUTCOMES,
    SETBACKS,
    Amendment,
    Reply,
    Request,
    RequestedCell,
    Round,
    Stage,
    Status,
)

__all__ = [
    "OUTCOMES",
    "SETBACKS",
    "Amendment",
    "CalendarLink",
    "Case",
    "Document",
    "Event",
    "Filing",
    "Letter",
    "Reply",
    "Request",
    "RequestedCell",
    "Responsibility",
    "Round",
    "Stage",
    "Status",
    "Unmatched",
]
