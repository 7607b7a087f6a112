from django.apps import AppConfig


class CasesConfig(AppConfig):
    name = "coordination.cases"

    def ready(self) -> None:
        from coordination.cases import receivers  # noqa: F401  # they register on import
