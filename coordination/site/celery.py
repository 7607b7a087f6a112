"""The Celery application: `celery -A coordination.site worker`, and `celery -A coordination.site beat`.

Redis only carries prompts to look at the database, so losing it loses nothing.
"""

import os
from datetime import UTC, datetime

from celery import Celery
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "coordination.site.settings")
if not settings.REDIS_URL:
    raise ImproperlyConfigured("REDIS_URL is not set. Celery needs it; without it, `serve` does the work.")

app = Celery("coordination", include=["coordination.site.tasks"])
app.conf.update(
    broker_url=settings.REDIS_URL,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    broker_connection_timeout=2,
    broker_transport_options={"socket_connect_timeout": 2, "socket_timeout": 5},
    task_publish_retry_policy={"max_retries": 1},
    task_default_queue="coordination",
    task_ignore_result=True,
    worker_prefetch_multiplier=1,
    worker_hijack_root_logger=False,
    beat_scheduler="celery.beat:Scheduler",  # one fixed entry needs no file
    beat_schedule={
        "sweep": {
            "task": "coordination.site.tasks.run_sweep",
            "schedule": settings.SWEEP_INTERVAL_S,
            "last_run_at": datetime.fromtimestamp(0, UTC),  # so the first is due at once
        }
    },
)
app.autodiscover_tasks(["coordination.drafts", "coordination.requests"])
app.set_default()
