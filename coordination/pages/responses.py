"""Small pieces that many views need."""

from typing import Any

from django.core.paginator import Page, Paginator
from django.http import HttpRequest, HttpResponse
from django.utils.http import content_disposition_header


def download(data: bytes, filename: str, content_type: str = "application/octet-stream") -> HttpResponse:
    """A file to save. Nothing is ever served inline."""
    name = "".join(c if c.isprintable() and c not in "/\\" else "_" for c in filename)
    disposition = content_disposition_header(as_attachment=True, filename=name)
    return HttpResponse(data, content_type=content_type, headers={"Content-Disposition": disposition})


def paged(request: HttpRequest, rows: Any, size: int = 50) -> Page:
    """The page that `?page=` asks for, to go with pages/paging.html."""
    return Paginator(rows, size).get_page(request.GET.get("page"))
