from typing import Any

from django.core.management.commands import migrate

from coordination.site import schema

_NOT_TO_THE_END = ("app_label", "fake", "fake_initial", "plan", "check_unapplied", "prune")


class Command(migrate.Command):
    """Django's own, except that a new database gets today's tables in one step."""

    def handle(self, *args: Any, **options: Any) -> None:
        if not any(options[name] for name in _NOT_TO_THE_END):
            schema.create_tables_if_new()
        super().handle(*args, **options)
