"""What a database and a backup hold, read without the code under test."""

import gzip
import json

DUMP = """
import base64, json
from django.db.migrations.loader import MigrationLoader
def text(value):
    return base64.b64encode(value).decode() if isinstance(value, bytes | memoryview) else value.isoformat()
def rows(model):
    columns = {field.column: field.attname for field in model._meta.local_concrete_fields}
    found = model._base_manager.order_by("pk").values()
    return [row | {column: row[name] for column, name in columns.items()} for row in found]
print(json.dumps(default=text, obj={
    label: rows(model)
    for model in MigrationLoader(None).project_state().apps.get_models(include_auto_created=True)
    # Earlier backups know a moved model or a renamed field by the name that the database keeps.
    for label in {model._meta.label_lower, model._meta.db_table.replace("_", ".", 1)}
    if not label.startswith("django.")
    if not model._meta.label_lower.startswith(("sessions.", "axes.", "site.heartbeat"))
}))
"""

# Without the order of columns and the names of constraints, which Django looks up when it needs them.
SCHEMA = """
import json
from django.db import connection
def columns(table):
    described = connection.introspection.get_table_description(cursor, table)
    return {c.name: [c.type_code, c.display_size, c.null_ok, c.default, c.collation] for c in described}
def constraints(table):
    found = connection.introspection.get_constraints(cursor, table).values()
    return sorted(json.dumps(each, sort_keys=True) for each in found)
triggers = {
    "sqlite": "SELECT name FROM sqlite_master WHERE type = 'trigger' ORDER BY 1",
    "postgresql": "SELECT tgname FROM pg_trigger WHERE NOT tgisinternal ORDER BY 1",
}
with connection.cursor() as cursor:
    names = connection.introspection.table_names(cursor, include_views=True)
    tables = {table: [columns(table), constraints(table)] for table in names}
    cursor.execute(triggers[connection.vendor])
    print(json.dumps(tables | {"triggers": cursor.fetchall()}))
"""


def manage(installation, *args):
    return installation.run(*args, "--settings=coordination.site.settings", module="django").stdout


def shell(installation, code):
    return manage(installation, "shell", "--verbosity=0", "--command", code)


def in_database(installation):
    return json.loads(shell(installation, DUMP))


def schema_of(installation):
    return json.loads(shell(installation, SCHEMA))


def made_at(file):
    return json.loads(gzip.decompress(file.read_bytes()).splitlines()[0])["made_at"]


def in_backup(file):
    tables = {}
    for record in map(json.loads, gzip.decompress(file.read_bytes()).splitlines()[1:-1]):
        if isinstance(record, dict):
            columns, rows = record["columns"], tables.setdefault(record["table"], [])
        else:
            rows.append(dict(zip(columns, record, strict=True)))
    return tables
