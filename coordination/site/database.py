"""Whether the database is there, and of this release."""

from pathlib import Path

from django.apps import apps
from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import connection, connections

from coordination.arrangement.treaty import signed
from coordination.site import data_folder


def name() -> str:
    """Where the database is, without its password."""
    config = connection.settings_dict
    if connection.vendor == "sqlite":
        return str(config["NAME"])
    return f"“{config['NAME']}” on {config['HOST'] or 'this machine'} (DATABASE_URL)"


def explain(error: Exception) -> str:
    cause = str(error).strip().partition("\n")[0]
    return f"The database {name()} cannot be used: {cause}"


def tables() -> list[str]:
    if connection.vendor == "sqlite" and not Path(connection.settings_dict["NAME"]).exists():
        return []  # connecting would create the file
    return connection.introspection.table_names()


def is_initialised() -> bool:
    party = apps.get_model("parties", "Party")
    return party._meta.db_table in tables() and party._default_manager.exists()


def require_initialised() -> None:
    if not is_initialised():
        ours, _theirs = codes = tuple(signed().parties)
        addresses = " ".join(f"--address {code}=coordination@{code.lower()}.example" for code in codes)
        raise CommandError(
            f"The database {name()} has not been set up. Run these, with your own Party and addresses:\n\n"
            f"  coordination init --host {ours} {addresses}\n"
            f"  coordination adduser NAME --party {ours} --role admin\n"
            "  coordination serve\n\n"
            "Or try `coordination serve --demo`, which needs none of them."
        )


def require_ready() -> None:
    require_initialised()
    if pending_migrations():
        raise CommandError(
            f"The database {name()} is of an earlier release. Run `coordination init` to upgrade it."
        )


def upgrade() -> None:
    data_folder.prepare(settings.HOME, connection.settings_dict)
    if pending_migrations():
        call_command("migrate", interactive=False, verbosity=0, skip_checks=True)


def close() -> None:
    if apps.ready:
        connections.close_all()


def pending_migrations() -> set[tuple[str, str]]:
    from django.db.migrations.loader import MigrationLoader  # which loads the ORM, and `assess` needs none

    loader = MigrationLoader(connection)
    applied, known = set(loader.applied_migrations), set(loader.disk_migrations)
    if any(app in loader.migrated_apps for app, _ in applied - known):
        raise CommandError(
            f"The database {name()} is of a later release than this one. Install that release."
        )
    return set(loader.graph.nodes) - applied
