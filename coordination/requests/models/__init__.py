from coordination.requests.models.approval import Approval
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
from coordination.requests.models.review import Consultation, RememberedReview, ReviewRun
from coordination.requests.models.sending import Sending

__all__ = [
    "ADVERSE",
    "OUTCOMES",
    "Amendment",
    "Approval",
    "CalendarLink",
    "Consultation",
    "Doubt",
    "Gap",
    "RememberedReview",
    "Reply",
    "Request",
    "RequestedCell",
    "ReviewRun",
    "Round",
    "Sending",
    "Stage",
    "Status",
]
