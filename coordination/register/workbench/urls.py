from django.urls import path

from coordination.register.workbench.views import cell

app_name = "workbench"
urlpatterns = [
    path("cells/<int:pk>/", cell.page, name="assessment"),
]
