from django.urls import include, path

from coordination.site import today

urlpatterns = [
    path("", today.page, name="today"),
    path("", include("coordination.site.service_urls")),
    path("", include("coordination.parties.urls")),
    path("", include("coordination.api.urls")),
    path("", include("coordination.mail.urls")),
    path("", include("coordination.cases.urls")),
    path("", include("coordination.requests.urls")),
    path("", include("coordination.workbench.urls")),
    path("arrangement/", include("coordination.revisions.urls")),
    path("complaints/", include("coordination.interference.urls")),
    path("drafts/", include("coordination.drafts.urls")),
    path("operators/", include("coordination.operators.urls")),
    path("register/", include("coordination.register.urls")),
]
