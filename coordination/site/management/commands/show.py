from typing import Any

from django.core.management import CommandParser
from django.utils import timezone
from rich.console import Console
from rich.table import Table

from coordination.cases.phrases import day
from coordination.formats.text import one_line
from coordination.requests import conditions
from coordination.requests.lookup import get_request
from coordination.requests.summary import summary
from coordination.site import command


class Command(command.Command):
    help = "Shows one request."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("reference", metavar="REF", help="either Party's reference")
        parser.add_argument("--json", action="store_true", help="print JSON")

    def handle(self, *, reference: str, json: bool, **_: Any) -> None:
        case = get_request(reference)
        if json:
            self.print_json(summary(case))
            return
        console = Console(file=self.stdout._out, markup=False, highlight=False, emoji=False)
        console.print(f"{case}, from {case.sender} to {case.recipient}: {case.get_stage_display().lower()}")
        for hold in {round.hold for round in case.rounds.exclude(hold="")}:
            console.print(str(hold))
        table = Table("Cell", "Status", "Round", "Received", "Last day", "Decided", box=None, pad_edge=False)
        table.columns[0].no_wrap = True
        cells = list(case.cells().select_related("round__request__sender"))
        for cell in cells:
            clock = cell.round.clock
            dates = (cell.round.received_on, clock and clock.last_day, cell.decided_at)
            label = cell.get_status_display()
            status = one_line(f"{label}. {cell.wording}" if cell.wording else label)
            table.add_row(
                cell.ref, status, str(cell.round.number), *(day(when) if when else "" for when in dates)
            )
        console.print(table)
        for cell in (cell for cell in cells if not cell.submitted_id):
            console.print(f"{cell.ref} is not checked. {cell.problem}", soft_wrap=True)
        unmet = conditions.unmet(cells, case.hosted_parties[0], timezone.localdate())
        for cell in (cell for cell in cells if unmet.get(cell.pk)):
            console.print(
                f"{cell.ref} does not meet its conditions. {' '.join(unmet[cell.pk])}", soft_wrap=True
            )
