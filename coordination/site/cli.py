"""The `coordination` command. Each of its subcommands is a management command."""

import argparse
import atexit
import gc
import os
import sys
from contextlib import suppress
from importlib import metadata

import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line, load_command_class

from coordination.site import data_folder

SETTINGS = "coordination.site.settings"

# Listed here so that `--help` needs no settings and imports no command.
COMMANDS = {
    "assess": "Check the cells in a table or an ITU notice file",
    "mend": "Give a list free PCIs, and the cheapest changes that meet the levels",
    "measure": "Judge a table of interference readings",
    "init": "Create or upgrade the database, and name the Parties",
    "adduser": "Add a login",
    "allow_passwords": "Make single sign-on optional again",
    "serve": "Run the web application",
    "submit": "Assess a table of cells and queue the request",
    "reply": "Record the neighbour's reply to a request of ours",
    "tick": "Read the mailbox, act on deadlines and send what is queued",
    "receive": "Take in one e-mail message",
    "list": "List the requests",
    "show": "Show one request",
    "review": "Weigh a request to us against our network, and suggest answers",
    "register": "List the cells in the register",
    "export": "Write one of a request's files",
    "backup": "Write everything to one file",
    "restore": "Load a backup",
    "translations": "Correct the Latvian or Estonian wording",
}
# These run without the installation's settings and apps, so they import no model.
STANDALONE = {"assess", "mend", "measure"}


def main(argv: list[str] | None = None) -> None:
    argv = sys.argv[1:] if argv is None else argv
    gc.set_threshold(50_000, 20, 20)  # at Python's default, collecting takes a third of the start-up
    atexit.register(gc.freeze)  # the last collection would go through every module for nothing
    name = _parser().parse_args(argv[:1]).command
    try:
        _set_up(name, argv[1:])
        load_command_class("coordination.site", name).run_from_argv(["coordination", *argv])
        sys.stdout.flush()
    except ImproperlyConfigured as wrong:
        sys.exit(f"Error: {wrong}")
    except KeyboardInterrupt:
        sys.exit(130)
    except BrokenPipeError:
        # The reader has left, as `head` does. Python would complain when it flushes on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def manage() -> None:
    if sys.argv[1:] and sys.argv[1] in COMMANDS:
        return main()
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", SETTINGS)
    try:
        if sys.argv[1:2] in (["migrate"], ["runserver"]):
            data_folder.prepare(settings.HOME, settings.DATABASES["default"])
        execute_from_command_line()
    except ImproperlyConfigured as wrong:
        sys.exit(f"Error: {wrong}")


def version() -> str:
    with suppress(metadata.PackageNotFoundError):
        return metadata.version("coordination")
    return "(not installed)"


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="coordination",
        description="Cross-border coordination of 5G and LTE base stations at 3400-3800 MHz.",
        epilog="`coordination COMMAND --help` explains a command. `coordination serve --demo` shows it all.",
    )
    parser.add_argument("--version", action="version", version=f"coordination {version()}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", title="commands", required=True)
    for name, summary in COMMANDS.items():
        commands.add_parser(name, help=summary)
    return parser


def _set_up(name: str, arguments: list[str]) -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a console's code page may lack Latvian letters
            stream.reconfigure(errors="backslashreplace")
    if settings.configured:
        return
    if name in STANDALONE:
        # Looking for plugins, pydantic would read the metadata of every installed package.
        os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")
        settings.configure(USE_I18N=False, TERRAIN=os.environ.get("COORDINATION_TERRAIN", "").strip())
        return
    if name == "serve" and "--demo" in arguments:
        os.environ["COORDINATION_DEMO"] = "1"
    os.environ["DJANGO_SETTINGS_MODULE"] = SETTINGS
    django.setup()
