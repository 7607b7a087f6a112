from django.apps import AppConfig
from django.db.models.signals import post_save


class ApplicationsConfig(AppConfig):
    name = "coordination.applications"

    def ready(self) -> None:
        from coordination.applications import receivers
        from coordination.drafts.models import Draft

        post_save.connect(receivers.draft_saved, Draft)
