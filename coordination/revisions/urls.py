from django.urls import path

from coordination.revisions import views

app_name = "revisions"
urlpatterns = [
    path("", views.version, name="current"),
    path("versions/<int:number>/", views.version, name="version"),
    path("revise/", views.revise, name="revise"),
    path("cancel/", views.cancel, name="cancel"),
    path("proposals/<int:pk>/", views.proposal, name="proposal"),
    path("proposals/<int:pk>/again/", views.revise, name="again"),
    *(path(f"proposals/<int:pk>/{act}/", views.answer, {"act": act}, name=act) for act in views.ANSWERS),
    path("proposals/<int:pk>/send/", views.send_letter, name="send-letter"),
    path("letters/<int:pk>/", views.paper, name="paper"),
]
