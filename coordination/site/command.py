"""What every command shares: a clear message and status 1 where Django would give a traceback."""

import argparse
import json
import sys
from collections.abc import Iterable
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError, CommandParser
from django.db import Error as DatabaseError
from pydantic_core import to_json

from coordination.formats.problems import BadInput
from coordination.site import database


class Command(BaseCommand):
    requires_system_checks: list[str] = []
    suppressed_base_arguments = {
        "--version",
        "--verbosity",
        "--settings",
        "--pythonpath",
        "--traceback",
        "--no-color",
        "--force-color",
    }
    needs_database = True
    """Whether the database must be there and up to date before `handle` runs."""

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        return super().create_parser(
            prog_name, subcommand, allow_abbrev=False, formatter_class=argparse.HelpFormatter, **kwargs
        )

    def run_from_argv(self, argv: list[str]) -> None:
        self._called_from_command_line = True
        options = vars(self.create_parser(*argv[:2]).parse_args(argv[2:]))
        try:
            self.execute(**options)
        except CommandError as error:
            if options["traceback"]:
                raise
            self.stderr.write(f"Error: {error}")
            sys.exit(error.returncode)
        finally:
            database.close()

    def execute(self, *args: Any, **options: Any) -> str | None:
        try:
            if self.needs_database:
                database.require_ready()
            return super().execute(*args, **options)
        except BadInput as bad:
            raise CommandError(str(bad)) from bad
        except ValidationError as refusal:
            raise CommandError("\n".join(refusal.messages)) from refusal
        except DatabaseError as error:
            raise CommandError(database.explain(error)) from error
        except UnicodeError as error:
            raise CommandError(f"Some of the input is not valid {error.args[0]} text.") from error
        except BrokenPipeError:
            raise
        except OSError as error:
            cause = error.strerror or str(error)
            raise CommandError(f"{error.filename}: {cause}." if error.filename else f"{cause}.") from error

    def print_json(self, value: object) -> None:
        """Dates and times are written in ISO 8601. All of it is ASCII, which no console can spoil."""
        self.stdout.write(json.dumps(value, indent=2, allow_nan=False, default=lambda when: when.isoformat()))

    def print_json_list(self, name: str, items: Iterable[str]) -> None:
        """`print_json({name: [*items]})` for a long list, whose items come from `json_item`."""
        self.stdout.write(f'{{\n  "{name}": [', ending="")
        comma = ""
        for item in items:
            self.stdout.write(comma + f"\n{item}".replace("\n", "\n    "), ending="")
            comma = ","
        self.stdout.write("\n  ]\n}" if comma else "]\n}")

    def warn(self, text: object) -> None:
        self.stderr.write(f"Warning: {text}", self.style.WARNING)


def json_item(value: object) -> str:
    return to_json(value, indent=2, ensure_ascii=True).decode()
