from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser

from coordination.requests import files
from coordination.requests.lookup import get_request
from coordination.site import command


class Command(command.Command):
    help = "Writes one of a request's files, as it was sent."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("reference", metavar="REF", help="either Party's reference")
        parser.add_argument("--format", required=True, choices=files.FORMATS)
        parser.add_argument("--output", required=True, type=Path, metavar="FILE")
        parser.add_argument("--round", type=int, metavar="N", help="by default the latest")

    def handle(self, *, reference: str, format: str, output: Path, round: int | None, **_: Any) -> None:
        case = get_request(reference)
        found = (case.rounds.all() if round is None else case.rounds.filter(number=round)).last()
        if found is None:
            raise CommandError(f"{case} has no round {round}.")
        output.write_bytes(files.export(found, format).data)
