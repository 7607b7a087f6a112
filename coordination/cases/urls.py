from django.urls import include, path

from coordination.cases.views import case, inbox, uploads

of_any_case = [
    path("note/", case.note, name="note"),
    path("clear/", inbox.clear, name="clear"),
    path("evidence/", case.case_evidence, name="evidence"),
    path("assign/", case.assign, name="assign"),
    path("documents/<int:pk>/", case.document, name="document"),
    path("letters/<int:pk>/", case.letter, name="letter"),
    path("letters/<int:pk>/files/<int:index>/", case.letter_file, name="letter_file"),
    path("letters/<int:pk>/again/", case.send_again, name="send_again"),
]

app_name = "cases"
urlpatterns = [
    path("cases/<slug:reference>/", include(of_any_case)),
    path("find/<path:reference>", case.find, name="find"),
    path("inbox/", inbox.message_list, name="inbox"),
    path("inbox/upload/", uploads.upload, name="upload"),
    path("inbox/upload/<int:pk>/", uploads.arrival, name="arrival"),
    path("inbox/<int:pk>/", inbox.message_page, name="message"),
    path("inbox/<int:pk>/dismiss/", inbox.dismiss, name="dismiss"),
    path("inbox/<int:pk>/classify/<slug:reference>/", inbox.classify, name="classify"),
    path("inbox/<int:pk>/bounce/<slug:reference>/", inbox.confirm_bounce, name="confirm_bounce"),
]
