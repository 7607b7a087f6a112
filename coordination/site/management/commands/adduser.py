import sys
from getpass import getpass
from typing import Any

from django.core.management import CommandError, CommandParser
from django.utils import timezone

from coordination.arrangement.treaty import signed
from coordination.parties import accounts
from coordination.parties.models import Party, Role
from coordination.site import command


class Command(command.Command):
    help = "Adds a login, and asks for its password."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username", metavar="NAME", help="the name to sign in with")
        parser.add_argument("--party", required=True, type=str.upper, choices=list(signed().parties))
        parser.add_argument("--role", required=True, type=str.lower, choices=Role.values)
        parser.add_argument("--email", default="", help="where the user's warnings go")
        parser.add_argument(
            "--password-stdin", action="store_true", help="read the password from standard input"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        user = accounts.add_user(
            options["username"],
            party=Party.objects.get(code=options["party"]),
            role=options["role"],
            email=options["email"],
            password=sys.stdin.readline().rstrip("\r\n") if options["password_stdin"] else _ask_password(),
            by=None,
            now=timezone.now(),
        )
        self.stdout.write(f"Added {user.username} as {user.role} of {user.party}.")


def _ask_password() -> str:
    if not sys.stdin.isatty():
        raise CommandError("There is no terminal to ask for a password. Use --password-stdin.")
    try:
        password, again = getpass("Password: "), getpass("The same again: ")
    except EOFError:
        raise CommandError("No password was given.") from None
    if password != again:
        raise CommandError("The two passwords differ.")
    return password
