from coordination.requests.models.calendar import CalendarLink
from coordination.requests.models.doubts import Doubt, Gap
from coordination.requests.models.request import (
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
    "Doubt",
    "Gap",
    "Reply",
    "Request",
    "RequestedCell",
    "Round",
    "Stage",
    "Status",
]
