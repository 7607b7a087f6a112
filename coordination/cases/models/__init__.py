from coordination.cases.models.case import Case, Document, Event, ReservedReference, Responsibility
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
    "ReservedReference",
    "Responsibility",
    "Setback",
    "SkippedNumbers",
    "Unmatched",
]
