from django.urls import include, path

from coordination.site import today

urlpatterns = [
    path("", today.page, name="today"),
    path("", include("coordination.site.service_urls")),
    path("", include("coordination.parties.urls")),
    path("", include("coordination.api.urls")),
    path("", include("coordination.mail.urls")),
    path("", include("coordination.cases.urls")),
    path("", include("coordination.register.workbench.urls")),
    path("arrangement/", include("coordination.register.revisions.urls")),
    path("complaints/", include("coordination.interference.urls")),
    path("drafts/", include("coordination.register.drafts.urls")),
    path("operators/", include("coordination.register.operators.urls")),
    path("register/", include("coordination.register.cells.urls")),
]
