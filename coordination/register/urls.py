from django.urls import path

from coordination.register import views
from coordination.register.reconciliation import views as reconciliation

app_name = "register"
urlpatterns = [
    path("", views.register, name="list"),
    path("act/", views.act, name="act"),
    path("cells.<str:form>", views.export, name="export"),
    path("import/", views.import_earlier, name="import"),
    path("compare/", reconciliation.page, name="compare"),
    path("compare/coordinated.<str:form>", reconciliation.export, name="coordinated"),
    path("<int:pk>/", views.page, name="cell"),
]
