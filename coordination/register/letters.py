"""A Party's word. A hosted Party's own officer gives it; any other's is recorded from its letter."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from django import forms
from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext_lazy as _

from coordination.formats.limits import MAX_BYTES, MEGABYTE
from coordination.formats.text import one_line
from coordination.pages.forms import DateInput
from coordination.parties.models import Party, User
from coordination.parties.revisions.models import Document

_YEARS = range(1990, 2200)


@dataclass(frozen=True)
class File:
    name: str
    data: bytes

    def keep(self) -> Document:
        return Document.objects.create(name=one_line(self.name), data=self.data)


@dataclass(frozen=True)
class Letter:
    file: File
    dated: date


def take_turn() -> None:
    """Until the transaction ends, holds back everyone else who would change what the Parties have agreed.

    Such steps are rare, and each reads many rows. They lock the only rows that always exist.
    """
    list(Party.objects.select_for_update(no_key=True).order_by("code"))


def link(path: str) -> str:
    """A page's address for a mail, or nothing where the installation does not know its own."""
    return f"{settings.BASE_URL}{path}" if settings.BASE_URL else ""


def speaks_for(user: User | None, party: Party) -> bool:
    return user is None or user.party_id == party.code or not party.hosted


def require_word_of(party: Party, *, by: User | None, letter: Letter | None, today: date) -> None:
    if not speaks_for(by, party):
        raise ValidationError(_("Only an officer of %s can do this.") % party)
    if letter is None and not party.hosted:
        raise ValidationError({"letter": _("Attach the letter from %s.") % party})
    if letter and letter.dated > today:
        raise ValidationError({"dated": _("This date is in the future.")})


class DayField(forms.DateField):
    widget = DateInput

    def validate(self, value: date | None) -> None:
        super().validate(value)
        if value and value.year not in _YEARS:
            raise ValidationError(_("Check the year: it reads %s.") % value.year)


class DocumentField(forms.FileField):
    def clean(self, data: Any, initial: Any = None) -> File | None:
        upload: UploadedFile | None = super().clean(data, initial)
        if not upload:
            return None
        if (upload.size or 0) > MAX_BYTES:
            raise ValidationError(_("The file is larger than %s MB.") % (MAX_BYTES // MEGABYTE))
        return File(upload.name or "", upload.read())


class LetterForm(forms.Form):
    """A form with a letter. Its service says whether one is needed."""

    letter = DocumentField(label=_("Letter"), required=False)
    dated = DayField(label=_("Date on which the letter was received"), required=False)

    def clean(self) -> None:
        if (
            self.cleaned_data.get("letter")
            and not self.cleaned_data.get("dated")
            and "dated" not in self.errors
        ):
            self.add_error("dated", _("Give the date on which the letter was received."))

    def without_letter(self) -> None:
        del self.fields["letter"], self.fields["dated"]

    def cleaned_letter(self) -> Letter | None:
        file = self.cleaned_data.get("letter")
        return Letter(file, self.cleaned_data["dated"]) if file else None
