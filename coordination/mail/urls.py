from django.urls import path

from coordination.mail.models import Incoming, Outgoing
from coordination.mail.views import messages, settings

_OURS, _THEIRS = {"model": Outgoing}, {"model": Incoming}

app_name = "mail"
urlpatterns = [
    path("outbox/", messages.outbox_list, name="outbox"),
    path("outbox/<int:pk>/", messages.outgoing, name="outgoing"),
    path("outbox/<int:pk>/original/", messages.original, _OURS, name="outgoing-original"),
    path("outbox/<int:pk>/draft/", messages.original, _OURS | {"draft": True}, name="outgoing-draft"),
    path("outbox/<int:pk>/files/<int:number>/", messages.attachment, _OURS, name="outgoing-file"),
    path("inbox/messages/<int:pk>/original/", messages.original, _THEIRS, name="incoming-original"),
    path("inbox/messages/<int:pk>/files/<int:number>/", messages.attachment, _THEIRS, name="incoming-file"),
    path("settings/mail/", settings.servers, name="settings"),
]
