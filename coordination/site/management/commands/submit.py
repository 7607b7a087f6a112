from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser
from django.utils import timezone

from coordination.arrangement.treaty import signed
from coordination.assessments.context import context_on
from coordination.mail import outbox
from coordination.parties.models import Party
from coordination.requests.approvals import AwaitsApproval
from coordination.requests.outgoing.submission import SubmitResult, submit_cells
from coordination.site import command
from coordination.site.cell_file import (
    add_reading_options,
    each_warning_once,
    how_it_was_read,
    read_cell_file,
)

AWAITS_APPROVAL = 3


class Command(command.Command):
    help = "Assesses, stores and queues a request. Prints its reference, or nothing if no cell needs one."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="a cell table or an ITU notice file")
        parser.add_argument("--from", dest="code", required=True, type=str.upper, choices=signed().parties)
        parser.add_argument("--reason", default="", help="why cells with a PCI violation are sent regardless")
        parser.add_argument(
            "--parts",
            action="store_true",
            help="send a list too large for one message as several requests, and print each reference",
        )
        add_reading_options(parser, meaning="Jauda=eirp (dBm/MHz)", value="technology=NR")

    def handle(self, *, file: Path, code: str, reason: str, parts: bool, **options: Any) -> None:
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
        done: list[SubmitResult] = []
        now = timezone.now()
        try:
            submit_cells(
                party,
                cells,
                name=file.name,
                reason=reason,
                in_parts=parts,
                by=None,
                now=now,
                then=done.append,
            )
        except AwaitsApproval as waiting:
            # Status 0 without a reference would mean that no cell needs coordination.
            raise CommandError(waiting.message, returncode=AWAITS_APPROVAL) from waiting
        if not done:
            raise CommandError("An officer sent this list from its draft meanwhile. See `coordination list`.")
        self.report(done[0], party)

    def report(self, outcome: SubmitResult, party: Party) -> None:
        for warning in outcome.warnings:
            self.warn(warning)
        if any(warning.kind == "submission.too_large" for warning in outcome.warnings):
            self.warn("If it bounces, submit the list again with --parts.")
        if not outcome.rounds:
            self.stderr.write("No cell needs a new request. The register is up to date.", str)
        elif not (party.neighbour().hosted or outbox.configured()):
            self.warn("EMAIL_URL is not set. Unless the sweep has it, send the request from its page.")
        for round in outcome.rounds:
            self.stdout.write(round.request.reference)
