"""Small pieces that many views need."""

from typing import Any

from django.core.paginator import Page, Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.http import content_disposition_header

PAGE_SIZE = 50


def form_page(
    request: HttpRequest, parent: Any, template: str = "pages/form.html", **context: Any
) -> HttpResponse:
    """A page that leads back to `parent`: a record, or the address and the name of a page."""
    back, label = parent if isinstance(parent, tuple) else (parent.get_absolute_url(), parent)
    return render(request, template, {"back": back, "back_label": label} | context)


def download(data: bytes, filename: str, content_type: str = "application/octet-stream") -> HttpResponse:
    """A file to save. Nothing is ever served inline."""
    name = "".join(c if c.isprintable() and c not in "/\\" else "_" for c in filename)
    disposition = content_disposition_header(as_attachment=True, filename=name)
    return HttpResponse(data, content_type=content_type, headers={"Content-Disposition": disposition})


def paged(request: HttpRequest, rows: Any, size: int = PAGE_SIZE, *, count_up_to: int | None = None) -> Page:
    """The page that `?page=` asks for, to go with pages/paging.html.

    A list that grows for years gives `count_up_to`, since counting every row would slow each page.
    """
    number = request.GET.get("page", "")
    if count_up_to is None:
        return Paginator(rows, size).get_page(number)
    reached = size * int(number) if number.isdecimal() and len(number) < 9 else 0
    return _Horizon(rows, size, max(count_up_to, reached)).get_page(number)


class _Horizon(Paginator):
    def __init__(self, rows: Any, size: int, horizon: int) -> None:
        super().__init__(rows, size)
        self.count = rows.order_by().values("pk")[: horizon + 1].count()
        self.more_than = horizon if self.count > horizon else None
