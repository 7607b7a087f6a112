"""The page on which an admin sets the letterhead, and a sample letter on it."""

from base64 import b64encode
from dataclasses import replace
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from coordination.formats.pdf.document import Pdf, shown
from coordination.formats.pdf.letter import Letterhead, add_letter
from coordination.formats.pdf.logo import read_logo
from coordination.formats.text import lines, one_line
from coordination.pages.forms import DocumentField, posted
from coordination.pages.responses import download
from coordination.parties import letterhead
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.words import Refusal


class LinesField(forms.CharField):
    def __init__(self, rows: int, **options: Any) -> None:
        super().__init__(widget=forms.Textarea({"rows": rows}), max_length=120 * rows, **options)
        self.rows = rows

    def clean(self, value: Any) -> str:
        kept = list(filter(None, map(one_line, lines(super().clean(value)))))
        if len(kept) > self.rows:
            raise forms.ValidationError(_("Give at most {most} lines.").format(most=self.rows))
        return "\n".join(kept)


class LetterheadForm(forms.Form):
    heading = LinesField(
        3, label=_("Letterhead"), help_text=_("Your administration's name, and under it any department.")
    )
    address = LinesField(5, label=_("Postal address"), required=False)
    signatory = forms.CharField(
        label=_("Signatory"),
        max_length=100,
        required=False,
        help_text=_("Letters leave room to sign above this name."),
    )
    signatory_title = forms.CharField(label=_("Signatory's title"), max_length=100, required=False)
    picture = DocumentField(label=_("Logo"), required=False, help_text=_("A PNG or JPEG picture."))
    remove_logo = forms.BooleanField(label=_("Remove the logo"), required=False)

    def __init__(self, data: Any, files: Any, *, present: Letterhead) -> None:
        super().__init__(data, files, initial=vars(present))
        self.present = present
        if not present.logo:
            del self.fields["remove_logo"]

    def clean_picture(self) -> bytes:
        file = self.cleaned_data["picture"]
        try:
            return read_logo(file.data) if file else b""
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal.statement)) from refusal

    def letterhead(self) -> Letterhead:
        values = dict(self.cleaned_data)
        kept = b"" if values.pop("remove_logo", False) else self.present.logo
        return replace(self.present, logo=values.pop("picture") or kept, **values)


@allow(Role.ADMIN)
def page(request: SignedIn) -> HttpResponse:
    present = letterhead.of(request.user.party)
    form = LetterheadForm(*posted(request), present=present)
    if form.is_valid():
        letterhead.change(form.letterhead(), by=request.user, now=timezone.now())
        messages.success(request, _("The letterhead is saved. Letters that are already written keep theirs."))
        return redirect("parties:letterhead")
    context = {
        "form": form,
        "title": _("Letterhead"),
        "lead": _("What heads and signs your administration's letters as PDF."),
        "logo": b64encode(present.logo).decode(),
    }
    return render(request, "parties/letterhead.html", context)


@allow(Role.ADMIN)
def sample(request: SignedIn) -> HttpResponse:
    party, document = request.user.party, Pdf("Sample letter")
    add_letter(
        document,
        letterhead.of(party),
        addressee=party.neighbour().administration,
        about=shown(timezone.localdate()),
        subject="Sample letter",
        text=f"Dear colleagues,\n\nThis is a sample.\n\nYours faithfully,\n{party.administration}",
    )
    return download(document.render(), "sample-letter.pdf", "application/pdf")
