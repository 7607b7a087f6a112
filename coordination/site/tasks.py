from celery import shared_task

from coordination.site import sweep


@shared_task
def run_sweep() -> None:
    sweep.run()


@shared_task
def send_mail() -> None:
    sweep.send_mail()
