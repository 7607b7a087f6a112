from django.urls import path

from coordination.maps import views

app_name = "maps"
urlpatterns = [
    path("map/layers.json", views.layers, name="layers"),
    path("cells/<int:pk>/layers.json", views.layers, name="layers"),
    path("cells/<int:pk>/contours.<slug:form>", views.contours, name="contours"),
]
