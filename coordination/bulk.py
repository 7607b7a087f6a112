"""Inserting many rows under a short lock."""

from collections.abc import Iterator, Sequence
from operator import attrgetter
from typing import Any, Generic, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import Field, Model

Row = TypeVar("Row", bound=Model)

_ROWS_AT_ONCE = 500


class ReadyRows(Generic[Row]):
    """`bulk_create` in two steps. Turning values into the database's is the slow one, and needs no lock.

    The columns in `late` are read only when the rows are inserted: keys of rows that do not exist yet.
    """

    def __init__(self, model: type[Row], rows: Sequence[Row], *, late: Sequence[str] = ()) -> None:
        self.rows, self._meta, self._late = rows, model._meta, late
        fields = [field for field in self._meta.concrete_fields if not field.primary_key]
        early = [field for field in fields if field.attname not in late]
        self._names = [*(field.attname for field in early), *late]
        self._values = list(zip(*(_prepared(field, rows) for field in early), strict=True))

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
                    values += [*early, *(getattr(row, name) for name in self._late)]
                cursor.execute(f"{head} {', '.join([slots] * len(rows))} {ending}", values)
                if cursor.description:
                    keys += [key for (key,) in cursor.fetchall()]
        return keys


def _prepared(field: "Field[Any, Any]", rows: Sequence[Model]) -> Iterator[object]:
    """A value that runs down the column, as a time or a Party does, is turned only once."""
    database = connections[DEFAULT_DB_ALIAS]
    previous = prepared = object()
    for value in map(attrgetter(field.attname), rows):
        if value is not previous:
            previous, prepared = value, field.get_db_prep_save(value, database)
        yield prepared
