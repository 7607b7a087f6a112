import sys
from argparse import ArgumentTypeError
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser
from django.utils import timezone

from coordination.arrangement.treaty import signed
from coordination.cases import filing
from coordination.mail import inbox
from coordination.site import command

_AHEAD_AT_MOST = timedelta(minutes=5)  # for `--arrived`, since the mail server's clock may run ahead of ours


def moment(text: str) -> datetime:
    try:
        parsed = datetime.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f"“{text}” is not a time such as 2027-01-11T09:30+02:00") from None
    if parsed.year < signed().in_force_from.year:
        raise ArgumentTypeError(f"“{text}” is before the Arrangement was signed")
    return parsed if parsed.tzinfo else timezone.make_aware(parsed)


class Command(command.Command):
    help = "Takes in one e-mail message and files it."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "file", metavar="FILE", help="an .eml or Outlook .msg file, or - for standard input"
        )
        parser.add_argument(
            "--arrived",
            metavar="TIME",
            type=moment,
            help="when it reached our mail server, in ISO 8601; local time without an offset; now by default",
        )

    def handle(self, *, file: str, arrived: datetime | None, **options: Any) -> None:
        raw = sys.stdin.buffer.read() if file == "-" else Path(file).read_bytes()
        now = timezone.now()
        if not raw.strip():
            raise CommandError("The message is empty.")
        if arrived and arrived > now + _AHEAD_AT_MOST:
            raise CommandError("--arrived is in the future.")
        message = inbox.receive(raw, arrived_at=arrived or now, now=now, by_hand=True)
        filing.file_new(now)
        if message.problem:
            self.warn(message.problem)
        message.refresh_from_db(fields=["state"])
        self.stdout.write(f"{message.get_nature_display()}: {message.get_state_display().lower()}.")
