from django import forms
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from coordination.formats import mime
from coordination.formats.limits import MEGABYTE
from coordination.pages.forms import DateInput, DateTimeInput


class SentByHandForm(forms.Form):
    on = forms.DateField(
        label=_("Date of receipt"),
        widget=DateInput(format="%Y-%m-%d"),
        help_text=_("The day on which the other Party received it. Deadlines count from this day."),
    )


class MessageUploadForm(forms.Form):
    file = forms.FileField(
        label=_("Message"),
        widget=forms.FileInput(attrs={"accept": ".eml,.msg"}),
        help_text=_("An .eml or Outlook .msg file. In Outlook, drag the message to a folder to save it."),
    )

    def clean_file(self) -> bytes:
        file: UploadedFile = self.cleaned_data["file"]
        if (file.size or 0) > mime.MAX_MESSAGE_BYTES:
            raise ValidationError(
                _("The file is larger than {size} MB.").format(size=mime.MAX_MESSAGE_BYTES // MEGABYTE)
            )
        raw = file.read()
        if not mime.read(raw).is_mail:
            raise ValidationError(
                _("This cannot be read as an e-mail message. Upload the message itself, not its attachment.")
            )
        return raw


class ArrivalForm(forms.Form):
    arrived_at = forms.DateTimeField(
        label=_("Arrived at our mail server"),
        widget=DateTimeInput(format="%Y-%m-%dT%H:%M"),
        help_text=_("In Riga and Tallinn time. It dates a request, and decides whether a reply is late."),
    )

    def clean_arrived_at(self) -> object:
        if self.cleaned_data["arrived_at"] > timezone.now():
            raise ValidationError(_("This is in the future."))
        return self.cleaned_data["arrived_at"]


class WordingForm(forms.Form):
    subject = forms.CharField(label=_("Subject"), max_length=200)
    body = forms.CharField(label=_("Text"), max_length=10_000, widget=forms.Textarea(attrs={"rows": 18}))


class SearchForm(forms.Form):
    q = forms.CharField(label=_("Subject"), required=False, widget=forms.SearchInput)
    unsent = forms.BooleanField(label=_("Only what has not left"), required=False)
