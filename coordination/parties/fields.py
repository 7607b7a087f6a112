"""Columns that hold statements.

Migrations, and so backups, know them as the plain text and JSON columns that they are in the database.
Release 1.0.0 wrote finished sentences into the same columns, and those are read as they stand.
"""

import json
from typing import TYPE_CHECKING, Any

from django.db import models
from django.db.models.query_utils import DeferredAttribute

from coordination.words import Statement, verbatim

_JSON = "\x1e"  # begins a JSON text in RFC 7464, and never a sentence

if TYPE_CHECKING:
    _Text = models.TextField[Statement | str, Statement]
else:
    _Text = models.TextField


class _AlwaysStatement(DeferredAttribute):
    def __set__(self, row: models.Model, value: Statement | str) -> None:
        vars(row)[self.field.attname] = verbatim(value) if isinstance(value, str) else value


class StatementField(_Text):
    """One statement, or somebody's own words."""

    descriptor_class = _AlwaysStatement

    def deconstruct(self) -> Any:
        name, _path, args, options = super().deconstruct()
        return name, "django.db.models.TextField", args, options

    def clone(self) -> Any:
        return models.TextField(**self.deconstruct()[3])

    def from_db_value(self, value: str | None, *_: object) -> Statement | None:
        if value is None:
            return None
        return Statement.load(json.loads(value[1:]) if value.startswith(_JSON + '{"kind"') else value)

    def get_prep_value(self, value: Statement | str | None) -> str | None:
        if value is None:
            return None
        data = verbatim(value).dump()
        return data.lstrip(_JSON) if isinstance(data, str) else _JSON + json.dumps(data, ensure_ascii=False)


class StatementsField(models.JSONField):
    """A list of statements."""

    def deconstruct(self) -> Any:
        name, _path, args, options = super().deconstruct()
        return name, "django.db.models.JSONField", args, options

    def clone(self) -> Any:
        return models.JSONField(**self.deconstruct()[3])

    def from_db_value(self, value: Any, expression: Any, connection: Any) -> list[Statement]:
        return [Statement.load(each) for each in super().from_db_value(value, expression, connection) or ()]

    def get_prep_value(self, value: Any) -> Any:
        return [verbatim(each).dump() for each in value] if isinstance(value, list | tuple) else value
