from django.urls import include, path

from coordination.applications.views import panels as applications
from coordination.operators import urls as operators
from coordination.site import first_steps, forgotten_password, health, letters, today
from coordination.site.manual import views as manual
from coordination.workbench.views import operator_cells

operator_routes = operators.routes(
    operator_panels=[applications.of_operator, operator_cells.registered],
    arrangement_panels=[operator_cells.relying],
)

urlpatterns = [
    path("", today.page, name="today"),
    path("first-steps/<slug:key>/dismiss/", first_steps.dismiss, name="dismiss-step"),
    path("help/", manual.page, name="help"),
    path("help/<path:name>", manual.page, name="help"),
    path("health/", health.address, name="health"),
    path("login/forgotten/", forgotten_password.page, name="forgotten-password"),
    path("settings/letters/", letters.list_page, name="letters"),
    path("settings/letters/<str:key>/", letters.edit_page, name="letter"),
    path("", include("coordination.parties.urls")),
    path("", include("coordination.api.urls")),
    path("", include("coordination.mail.urls")),
    path("", include("coordination.cases.urls")),
    path("", include("coordination.requests.urls")),
    path("", include("coordination.workbench.urls")),
    path("", include("coordination.maps.urls")),
    path("applications/", include("coordination.applications.urls")),
    path("arrangement/", include("coordination.revisions.urls")),
    path("complaints/", include("coordination.interference.urls")),
    path("drafts/", include("coordination.drafts.urls")),
    path("operators/", include(operator_routes)),
    path("register/", include("coordination.register.urls")),
]
