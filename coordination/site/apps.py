from importlib import import_module

from django.apps import AppConfig
from django.conf import settings

from coordination.mail.servers import parse_imap, parse_smtp
from coordination.site.environment import wrong


class SiteConfig(AppConfig):
    name = "coordination.site"

    def ready(self) -> None:
        for name, parse in (("EMAIL_URL", parse_smtp), ("IMAP_URL", parse_imap)):
            if url := getattr(settings, name):
                try:
                    parse(url)
                except ValueError as error:
                    raise wrong(name, str(error)) from None
        if settings.REDIS_URL:
            import_module("coordination.site.celery")  # binds every `shared_task` to Redis
