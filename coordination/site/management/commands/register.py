from typing import Any

from django.core.management import CommandError, CommandParser
from django.utils import timezone
from rich.console import Console
from rich.table import Table
from rich.text import Text

from coordination.arrangement.treaty import signed
from coordination.parties.models import Party
from coordination.register import listing
from coordination.register.conditions import unmet_among
from coordination.site import command


class Command(command.Command):
    help = "Lists the cells in a Party's register, by country and ref."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--json", action="store_true", help="print JSON")
        parser.add_argument(
            "--party", type=str.upper, choices=signed().parties, help="needed only where both are hosted"
        )

    def handle(self, *, json: bool, party: str | None, **_: Any) -> None:
        cells = listing.register_of(_keeper(party))
        if json:
            loaded = listing.with_results(cells).iterator(chunk_size=500)
            self.print_json({"cells": [listing.cell_json(cell) for cell in loaded]})
            return
        unmet = unmet_among(cells, timezone.localdate())
        table = Table(
            "Country", "Ref", "Given as", "Operator", "Standing", "Request", box=None, pad_edge=False
        )
        table.columns[1].no_wrap = table.columns[2].no_wrap = table.columns[5].no_wrap = True
        for cell in cells:
            given = cell.given_ref if cell.given_ref != cell.ref else ""
            standing = "Conditions not met" if cell.pk in unmet else str(cell.get_standing_display())
            table.add_row(
                *map(Text, (cell.country, cell.ref, given, cell.operator, standing, cell.reference))
            )
        Console(file=self.stdout._out).print(table)


def _keeper(code: str | None) -> Party:
    hosted = {party.code: party for party in Party.objects.filter(hosted=True)}
    if code is None and len(hosted) == 1:
        return hosted.popitem()[1]
    if code is None:
        raise CommandError("Both Parties are hosted here. Say whose register with --party.", returncode=2)
    if code not in hosted:
        raise CommandError(f"{code} is not hosted on this installation, so it has no register here.")
    return hosted[code]
