"""From the database to a backup and back.

Both directions take their models from the migrations that the data was written under, never from today's
code. So a new table needs no change here, and an old backup is loaded into the tables of its own release
and then migrated like any database.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from django.apps import apps
from django.conf import settings
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.migrations.loader import MigrationLoader
from django.db.models import BinaryField, Field, JSONField

from coordination.cases.models import Case
from coordination.formats.problems import BadInput
from coordination.requests.clock import gaps
from coordination.site import cli, data_folder, database, schema
from coordination.site.backups import archive

# A restored installation has nobody signed in or locked out, and has not swept yet.
LEFT_OUT = ("sessions.", "axes.", "site.heartbeat")


class Restored(NamedTuple):
    made_at: datetime
    leaves_a_gap: bool


def back_up(path: Path, now: datetime) -> None:
    database.require_initialised()
    with _snapshot():
        database.pending_migrations()  # refuses tables that this release does not know
        loader = MigrationLoader(connection)
        applied = sorted(set(loader.applied_migrations) & set(loader.graph.nodes))
        header = {"release": cli.version(), "made_at": now, "migrations": applied}
        archive.write(path, header, _records(schema.models_after(applied)))


def restore(path: Path, *, replace: bool, now: datetime) -> Restored:
    """All in one transaction, so a failure leaves what was there."""
    header = archive.check(path)
    migrations = [(app, name) for app, name in header["migrations"]]
    if not set(migrations) <= set(MigrationLoader(None).graph.nodes):
        raise archive.later_release(path, header)
    data_folder.prepare(settings.HOME, connection.settings_dict)
    # SQLite alters tables inside a transaction only if its foreign keys were switched off before it.
    with connection.constraint_checks_disabled(), transaction.atomic():
        if not replace and database.is_initialised():
            raise BadInput(f"The database {database.name()} has data. Add --replace to overwrite all of it.")
        overwritten = _references()
        _drop_tables()
        _load(archive.read(path), schema.create_tables(migrations))
        _check_foreign_keys()
        database.upgrade()
        made_at = datetime.fromisoformat(header["made_at"])
        return Restored(made_at, gaps.open_after_restore(made_at, now, overwritten=overwritten))


def _references() -> list[str]:
    """Those in the database that is about to be replaced, whichever release wrote it."""
    if Case._meta.db_table not in database.tables():
        return []
    return list(Case.objects.values_list("reference", flat=True))


@contextmanager
def _snapshot() -> Iterator[None]:
    """Every read sees one moment, and no writer has to wait."""
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("BEGIN DEFERRED")  # `atomic` would take the write lock
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")
        else:
            with transaction.atomic():
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
                yield


def _records(models: schema.Models) -> Iterator[object]:
    for label, model in sorted(models.items()):
        if not label.startswith(LEFT_OUT):
            fields = model._meta.local_concrete_fields
            columns = [field.attname for field in fields]
            yield {"table": label, "columns": columns}
            yield from model._base_manager.order_by("pk").values_list(*columns).iterator(_batch_size(fields))


def _batch_size(fields: Any) -> int:
    return 5 if any(isinstance(field, BinaryField) for field in fields) else 200


def _drop_tables() -> None:
    ours = ("django_", *(f"{app.label}_" for app in apps.get_app_configs()))
    cascade = "" if connection.vendor == "sqlite" else "CASCADE"
    with connection.cursor() as cursor:
        for table in database.tables():
            if table.startswith(ours):
                cursor.execute(f"DROP TABLE {connection.ops.quote_name(table)} {cascade}")


def _load(records: Iterator[Any], models: schema.Models) -> None:
    # Plain INSERTs, since saving a model would touch `auto_now` fields.
    quote = connection.ops.quote_name
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SET CONSTRAINTS ALL DEFERRED")  # adding a foreign key made it immediate
        for record in records:
            if isinstance(record, dict):
                meta = models[record["table"]]._meta
                by_name = {field.attname: field for field in meta.local_concrete_fields}
                fields = [by_name[column] for column in record["columns"]]
                names, slots = (
                    ", ".join(quote(str(f.column)) for f in fields),
                    ", ".join(["%s"] * len(fields)),
                )
                insert = f"INSERT INTO {quote(meta.db_table)} ({names}) VALUES ({slots})"
                cursor.execute(f"DELETE FROM {quote(meta.db_table)}")  # a migration may have added rows
            else:
                cursor.execute(insert, [_stored(*pair) for pair in zip(fields, record, strict=True)])
        for statement in connection.ops.sequence_reset_sql(no_style(), list(models.values())):
            cursor.execute(statement)


def _check_foreign_keys() -> None:
    connection.check_constraints()
    if connection.vendor == "postgresql":
        # A migration that updates these rows must leave no check pending, or their table cannot be altered.
        with connection.cursor() as cursor:
            cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")


def _stored(field: Field, value: object) -> Any:
    if value is None and isinstance(field, JSONField) and not field.null:
        return field.get_db_prep_value(None, connection)  # JSON's null, not SQL's
    return None if value is None else field.get_db_prep_save(field.to_python(value), connection)
