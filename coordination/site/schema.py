"""Giving an empty database its tables in one step.

Running the migrations one by one takes ten times as long, because Django rebuilds every related model after
each operation. A test holds that both ways leave the same tables.
"""

from collections.abc import Collection

from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model

Migration = tuple[str, str]  # its app and its name
Models = dict[str, type[Model]]


def models_after(migrations: Collection[Migration]) -> Models:
    """By their labels, as these migrations leave them."""
    state = MigrationLoader(None).graph.make_state(list(migrations))
    models = state.apps.get_models(include_auto_created=True)
    return {m._meta.label_lower: m for m in models if m._meta.managed and not m._meta.proxy}


def create_tables(migrations: Collection[Migration]) -> Models:
    """Makes the tables that these migrations would leave, and records the migrations as applied."""
    models, recorder = models_after(migrations), MigrationRecorder(connection)
    recorder.ensure_schema()
    with connection.schema_editor() as editor:
        for model in models.values():
            if not model._meta.auto_created:  # a many-to-many table comes with its model
                editor.create_model(model)
        recorder.migration_qs.bulk_create(recorder.Migration(app=app, name=name) for app, name in migrations)
    return models


def create_tables_if_new() -> None:
    loader = MigrationLoader(connection)
    if not loader.applied_migrations:
        create_tables(sorted(loader.graph.nodes))
