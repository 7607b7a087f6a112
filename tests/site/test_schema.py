"""backups/test_releases.py holds a new database's tables against those that the migrations make."""

from django.core.management import call_command
from django.db import connection
from django.db.migrations import RunPython, RunSQL, SeparateDatabaseAndState
from django.db.migrations.loader import MigrationLoader

from coordination.site import schema

# A new database runs no migration, so each that has code of its own must do nothing to empty tables.
IDLE_ON_EMPTY_TABLES = {
    ("auth", "0011_update_proxy_permissions"),
    ("axes", "0007_alter_accessattempt_unique_together"),
    ("contenttypes", "0002_remove_content_type_name"),
    ("register", "0002_release_1_1"),
    ("site", "0002_pending_upgrade"),
}


def has_own_code(operation):
    if isinstance(operation, SeparateDatabaseAndState):
        return any(map(has_own_code, operation.database_operations))
    return isinstance(operation, RunPython | RunSQL)


def test_a_new_database_needs_no_migrations_code():
    migrations = MigrationLoader(None).graph.nodes
    with_code = {key for key, each in migrations.items() if any(map(has_own_code, each.operations))}
    assert with_code == IDLE_ON_EMPTY_TABLES


def test_a_database_in_use_is_never_taken_for_new(lva, monkeypatch):
    monkeypatch.delattr(schema, "create_tables")
    call_command("migrate", verbosity=0, skip_checks=True)
    loader = MigrationLoader(connection)
    assert set(loader.applied_migrations) == set(loader.graph.nodes)


def test_manage_py_migrate_makes_the_data_folder_and_every_table(installation):
    installation.run("migrate", module="manage")
    assert (installation.home / "coordination.sqlite3").is_file()
    installation.run("migrate", "--check", module="manage")
