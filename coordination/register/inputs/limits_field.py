"""All the limits of conditions as one form field."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from coordination.arrangement.conditions import Limits
from coordination.formats.problems import BadInput
from coordination.formats.reply.conditions import LIMITS, limit_texts, read_limits


class LimitsWidget(forms.Widget):
    """One template for all the inputs, since a reply has them for each of a thousand cells."""

    template_name = "register/limits_inputs.html"
    use_fieldset = True

    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> dict[str, str]:
        return {column.name: data.get(_input_name(name, column.name), "") for column in LIMITS}

    def value_omitted_from_data(self, data: Mapping[str, Any], files: Any, name: str) -> bool:
        return False

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        texts, errors = value or {}, {}
        try:
            read_limits(texts)
        except BadInput as bad:
            errors = {problem.column: problem.message for problem in bad.problems}
        inputs = [(c, _input_name(name, c.name), texts.get(c.name, ""), errors.get(c.name)) for c in LIMITS]
        return {"inputs": inputs}


def _input_name(field: str, limit: str) -> str:
    """The field `limits_7` has the input `max_eirp_dbw_7`."""
    return field.replace("limits", limit)


class LimitsField(forms.Field):
    """Gives Limits. Its name in the form begins with `limits`."""

    widget = LimitsWidget

    def __init__(self, **options: Any) -> None:
        options.setdefault("label", _("Limits that are checked"))
        super().__init__(required=False, **options)

    def prepare_value(self, value: Limits | dict[str, str] | None) -> dict[str, str]:
        texts = limit_texts(value) if isinstance(value, Limits) else value or {}
        return {name: text for name, text in texts.items() if text}

    def clean(self, value: dict[str, str]) -> Limits:
        try:
            return read_limits(value)
        except BadInput:
            raise forms.ValidationError(_("Correct the limits that are marked.")) from None
