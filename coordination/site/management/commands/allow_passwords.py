from typing import Any

from django.core.management import CommandParser
from django.utils import timezone

from coordination.arrangement.treaty import signed
from coordination.parties import single_sign_on
from coordination.parties.models import Party
from coordination.site import command


class Command(command.Command):
    help = "Makes single sign-on optional, as a way back in when the provider fails."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--party", required=True, type=str.upper, choices=list(signed().parties))

    def handle(self, *args: Any, **options: Any) -> None:
        party = Party.objects.get(code=options["party"])
        single_sign_on.require(party, False, by=None, now=timezone.now())
        self.stdout.write(f"The users of {party} may sign in with their passwords.")
