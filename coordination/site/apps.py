from importlib import import_module

from django.apps import AppConfig
from django.conf import settings


class SiteConfig(AppConfig):
    name = "coordination.site"

    def ready(self) -> None:
        if settings.REDIS_URL:
            import_module("coordination.site.celery")  # binds every `shared_task` to Redis
