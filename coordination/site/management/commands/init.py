from argparse import ArgumentTypeError
from typing import Any

from django.conf import settings
from django.core.management import CommandError, CommandParser
from django.utils import timezone

from coordination.arrangement.treaty import signed
from coordination.parties import administrations
from coordination.site import command, database, sweep, upgrades


def party_address(text: str) -> tuple[str, str]:
    code, equals, address = text.partition("=")
    if not equals or code.upper() not in signed().parties:
        raise ArgumentTypeError(f"write PARTY=ADDRESS, where PARTY is {' or '.join(signed().parties)}")
    return code.upper(), address


class Command(command.Command):
    help = "Creates or upgrades the database. Safe to run again: what is not given stays as it was."
    needs_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--host",
            action="append",
            default=[],
            type=str.upper,
            choices=list(signed().parties),
            help="a Party whose staff sign in here; repeat it to host both",
        )
        parser.add_argument(
            "--address",
            action="append",
            default=[],
            type=party_address,
            metavar="PARTY=ADDRESS",
            help="a Party's e-mail address; repeat it for more. A hosted Party's first is its sender",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        addresses: dict[str, list[str]] = {}
        for code, address in options["address"]:
            addresses.setdefault(code, []).extend(administrations.clean_addresses([address]))
        if not options["host"] and not database.is_initialised():
            raise CommandError(
                "A new installation needs --host, to say whose staff sign in here.", returncode=2
            )
        database.upgrade()
        str(settings.SECRET_KEY)  # made now, by the account that owns the data
        parties = administrations.set_up(options["host"], addresses, timezone.now())
        if not sweep.finish_upgrade():
            self.warn(upgrades.UNFINISHED)
        self.stdout.write(f"The database {database.name()} is ready.")
        for party in parties:
            how = "hosted here" if party.hosted else "reached by e-mail"
            self.stdout.write(f"{party.code} is {how}: {', '.join(party.addresses) or 'no address'}")
            if not party.addresses:
                self.warn(f"{party} has no address yet. Give it one with --address {party.code}=ADDRESS.")
