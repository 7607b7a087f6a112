"""Pages that are one form."""

from typing import Any

from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render


def posted(request: HttpRequest) -> tuple[Any, Any]:
    """A form's data and files, which leave it unbound while the page is only being read."""
    return (request.POST, request.FILES) if request.method == "POST" else (None, None)


def form_page(
    request: HttpRequest,
    form: BaseForm,
    title: str,
    button: str,
    back: str,
    back_label: object,
    lead: str = "",
) -> HttpResponse:
    context = {
        "form": form,
        "title": title,
        "button": button,
        "back": back,
        "back_label": back_label,
        "lead": lead,
    }
    return render(request, "pages/form.html", context)
