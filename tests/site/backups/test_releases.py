"""What every earlier release left still works: its database, its backup and its addresses.

The files in tests/data/backups and tests/data/releases are a release's record. Never make one again.
"""

import hashlib
import re

import pytest
from django.urls import Resolver404, resolve

from tests.installation import Installation
from tests.samples import DATA, ROOT
from tests.site.backups.contents import in_backup, in_database, made_at, schema_of, shell

RELEASES = sorted(file.stem for file in (DATA / "backups").glob("*.backup"))
DATABASES = ["sqlite", pytest.param("postgresql", marks=pytest.mark.servers)]

# The backup's own migrations, run one by one, and its rows. No later migration is run.
AS_THE_RELEASE_LEFT_IT = """
from pathlib import Path
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from coordination.site import schema
from coordination.site.backups import archive, tables
file = Path({file!r})
migrations = [tuple(pair) for pair in archive.check(file)["migrations"]]
executor = MigrationExecutor(connection)
whole = executor.migration_plan(executor.loader.graph.leaf_nodes())
executor.migrate(None, plan=[step for step in whole if (step[0].app_label, step[0].name) in migrations])
with connection.constraint_checks_disabled(), transaction.atomic():
    tables._load(archive.read(file), schema.models_after(migrations))
"""

pytestmark = pytest.mark.parametrize("release", RELEASES)


@pytest.fixture(params=DATABASES)
def make_empty(request, tmp_path_factory):
    def make():
        installation = Installation(tmp_path_factory.mktemp("empty"))
        installation.home.mkdir(0o700)
        if request.param == "postgresql":
            installation.env["DATABASE_URL"] = request.getfixturevalue("postgres").new_database()
        return installation

    return make


def record(release, kind):
    lines = (DATA / "releases" / f"{release}.{kind}").read_text("utf-8").splitlines()
    assert lines
    return lines


def assert_holds_every_row(installation, file):
    stored, then = in_database(installation), in_backup(file)
    for table, rows in then.items():
        # A later release may add rows and columns.
        as_then = [{column: row[column] for column in rows[0]} for row in stored[table][: len(rows)]]
        assert as_then == rows, table
    listed = installation.json("list", "--json")["requests"]
    assert listed
    assert {each["reference"] for each in listed} <= {row["reference"] for row in then["cases.case"]}


def test_its_backup_restores_with_every_row(release, make_empty):
    file, empty = DATA / "backups" / f"{release}.backup", make_empty()
    empty.run("restore", file, at=made_at(file))  # any later, running requests would be held
    assert_holds_every_row(empty, file)


def test_its_database_upgrades_in_place_with_every_row_to_the_tables_of_a_new_one(release, make_empty):
    file, empty = DATA / "backups" / f"{release}.backup", make_empty()
    shell(empty, AS_THE_RELEASE_LEFT_IT.format(file=str(file)))
    if release == "1.0.0":  # the newest release may have no migration after it
        assert "is of an earlier release" in empty.run("list", status=1).stderr
    assert "not finished" not in empty.run("init", at=made_at(file)).stderr
    assert_holds_every_row(empty, file)
    assert schema_of(empty) == schema_of(make_empty().init("LVA"))


def test_its_migrations_are_untouched(release):
    released = {path: digest for digest, path in map(str.split, record(release, "migrations"))}
    texts = {path: (ROOT / path).read_text("utf-8") for path in released}  # whatever the line ends
    assert {path: hashlib.sha256(text.encode()).hexdigest() for path, text in texts.items()} == released


def test_each_of_its_addresses_leads_to_a_route_of_the_same_form(release):
    def form(route):
        return re.sub(r"<[^>]+>", "1", route)

    def is_kept(route):
        try:
            return form(f"/{resolve(form(route)).route}") == form(route)
        except Resolver404:
            return False

    assert [route for route in record(release, "addresses") if not is_kept(route)] == []
