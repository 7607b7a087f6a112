from typing import Any

from django.core.management import CommandParser
from rich.console import Console
from rich.table import Table

from coordination.cases.phrases import day
from coordination.requests.models import Request, Status
from coordination.requests.summary import summaries
from coordination.site import command


class Command(command.Command):
    help = "Lists the requests, oldest first."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--json", action="store_true", help="print JSON")

    def handle(self, *, json: bool, **_: Any) -> None:
        cases = Request.objects.order_by("pk")
        if json:
            self.print_json({"requests": summaries(cases)})
            return
        table = Table("Reference", "To", "Stage", "Received", "Last day", "Cells", box=None, pad_edge=False)
        table.columns[0].no_wrap = True
        for case in cases:
            dates = (day(when) if when else "" for when in (case.received_on, case.last_day))
            counts = ", ".join(
                f"{count} {Status(status).label.lower()}" for status, count in case.counts.items()
            )
            table.add_row(case.reference, case.recipient_id, str(case.get_stage_display()), *dates, counts)
        Console(file=self.stdout._out).print(table)
