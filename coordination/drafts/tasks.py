"""Where a Celery worker looks for this package's tasks."""

from coordination.drafts.background import check_chunk

__all__ = ["check_chunk"]
