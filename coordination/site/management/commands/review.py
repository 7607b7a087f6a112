from typing import Any

from django.core.management import CommandError, CommandParser
from django.utils import timezone

from coordination.formats.text import one_line
from coordination.requests.lookup import get_request
from coordination.requests.review import background, reviews
from coordination.site import command


class Command(command.Command):
    help = (
        "For a request to us: each cell's effect on our network, and a suggested answer. It answers nothing."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("reference", metavar="REF", help="either Party's reference")
        parser.add_argument("--json", action="store_true", help="print JSON")

    def handle(self, *, reference: str, json: bool, **_: Any) -> None:
        case = get_request(reference)
        if not case.recipient.hosted:
            raise CommandError(f"{case} is a request of ours. Only a request to us can be reviewed.")
        rows = background.whole(case, timezone.now()).rows()
        if json:
            self.print_json(reviews.as_json(rows))
            return
        for row in rows:
            self.stdout.write("\n  ".join(map(one_line, _lines(row))))


def _lines(row: reviews.Row) -> list[str]:
    effects, suggestion = row.review.effects, row.review.suggestion
    lines = [f"{row.cell.ref} ({row.cell.get_status_display().lower()})"]
    if effects:
        towns = f", with {', '.join(effects.towns)}" if effects.towns else ""
        lines.append(f"Reaches {effects.reach_km2:.1f} km² of our land{towns}.")
        for own in (*effects.affected, *effects.exposed):
            line = f"{own.ref}: the stronger in {own.share:.1%} of its service area"
            if own.colliding_pcis:
                line += f"; collides on PCI {', '.join(map(str, own.colliding_pcis))}"
            if own.antenna_dbuv_m is not None:
                line += f"; {own.antenna_dbuv_m:.1f} dB(µV/m) at its antenna"
            lines.append(f"{line}.")
    return [*lines, f"Suggested: {suggestion.decision().sentence}", f"Why: {suggestion.reason}"]
