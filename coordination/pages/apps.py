from django.apps import AppConfig

from coordination.pages.language import ActiveLanguage
from coordination.words import language


class PagesConfig(AppConfig):
    name = "coordination.pages"

    def ready(self) -> None:
        language.use(ActiveLanguage())
