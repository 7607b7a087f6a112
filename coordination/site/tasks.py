from celery import shared_task
from django.utils import timezone

from coordination.site import sweep


@shared_task
def run_sweep() -> None:
    # A worker that returns after a week finds ten thousand of these. Celery's `expires` would thin them
    # too, but discards every one if beat's clock is behind the worker's.
    if not sweep.has_just_run(timezone.now()):
        sweep.run()


@shared_task
def send_mail() -> None:
    sweep.send_mail()
