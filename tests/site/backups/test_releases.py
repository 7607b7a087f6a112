"""Every release restores the backup of every earlier one whole. Never make such a file again."""

from tests.installation import Installation
from tests.samples import DATA
from tests.site.backups.contents import in_backup, in_database, made_at


def test_backups_of_all_releases_restore_whole(tmp_path):
    files = sorted((DATA / "backups").glob("*.backup"))
    assert files, "make the first with `python -m tests.site.backups.make_fixture`"
    for file in files:
        installation = Installation(tmp_path / file.stem)
        installation.run("restore", file, at=made_at(file))  # any later, running requests would be held
        restored = in_database(installation)
        for table, rows in in_backup(file).items():
            # A later release may add rows and columns.
            as_then = [{column: row[column] for column in rows[0]} for row in restored[table][: len(rows)]]
            assert as_then == rows, f"{file.name}: {table}"
        assert installation.json("list", "--json")["requests"]
