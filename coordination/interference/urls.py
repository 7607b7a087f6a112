from django.urls import include, path

from coordination.interference.views import complaints, editing, steps

# A draft stands at "draft-7" in place of a reference, and shares the pages that suit it.
of_a_complaint = [
    path("", complaints.complaint_page, name="complaint"),
    path("files/<slug:form>/", complaints.file, name="file"),
    path("particulars/", editing.particulars, name="particulars"),
    path("readings/add/", editing.add_reading, name="add_reading"),
    path("readings/upload/", editing.upload_readings, name="upload_readings"),
    path("readings/remove/", editing.remove_reading, name="remove_reading"),
    path("source/", editing.name_source, name="name_source"),
    path("delete/", editing.discard, name="discard"),
    path("send/", steps.send, name="send"),
    path("take/<slug:step>/", steps.take, name="take"),
    path("record/<slug:step>/", steps.record, name="record"),
    path("messages/<int:pk>/", steps.message_page, name="message"),
]

app_name = "interference"
urlpatterns = [
    path("", complaints.complaint_list, name="list"),
    path("new/", editing.start, name="start"),
    path("enter/", editing.enter, name="enter"),
    path("readings.csv", complaints.template, name="template"),
    path("<slug:reference>/", include(of_a_complaint)),
]
