import os
import socket
from argparse import ArgumentTypeError
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.core.handlers.wsgi import WSGIHandler
from django.core.management import CommandError, CommandParser
from django.utils import timezone
from waitress.server import create_server

from coordination.site import command, database, demo, demo_folder, threads, web_server


def port_number(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise ArgumentTypeError("a port is a number from 0 to 65535")
    return int(text)


class Command(command.Command):
    help = "Runs the web application. Without REDIS_URL it also runs the sweep every minute."
    needs_database = False  # the demo makes its own

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--demo", action="store_true", help="use example data in a folder of its own, and send no mail"
        )
        parser.add_argument("--port", type=port_number, default=8000, help="8000 by default; 0 takes any")
        parser.add_argument("--bind", default="127.0.0.1", metavar="ADDRESS", help="127.0.0.1 by default")

    def handle(self, *args: Any, **options: Any) -> None:
        with _listen(options["bind"], options["port"]) as listener:
            if options["demo"] and not demo_folder.is_ready():
                self.stderr.write("Making the demo's data…", str)
                demo_folder.build(timezone.now())
            database.require_ready()
            database.close()
            str(settings.SECRET_KEY)  # an unreadable key stops the start, not the first login
            server = create_server(WSGIHandler(), sockets=[listener], threads=8, **_proxy())
            stopping = web_server.stop_signal()
            with suppress(KeyboardInterrupt), threads.running():
                self._announce(listener, with_logins=options["demo"])
                web_server.run(server, stopping)

    def _announce(self, listener: socket.socket, with_logins: bool) -> None:
        host, port = listener.getsockname()[:2]
        host = {"0.0.0.0": "127.0.0.1", "::": "[::1]", "::1": "[::1]"}.get(host, host)
        lines = [f"Coordination is running at http://{host}:{port}/ (Ctrl+C stops it)."]
        if with_logins:
            lines += [f"Logins: {', '.join(demo.LOGINS)}", f"Password: {demo.PASSWORD}"]
        self.stdout.write("\n".join(lines))
        self.stdout.flush()


def _listen(address: str, port: int) -> socket.socket:
    try:
        return socket.create_server(
            (address, port), family=socket.AF_INET6 if ":" in address else socket.AF_INET
        )
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else "Unknown address"
        raise CommandError(
            f"Cannot listen on port {port} of {address}: {cause}. Choose another with --port or --bind."
        ) from error


def _proxy() -> dict[str, Any]:
    """Behind a TLS proxy, it alone says who the client is and whether the client used TLS."""
    if not settings.BASE_URL.startswith("https:"):
        return {}
    return {
        "url_scheme": "https",
        "trusted_proxy": settings.PROXY,
        "trusted_proxy_headers": {"x-forwarded-for", "x-forwarded-proto"},
    }
