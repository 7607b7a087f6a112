"""How forms look, and how a service's refusal reaches its form."""

from collections.abc import Iterator
from contextlib import contextmanager

from django import forms
from django.core.exceptions import ValidationError
from django.forms.renderers import TemplatesSetting

from coordination.formats.problems import BadInput


class Renderer(TemplatesSetting):
    form_template_name = "pages/form_fields.html"
    field_template_name = "pages/field.html"


class DateInput(forms.DateInput):
    input_type = "date"


class DateTimeInput(forms.DateTimeInput):
    input_type = "datetime-local"


@contextmanager
def errors_to(form: forms.BaseForm) -> Iterator[None]:
    """Shows a refusal at the field that it names, or else at the top of the form."""
    try:
        yield
    except ValidationError as refusal:
        errors = refusal.message_dict if hasattr(refusal, "error_dict") else {"": refusal.messages}
        for name, messages in errors.items():
            form.add_error(name if name in form.fields else None, ValidationError(messages))
    except BadInput as bad:
        for problem in bad.problems:
            if problem.column in form.fields and not problem.place:
                form.add_error(problem.column, problem.message)
            else:
                form.add_error(None, str(problem))
