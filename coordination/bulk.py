"""Inserting many rows under a short lock."""

from collections.abc import Sequence
from typing import Generic, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import Model

Row = TypeVar("Row", bound=Model)

_ROWS_AT_ONCE = 500


class ReadyRows(Generic[Row]):
    """`bulk_create` in two steps. Turning values into the database's is the slow one, and needs no lock.

    The columns in `late` are read only when the rows are inserted: keys of rows that do not exist yet.
    """

    def __init__(self, model: type[Row], rows: Sequence[Row], *, late: Sequence[str] = ()) -> None:
        database = connections[DEFAULT_DB_ALIAS]
        self.rows, self._meta, self._late = rows, model._meta, late
        fields = [field for field in self._meta.concrete_fields if not field.primary_key]
        early = [field for field in fields if field.attname not in late]
        self._names = [*(field.attname for field in early), *late]
        self._values = [
            [field.get_db_prep_save(getattr(row, field.attname), database) for field in early] for row in rows
        ]

    def insert(self) -> None:
        """Gives each row its key."""
        keys = self._execute(f"RETURNING {self._column('id')}")
        for row, key in zip(self.rows, sorted(keys), strict=True):
            row.pk, row._state.adding, row._state.db = key, False, DEFAULT_DB_ALIAS

    def append(self) -> None:
        """For rows whose keys nobody needs."""
        self._execute("")

    def upsert(self, unique: Sequence[str], update: Sequence[str]) -> None:
        changes = ", ".join(f"{column} = EXCLUDED.{column}" for column in map(self._column, update))
        self._execute(f"ON CONFLICT ({', '.join(map(self._column, unique))}) DO UPDATE SET {changes}")

    def _column(self, name: str) -> str:
        field = next(each for each in self._meta.concrete_fields if name in (each.name, each.attname))
        return f'"{field.column}"'

    def _execute(self, ending: str) -> list[int]:
        database, width = connections[DEFAULT_DB_ALIAS], len(self._names)
        limit = database.features.max_query_params
        size = limit // width if limit else _ROWS_AT_ONCE
        head = f'INSERT INTO "{self._meta.db_table}" ({", ".join(map(self._column, self._names))}) VALUES'
        slots, keys = f"({', '.join(['%s'] * width)})", []
        with database.cursor() as cursor:
            for start in range(0, len(self.rows), size):
                rows, values = self.rows[start : start + size], []
                for row, early in zip(rows, self._values[start : start + size], strict=True):
                    values += early + [getattr(row, name) for name in self._late]
                cursor.execute(f"{head} {', '.join([slots] * len(rows))} {ending}", values)
                if cursor.description:
                    keys += [key for (key,) in cursor.fetchall()]
        return keys
