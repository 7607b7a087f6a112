"""How forms look, and how a service's refusal reaches its form."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.forms.renderers import TemplatesSetting
from django.http import HttpRequest
from django.utils.translation import gettext as _

from coordination.formats.limits import MAX_BYTES, MEGABYTE
from coordination.formats.mime.attachment import BINARY, Attachment
from coordination.formats.problems import BadInput
from coordination.formats.text import one_line
from coordination.words import Refusal, figure


class Renderer(TemplatesSetting):
    form_template_name = "pages/form_fields.html"
    field_template_name = "pages/field.html"


class DateInput(forms.DateInput):
    input_type = "date"


class DateTimeInput(forms.DateTimeInput):
    input_type = "datetime-local"


class LongSelect(forms.Select):
    template_name = "pages/long_select.html"


class NumberInput(forms.TextInput):
    def format_value(self, value: Any) -> str | None:
        if isinstance(value, float):
            return figure(value)
        return super().format_value(value)


class NumberField(forms.FloatField):
    """Takes a decimal point or comma. A browser's number field drops the one that it does not expect."""

    widget = NumberInput({"inputmode": "decimal", "class": "number"})

    def to_python(self, value: Any) -> Any:
        return super().to_python(value.replace(",", ".") if isinstance(value, str) else value)


class DocumentField(forms.FileField):
    """Gives an Attachment, or None."""

    def clean(self, data: Any, initial: Any = None) -> Attachment | None:
        file: UploadedFile | None = super().clean(data, initial)
        if not file:
            return None
        if (file.size or 0) > MAX_BYTES:
            raise ValidationError(_("The file is larger than {size} MB.").format(size=MAX_BYTES // MEGABYTE))
        return Attachment(one_line(file.name or ""), BINARY, file.read())


def posted(request: HttpRequest) -> tuple[Any, Any]:
    """A form's data and files, which leave it unbound while the page is only being read."""
    return (request.POST, request.FILES) if request.method == "POST" else (None, None)


@contextmanager
def errors_to(form: forms.BaseForm) -> Iterator[None]:
    """Shows a refusal at the field that it names, or else at the top of the form."""
    try:
        yield
    except ValidationError as refusal:
        errors = refusal.message_dict if hasattr(refusal, "error_dict") else {"": refusal.messages}
        for name, texts in errors.items():
            form.add_error(name if name in form.fields else None, ValidationError(texts))
    except BadInput as bad:
        for problem in bad.problems:
            if problem.column in form.fields and not problem.place:
                form.add_error(problem.column, str(problem.message))
            else:
                form.add_error(None, str(problem))
    except Refusal as refusal:
        form.add_error(None, str(refusal.statement))


@contextmanager
def refusal_as_message(request: HttpRequest) -> Iterator[None]:
    """For a button, which has no form to show a refusal in."""
    try:
        yield
    except ValidationError as refusal:
        messages.error(request, " ".join(refusal.messages))
