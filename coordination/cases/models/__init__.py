from coordination.cases.models.case import Case, Document, Event, Responsibility
from coordination.cases.models.correspondence import Filing, Letter, Unmatched
from coordination.cases.models.system_clock import Confirmable, LastSweep, Setback, SkippedNumbers

__all__ = [
    "Case",
    "Confirmable",
    "Document",
    "Event",
    "Filing",
    "LastSweep",
    "Letter",
    "Responsibility",
    "Setback",
    "SkippedNumbers",
    "Unmatched",
]
