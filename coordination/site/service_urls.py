from django.urls import path

from coordination.site import forgotten_password, health

urlpatterns = [
    path("health/", health.address, name="health"),
    path("login/forgotten/", forgotten_password.page, name="forgotten-password"),
]
