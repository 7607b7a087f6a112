from django.apps import AppConfig


class CasesConfig(AppConfig):
    name = "coordination.cases"

    def ready(self) -> None:
        from coordination.cases import receivers
        from coordination.mail import signals

        signals.changed.connect(receivers.letter_changed)
        signals.redated.connect(receivers.message_redated)
