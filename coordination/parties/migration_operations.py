"""Operations that released migrations use. Like those, they are never changed."""

from typing import Any

from django.db.migrations.operations.base import Operation, OperationCategory
from django.db.migrations.state import ModelState, ProjectState
from django.db.migrations.utils import resolve_relation


class MoveModels(Operation):
    """Gives models another app or name. Only Django's state changes: each model keeps its table."""

    category = OperationCategory.ALTERATION

    def __init__(self, old_app: str, names: list[str], new_names: dict[str, str] | None = None) -> None:
        self.old_app, self.names, self.new_names = old_app, names, new_names or {}

    def describe(self) -> str:
        return f"Move {', '.join(self.names)} from {self.old_app}"

    def state_forwards(self, app_label: str, state: ProjectState) -> None:
        moved = {(self.old_app, name.lower()): self.new_names.get(name, name) for name in self.names}
        for (app, name), model in state.models.items():
            for key, field in model.fields.items():
                to = field.remote_field and resolve_relation(field.remote_field.model, app, name)
                if to in moved:
                    model.fields[key] = _pointing_to(field, f"{app_label}.{moved[to].lower()}")
        for (old_app, old_name), name in moved.items():
            old = state.models.pop((old_app, old_name))
            options = old.options | {"db_table": f"{old_app}_{old_name}"}
            new = ModelState(app_label, name, list(old.fields.items()), options, old.bases, old.managers)
            state.models[app_label, name.lower()] = new
        # Both are worked out from the models again when they are next needed.
        vars(state).pop("apps", None)
        vars(state)["_relations"] = None

    def database_forwards(self, *_: Any) -> None:
        pass

    def database_backwards(self, *_: Any) -> None:
        pass


def _pointing_to(field: Any, model: str) -> Any:
    _name, _path, args, options = field.deconstruct()
    return type(field)(*args, **(options | {"to": model}))
