from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser
from django.utils import timezone

from coordination.arrangement.treaty import signed
from coordination.assessments.context import context_on
from coordination.mail import outbox
from coordination.parties.models import Party
from coordination.requests.outgoing.submission import submit_cells
from coordination.site import command
from coordination.site.cell_file import (
    add_reading_options,
    each_warning_once,
    how_it_was_read,
    read_cell_file,
)


class Command(command.Command):
    help = "Assesses, stores and queues a request. Prints its reference, or nothing if no cell needs one."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="a cell table or an ITU notice file")
        parser.add_argument("--from", dest="code", required=True, type=str.upper, choices=signed().parties)
        parser.add_argument("--reason", default="", help="why cells with a PCI violation are sent regardless")
        add_reading_options(parser, meaning="Jauda=eirp (dBm/MHz)", value="technology=NR")

    def handle(self, *, file: Path, code: str, reason: str, **options: Any) -> None:
        party = Party.objects.filter(code=code, hosted=True).first()
        if party is None:
            raise CommandError(f"{code} is not hosted on this installation, so it cannot send from here.")
        cells = read_cell_file(file, context_on(timezone.localdate()), options)
        if account := how_it_was_read(cells.account):
            self.stderr.write(account, str)
        for warning in (
            *cells.warnings,
            *each_warning_once([(each.ref, each.warnings) for each in cells.entries]),
        ):
            self.warn(warning)
        round = submit_cells(
            party, cells, name=file.name, reason=reason, by=None, now=timezone.now(), caution=self.warn
        )
        if round is None:
            self.stderr.write("No cell needs a new request. The register is up to date.", str)
            return
        if not (round.request.recipient.hosted or outbox.configured()):
            self.warn("EMAIL_URL is not set. Unless the sweep has it, send the request from its page.")
        self.stdout.write(round.request.reference)
