from django.apps import AppConfig


class InterferenceConfig(AppConfig):
    name = "coordination.interference"

    def ready(self) -> None:
        from coordination.cases import filing
        from coordination.interference import incoming, letters  # noqa: F401  # letters register on import

        filing.openers.append(incoming.open_from_mail)
