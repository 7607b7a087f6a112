from typing import Any

from django.core.management import CommandError

from coordination.site import command, sweep


class Command(command.Command):
    help = "Runs one sweep: reads the mailbox, acts on deadlines and sends what is queued."

    def handle(self, *args: Any, **options: Any) -> None:
        if failed := sweep.run():
            raise CommandError(f"The sweep failed at {', '.join(failed)}. Its other steps were done.")
