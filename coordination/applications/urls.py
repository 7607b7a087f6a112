from django.urls import include, path

from coordination.applications.views import applications, letter, receiving

of_an_application = [
    path("", applications.page, name="application"),
    path("tell/<slug:kind>/", letter.page, name="letter"),
    path("posted/", letter.posted, name="posted"),
    path("upload/", receiving.upload, name="upload"),
    path("remove-unlisted/", receiving.remove_unlisted, name="remove_unlisted"),
    path("lists/<int:pk>/", receiving.original, name="original"),
    path("lists/<int:pk>/act/", receiving.act_on_list, name="act_on_list"),
    path("messages/<int:pk>/take/", receiving.take_from_message, name="take_from_message"),
]

app_name = "applications"
urlpatterns = [
    path("", applications.listing, name="list"),
    path("new/", receiving.new, name="new"),
    path("from-draft/<int:pk>/", receiving.from_draft, name="from_draft"),
    path("from-message/<int:pk>/", receiving.from_message, name="from_message"),
    path("<slug:reference>/", include(of_an_application)),
]
