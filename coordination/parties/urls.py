from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path

from coordination.parties.access import public

app_name = "parties"
urlpatterns = [
    path(
        "login/",
        public(
            LoginView.as_view(
                template_name="pages/form.html", extra_context={"title": "Sign in", "button": "Sign in"}
            )
        ),
        name="login",
    ),
    path("logout/", public(LogoutView.as_view()), name="logout"),
]
