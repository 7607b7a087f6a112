from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser
from django.utils import timezone

from coordination.applications.export import decision
from coordination.cases import references
from coordination.operators.models import Language
from coordination.requests import files
from coordination.requests.lookup import get_request
from coordination.site import command

DECISION = "decision"


class Command(command.Command):
    help = "Writes one of a request's files, as it was sent, or the decision letter to one operator."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("reference", metavar="REF", help="either Party's reference")
        parser.add_argument("--format", required=True, choices=[*files.FORMATS, DECISION])
        parser.add_argument("--output", required=True, type=Path, metavar="FILE")
        parser.add_argument("--round", type=int, metavar="N", help="by default the latest")
        parser.add_argument("--operator", metavar="NAME", help="to whom the decision letter goes")
        parser.add_argument(
            "--language", choices=Language.values, help="of that letter; by default the operator's"
        )

    def handle(self, *, reference: str, format: str, output: Path, round: int | None, **letter: Any) -> None:
        if format == DECISION:
            if not letter["operator"] or round is not None:
                raise CommandError("--format decision needs --operator, and takes no --round.", returncode=2)
            about = references.find(reference) or get_request(reference)
            output.write_bytes(
                decision(about, letter["operator"], language=letter["language"], now=timezone.now())
            )
            return
        if letter["operator"] or letter["language"]:
            raise CommandError("--operator and --language go with --format decision.", returncode=2)
        case = get_request(reference)
        found = (case.rounds.all() if round is None else case.rounds.filter(number=round)).last()
        if found is None:
            raise CommandError(f"{case} has no round {round}.")
        output.write_bytes(files.export(found, format).data)
