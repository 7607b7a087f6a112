"""Where a Celery worker looks for this package's tasks."""

from coordination.requests.outgoing.background import send_draft
from coordination.requests.review.background import review_part

__all__ = ["review_part", "send_draft"]
