from django.urls import path

from coordination.register.workbench.views import cell, maps

app_name = "workbench"
urlpatterns = [
    path("cells/<int:pk>/", cell.page, name="assessment"),
    path("map/layers.json", maps.layers, name="layers"),
]
