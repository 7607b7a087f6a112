from django.urls import URLPattern, path

from coordination.operators.views import arrangements, operators
from coordination.pages.panels import Panels


def routes(*, operator_panels: Panels, arrangement_panels: Panels) -> tuple[list[URLPattern], str]:
    """For `include`. The panels show what higher packages know of an operator or an arrangement."""
    patterns = [
        path("", operators.overview, name="list"),
        path("new/", operators.add, name="add"),
        path("<int:pk>/", operators.operator, {"panels": operator_panels}, name="operator"),
        path("<int:pk>/names/", operators.other_names, name="other_names"),
        path("<int:pk>/contacts/", operators.edit_contacts, name="contacts"),
        path("<int:pk>/rename/", operators.rename, name="rename"),
        path("<int:pk>/remove/", operators.remove, name="remove"),
        path("<int:pk>/rights/new/", operators.right, name="add_right"),
        path("<int:pk>/rights/<int:right_pk>/", operators.right, name="right"),
        path("<int:pk>/rights/<int:right_pk>/remove/", operators.remove_right, name="remove_right"),
        path("arrangements/new/", arrangements.edit, name="enter"),
        path(
            "arrangements/<int:pk>/",
            arrangements.arrangement,
            {"panels": arrangement_panels},
            name="arrangement",
        ),
        path("arrangements/<int:pk>/correct/", arrangements.edit, name="correct"),
        path("arrangements/<int:pk>/remove/", arrangements.remove, name="remove_arrangement"),
        path("arrangements/<int:pk>/consent/<str:code>/", arrangements.consent, name="consent"),
        path("arrangements/<int:pk>/end/", arrangements.end, name="end"),
        path("arrangements/<int:pk>/document/", arrangements.document, name="document"),
        path("letters/<int:pk>/", arrangements.paper, name="paper"),
    ]
    return patterns, "operators"
