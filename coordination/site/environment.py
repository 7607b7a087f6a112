"""Reads the environment. A wrong variable is named, and its value, which may hold a password, is not."""

import ipaddress
import os
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, urlsplit

import environ
import platformdirs
from django.core.exceptions import ImproperlyConfigured

OIDC = ("OIDC_ISSUER", "OIDC_CLIENT_ID", "OIDC_CLIENT_SECRET")
# The demo must never reach an installation's data or servers.
IGNORED_BY_DEMO = {
    *OIDC,
    "DATABASE_URL",
    "REDIS_URL",
    "EMAIL_URL",
    "IMAP_URL",
    "COORDINATION_URL",
    "SECRET_KEY",
}
LOG_LEVELS = ("DEBUG", "INFO", "WARNING", "ERROR")


def wrong(name: str, remedy: str) -> ImproperlyConfigured:
    return ImproperlyConfigured(f"{name} is wrong: {remedy}")


def is_demo() -> bool:
    return os.environ.get("COORDINATION_DEMO") == "1"


def text(name: str, default: str = "") -> str:
    if is_demo() and name in IGNORED_BY_DEMO:
        return default
    return os.environ.get(name, "").strip() or default


def home() -> Path:
    folder = Path(text("COORDINATION_HOME") or platformdirs.user_data_dir("coordination"))
    folder = folder.expanduser().absolute()
    return folder / "demo" if is_demo() else folder


def url(name: str, schemes: tuple[str, ...], example: str) -> SplitResult | None:
    if not (value := text(name)):
        return None
    remedy = f"write it like {example}, with any @ : / ? or # in a password percent-encoded."
    try:
        parts = urlsplit(value)
        _ = parts.port
    except ValueError:
        raise wrong(name, remedy) from None
    # An unencoded / ? or # ends the host early, and the rest of the password would be taken for a name.
    if parts.scheme not in schemes or "@" in parts.path or parts.fragment or "://" not in value:
        raise wrong(name, remedy)
    return parts


def database(home: Path) -> dict[str, Any]:
    example = "postgres://user:password@host:5432/name"
    config: dict[str, Any] = {"ENGINE": "django.db.backends.sqlite3", "NAME": home / "coordination.sqlite3"}
    if parts := url("DATABASE_URL", ("postgres", "postgresql", "sqlite"), example):
        if not parts.path.strip("/"):
            raise wrong("DATABASE_URL", f"it names no database. Write it like {example}.")
        config = environ.Env.db_url_config(text("DATABASE_URL"))
    if config["ENGINE"].endswith("sqlite3"):
        # Without these, concurrent writers fail with "database is locked".
        options = {"transaction_mode": "IMMEDIATE", "timeout": 60, "init_command": "PRAGMA journal_mode=WAL"}
    else:
        options = {"connect_timeout": 10, "keepalives_idle": 60, "tcp_user_timeout": 120_000}
    return config | {"OPTIONS": options | config.get("OPTIONS", {})}


def redis_url() -> str:
    example = "redis://:password@host:6379/0"
    parts = url("REDIS_URL", ("redis", "rediss"), example)
    if parts and not (parts.hostname and (parts.path.strip("/") or "0").isdecimal()):
        raise wrong("REDIS_URL", f"write it like {example}.")
    return text("REDIS_URL")


def mail_server(name: str, parse: Callable[[str], object]) -> str:
    if value := text(name):
        try:
            parse(value)
        except ValueError as error:
            raise wrong(name, str(error)) from None
    return value


def public_address() -> SplitResult | None:
    example = "https://coordination.example.org"
    parts = url("COORDINATION_URL", ("https", "http"), example)
    if parts and (not parts.hostname or parts.path.strip("/") or parts.query or parts.username):
        raise wrong("COORDINATION_URL", f"give only the scheme, the host and any port, like {example}.")
    return parts


def openid_provider() -> tuple[str, ...]:
    values = tuple(map(text, OIDC))
    if any(values) and not all(values):
        raise wrong(OIDC[values.index("")], f"single sign-on needs all of {', '.join(OIDC)}.")
    parts = url("OIDC_ISSUER", ("https", "http"), "https://login.example.org/realms/office")
    if parts and parts.scheme == "http" and parts.hostname not in ("127.0.0.1", "localhost", "::1"):
        raise wrong("OIDC_ISSUER", "it must begin with https://, unless the provider is on this machine.")
    return values


def proxy() -> str:
    address = text("COORDINATION_PROXY", "127.0.0.1")
    try:
        return address if address == "*" else str(ipaddress.ip_address(address))
    except ValueError:
        raise wrong("COORDINATION_PROXY", "give the proxy's IP address, or * for any.") from None


def map_tile_source() -> list[str]:
    """The tile server as a content security policy names it."""
    example = "https://tiles.example.org/{z}/{x}/{y}.png"
    parts = url("COORDINATION_MAP_TILES", ("https", "http"), example)
    if not parts:
        return []
    host = parts.netloc.replace("{s}.", "*.", 1)
    if not parts.hostname or set(host) & set("{}@;, "):
        raise wrong("COORDINATION_MAP_TILES", f"write it like {example}.")
    return [f"{parts.scheme}://{host}"]


def folder(name: str) -> str:
    if (value := text(name)) and not Path(value).is_dir():
        raise wrong(name, f"{value} is not a folder.")
    return value


def package_folder(name: str) -> Path:
    """Finds an installed package without importing it."""
    spec = find_spec(name)
    if not (spec and spec.origin):
        raise ImproperlyConfigured(f"The package {name} is missing. Install Coordination again.")
    return Path(spec.origin).parent


def secret_key() -> str:
    key = text("SECRET_KEY")
    if key and text("COORDINATION_URL") and (len(key) < 50 or len(set(key)) < 5):
        raise wrong("SECRET_KEY", "a public server needs 50 random characters or more.")
    return key


def whole_number(name: str, default: int) -> int:
    value = text(name, str(default))
    if not value.isdecimal() or not 0 < int(value) <= 1_000_000:
        raise wrong(name, "give a whole number from 1 to 1000000.")
    return int(value)


def log_level() -> str:
    level = text("COORDINATION_LOG_LEVEL", "WARNING" if is_demo() else "INFO").upper()
    if level not in LOG_LEVELS:
        raise wrong("COORDINATION_LOG_LEVEL", f"choose one of {', '.join(LOG_LEVELS)}.")
    return level
