"""Keeps an uploaded table while an officer is asked what its columns mean."""

from collections.abc import Callable
from datetime import timedelta
from typing import Any, ClassVar, TypeVar

from django import forms
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.formats.table import UnknownHeaders
from coordination.formats.text import one_line
from coordination.parties.models import Party
from coordination.register.inputs.column_form import ColumnsForm, TableKind
from coordination.register.models import HeldTable

T = TypeVar("T")

HELD_FOR = timedelta(days=1)


class AskingForm(forms.Form):
    """A form with a table among its fields. Where the reader has a question, the form comes back with it.

    Its template includes register/questions.html. Choosing a file again starts anew.
    """

    table_field: ClassVar[str]
    table_kind: ClassVar[TableKind]

    def __init__(self, *args: Any, holder: Party, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.holder = holder
        self.held: HeldTable | None = None
        self.columns: ColumnsForm | None = None
        number = self.data.get("held", "")
        if number.isdecimal() and len(number) < 10 and self.table_field not in self.files:
            self._resume(HeldTable.objects.filter(party=holder, pk=number).first())

    def _resume(self, held: HeldTable | None) -> None:
        field = self.fields[self.table_field]
        if held is None:
            field.required = True
            field.error_messages["required"] = _("The file is no longer kept. Choose it again.")
            return
        self.files = self.files.copy()
        self.files[self.table_field] = SimpleUploadedFile(held.name, bytes(held.data))
        self._ask(held, self.data)

    def _ask(self, held: HeldTable, answers: Any) -> None:
        self.held, self.columns = held, ColumnsForm(answers, table=bytes(held.data), kind=self.table_kind)

    def read(self, name: str, data: bytes, reader: Callable[..., T]) -> T:
        """What `reader` makes of the table under the answers, or ValidationError while one is lacking."""
        asking = ValidationError(_("Say below what the columns of {name} mean.").format(name=name))
        if self.columns:
            if not self.columns.is_valid():
                raise asking
            return reader(data, mapping=self.columns.mapping, stated=self.columns.stated)
        try:
            return reader(data)
        except UnknownHeaders:
            held = HeldTable(party=self.holder, name=one_line(name), data=data, uploaded_at=timezone.now())
            self._ask(held, None)
            HeldTable.objects.filter(uploaded_at__lt=held.uploaded_at - HELD_FOR).delete()
            held.save()
            raise asking from None
