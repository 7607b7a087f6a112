from django.urls import URLPattern, include, path

from coordination.api import views
from coordination.api.operations import api
from coordination.parties.access import public

_patterns, _app_name, _namespace = api.urls
_operations = [each for each in _patterns if isinstance(each, URLPattern) and each.name != "api-root"]
for _operation in _operations:
    public(_operation.callback)  # it needs no session: each operation checks a token and its role

_pages = [
    path("", views.token_page, name="tokens"),
    path("<int:pk>/revoke/", views.revoke, name="revoke"),
    path("openapi.json", views.description, name="description"),
]
urlpatterns = [
    path("account/tokens/", include((_pages, "api"))),
    path("api/v1/", include((_operations, _app_name), _namespace)),
]
