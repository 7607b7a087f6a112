from django.urls import path

from coordination.register import views

app_name = "register"
urlpatterns = [
    path("", views.register, name="list"),
    path("cells.<str:form>", views.export, name="export"),
    path("import/", views.import_earlier, name="import"),
    path("<int:pk>/", views.page, name="cell"),
]
