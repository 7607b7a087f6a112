"""What is refused before any view sees it."""

from django.conf import settings
from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils.cache import patch_cache_control
from django.utils.deprecation import MiddlewareMixin


class GuardMiddleware(MiddlewareMixin):
    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        if "%00" in request.get_full_path():  # PostgreSQL cannot even search for a NUL
            raise BadRequest("The address holds a NUL.")
        length = request.headers.get("Content-Length", "")
        if length.isdecimal() and int(length) > settings.MAX_REQUEST_BYTES:
            sizes = {"size": int(length), "limit": settings.MAX_REQUEST_BYTES}
            return render(request, "413.html", sizes, status=413)
        return None

    def process_response(self, request: HttpRequest, response: HttpResponseBase) -> HttpResponseBase:
        if not response.has_header("Cache-Control"):  # no proxy may keep a page for the next visitor
            patch_cache_control(response, private=True, no_cache=True)
        return response
