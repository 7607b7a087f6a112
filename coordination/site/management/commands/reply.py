from datetime import date
from typing import Any

from django.core.management import CommandError, CommandParser
from django.utils import timezone

from coordination.formats.problems import BadInput
from coordination.formats.reply.conditions import LIMITS, read_limits
from coordination.formats.values import day
from coordination.requests import conditions, replies
from coordination.requests.lookup import get_request
from coordination.requests.models import OUTCOMES, Status
from coordination.site import command


class Command(command.Command):
    help = "Records the reply to a request of ours from a Party that is not hosted."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("reference", metavar="REF", help="the request's reference")
        parser.add_argument("--outcome", required=True, choices=[outcome.value for outcome in OUTCOMES])
        parser.add_argument(
            "--cell",
            dest="refs",
            action="append",
            default=[],
            metavar="REF",
            help="a cell that it answers (repeatable; by default every waiting cell)",
        )
        parser.add_argument("--text", default="", help="the conditions, the reason or the question")
        parser.add_argument(
            "--received", metavar="DATE", help="the day on which it arrived (by default today)"
        )
        limits = parser.add_argument_group("limits of agreed_with_conditions, which are checked")
        for limit in LIMITS:
            described = f"{limit.heading}. {limit.help}"
            limits.add_argument(_option(limit.name), default="", metavar="VALUE", help=described)

    def handle(self, *, reference: str, refs: list[str], received: str | None, **options: Any) -> None:
        case, now = get_request(reference), timezone.now()
        today = timezone.localdate(now)
        try:
            limits = read_limits({limit.name: options[limit.name] for limit in LIMITS})
        except BadInput as bad:
            raise CommandError("\n".join(f"{_option(p.column)}: {p.message}" for p in bad.problems)) from bad
        decision = replies.Decision(options["outcome"], options["text"], limits)
        received_on = today if received is None else _day(received)
        cells = replies.record_for(case, refs, decision, received_on=received_on, by=None, now=now)
        if decision.outcome == Status.AGREED_WITH_CONDITIONS and not limits:
            self.warn("Conditions in text are not checked. Give each limit with its option, as --help lists.")
        unmet = conditions.unmet(cells, case.sender, today)
        for cell in cells:
            if cell.replies.latest("pk").late:
                self.warn(f"The reply for {cell.ref} came after the last day, and undoes nothing.")
            elif unmet.get(cell.pk):
                self.warn(f"{cell.ref} does not meet its conditions. {' '.join(unmet[cell.pk])}")


def _option(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _day(text: str) -> date:
    try:
        return day(text)
    except ValueError as error:
        raise CommandError(f"--received: {error}") from None
