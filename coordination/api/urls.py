from collections.abc import Callable
from functools import wraps
from typing import Any

from django.urls import URLPattern, include, path
from django.utils import translation

from coordination.api import views
from coordination.api.operations import api
from coordination.parties.access import public


def _in_english(view: Callable[..., Any]) -> Callable[..., Any]:
    """Programs get the same sentences whatever language their user reads."""

    @wraps(view)
    def english(*args: Any, **kwargs: Any) -> Any:
        with translation.override("en"):
            return view(*args, **kwargs)

    return english


_patterns, _app_name, _namespace = api.urls
_operations = [each for each in _patterns if isinstance(each, URLPattern) and each.name != "api-root"]
for _operation in _operations:
    # It needs no session: each operation checks a token and its role.
    _operation.callback = public(_in_english(_operation.callback))

_pages = [
    path("", views.token_page, name="tokens"),
    path("<int:pk>/revoke/", views.revoke, name="revoke"),
    path("openapi.json", views.description, name="description"),
]
urlpatterns = [
    path("account/tokens/", include((_pages, "api"))),
    path("api/v1/", include((_operations, _app_name), _namespace)),
]
