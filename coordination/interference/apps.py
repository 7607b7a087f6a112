from django.apps import AppConfig


class InterferenceConfig(AppConfig):
    name = "coordination.interference"

    def ready(self) -> None:
        from coordination.cases import evidence, filing
        from coordination.cases.models import Case
        from coordination.interference import incoming, outcome

        filing.openers.append(incoming.open_from_mail)
        evidence.outcomes[Case.Kind.COMPLAINT] = outcome.write
