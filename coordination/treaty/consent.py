"""A Party's word. A hosted Party's own officer gives it; any other's is recorded from its letter."""

from dataclasses import dataclass
from datetime import date

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from coordination.formats.mime import Attachment
from coordination.pages.forms import DateInput, DocumentField
from coordination.parties.models import Party, User
from coordination.treaty.models import SignedPaper

_YEARS = range(1990, 2200)


@dataclass(frozen=True)
class DatedPaper:
    file: Attachment
    dated: date


def keep(file: Attachment) -> SignedPaper:
    return SignedPaper.objects.create(name=file.name, data=file.data)


def lock_treaty() -> None:
    """Until the transaction ends, holds back everyone else who would change what the Parties have agreed.

    Such steps are rare, and each reads many rows. They lock the only rows that always exist.
    """
    list(Party.objects.select_for_update(no_key=True).order_by("code"))


def speaks_for(user: User | None, party: Party) -> bool:
    return user is None or user.party_id == party.code or not party.hosted


def require_voice(by: User | None, party: Party) -> None:
    if not speaks_for(by, party):
        raise ValidationError(_("Only an officer of %s can do this.") % party)


def require_word_of(party: Party, *, by: User | None, letter: DatedPaper | None, today: date) -> None:
    require_voice(by, party)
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

    def cleaned_letter(self) -> DatedPaper | None:
        file = self.cleaned_data.get("letter")
        return DatedPaper(file, self.cleaned_data["dated"]) if file else None
