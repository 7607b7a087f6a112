from email.utils import parseaddr
from typing import Any

from django import forms
from django.core.validators import EmailValidator
from django.utils.translation import gettext_lazy as _

from coordination.operators.arrangements import Share, Terms
from coordination.operators.models import Language, Operator, OperatorArrangement
from coordination.pages.forms import DocumentField, NumberField
from coordination.parties.models import Party
from coordination.treaty.forms import DayField, PaperForm, level_field

_SPARE_ROWS = 4


class NameForm(forms.Form):
    name = forms.CharField(
        label=_("Name"),
        max_length=100,
        help_text=_("As in the operator column of its cell lists. Letter case and spaces do not matter."),
    )


class OtherNamesForm(forms.Form):
    other_names = forms.CharField(
        label=_("Other names"),
        help_text=_("One a line: earlier names, and other spellings in its cell lists."),
        required=False,
        max_length=2000,
        widget=forms.Textarea({"rows": 5}),
    )


class ContactsForm(forms.Form):
    contacts = forms.CharField(
        label=_("Contacts"),
        help_text=_(
            "One a line: an address, with or without a name before it. Each gets our letters, "
            "and a list that one of them mails to us opens an application."
        ),
        required=False,
        max_length=4000,
        widget=forms.Textarea({"rows": 4}),
    )
    postal_address = forms.CharField(
        label=_("Postal address"), required=False, max_length=500, widget=forms.Textarea({"rows": 3})
    )
    language = forms.ChoiceField(label=_("Language of our letters"), choices=Language.choices)

    def clean_contacts(self) -> list[tuple[str, str]]:
        contacts = []
        for line in filter(str.strip, self.cleaned_data["contacts"].splitlines()):
            name, bracket, rest = line.rpartition("<")
            address = parseaddr(bracket + rest)[1] if line.count("@") == 1 else ""
            refusal = _("Give one e-mail address on each line. “%(value)s” is none.")
            EmailValidator(refusal)(address or line)
            contacts.append((name.strip(' "'), address))
        return contacts


class OperatorForm(NameForm):
    party = forms.ModelChoiceField(Party.objects.all(), label=_("Country"), widget=forms.RadioSelect)

    def __init__(self, data: Any, files: Any, *, own: Party) -> None:
        super().__init__(data, files, initial={"party": own})
        if own.neighbour().hosted:
            del self.fields["party"]


class RangeForm(forms.Form):
    low_mhz = NumberField(label=_("From, MHz"))
    high_mhz = NumberField(label=_("To, MHz"))


class RightForm(RangeForm):
    starts_on = DayField(label=_("First day"))
    ends_on = DayField(label=_("Last day"), required=False, help_text=_("Leave it empty if there is none."))
    exclusive = forms.BooleanField(label=_("The right is exclusive"), required=False, initial=True)
    licence = forms.CharField(label=_("Licence number"), max_length=100, required=False)
    seen = forms.CharField(widget=forms.HiddenInput, required=False)  # the right as the page showed it


class OperatorField(forms.ModelChoiceField):
    def label_from_instance(self, operator: Any) -> str:
        return f"{operator} ({operator.party})"


class ShareForm(RangeForm):
    operator = OperatorField(Operator.objects.select_related("party"), label=_("Operator"))

    field_order = ["operator"]

    def has_changed(self) -> bool:
        """A row that is left or made empty is no row."""
        return any(field.data for field in self)


class ArrangementForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=100, help_text=_("Verdicts and requests cite it."))
    starts_on = DayField(label=_("First day"))
    ends_on = DayField(label=_("Last day"), required=False, help_text=_("Leave it empty if there is none."))
    border_dbuv_m = level_field(_("At the border"))
    inner_dbuv_m = level_field(_("On the inner line"))
    document = DocumentField(label=_("Signed document"))
    edition = forms.IntegerField(widget=forms.HiddenInput, initial=1)

    def __init__(self, data: Any, files: Any, *, arrangement: OperatorArrangement | None) -> None:
        super().__init__(data, files, initial=vars(arrangement) if arrangement else None)
        rows = arrangement.participants.values("operator", "low_mhz", "high_mhz") if arrangement else ()
        initial: list[Any] = [*rows, *[None] * _SPARE_ROWS]
        self.shares = [
            ShareForm(
                data, prefix=f"share{n}", initial=row, empty_permitted=True, use_required_attribute=False
            )
            for n, row in enumerate(initial)
        ]
        if arrangement:
            self.fields["document"].required = False
            self.fields["document"].help_text = _("Leave it empty to keep the present one.")

    def is_valid(self) -> bool:
        return super().is_valid() and all(share.is_valid() for share in self.shares)

    def terms(self) -> Terms:
        values = {
            name: value for name, value in self.cleaned_data.items() if name not in ("document", "edition")
        }
        return Terms(**values, shares=[Share(**row.cleaned_data) for row in self.shares if row.cleaned_data])


class ConsentForm(PaperForm):
    edition = forms.IntegerField(widget=forms.HiddenInput)


class EndForm(forms.Form):
    day = DayField(label=_("Not in force from"))
    reason = forms.CharField(
        label=_("Reason"),
        max_length=2000,
        widget=forms.Textarea({"rows": 3}),
        help_text=_("Both Parties can read this."),
    )
    paper = DocumentField(label=_("Letter, if there is one"), required=False)
